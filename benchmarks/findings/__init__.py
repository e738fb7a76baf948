"""Whether the pages find what is there and no more, and whether the everyday intervals cover."""
