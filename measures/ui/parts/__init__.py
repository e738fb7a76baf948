"""The parts of single pages, each named after what it is for."""
