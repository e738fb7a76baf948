"""Whether intervals, regions and differences hold their level."""
