"""How the child tells why it failed. Any other status is a crash."""

LOADED = "The library has loaded."
"""Written to the error stream before the file is touched."""

REFUSED = 10
NO_LIBRARY = 11
UNEXPECTED = 12
