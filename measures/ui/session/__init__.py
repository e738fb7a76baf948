"""What belongs to one visitor: their workspace, its copies in the browser, and their uploads."""
