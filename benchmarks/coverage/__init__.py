"""Whether intervals, regions, differences and sentences hold their level."""
