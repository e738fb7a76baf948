"""Asking the library, once: the cache, the view that a section is given, and its evidence."""
