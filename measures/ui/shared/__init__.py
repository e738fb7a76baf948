"""What many pages use: the menu, the controls, and drawing blocks."""
