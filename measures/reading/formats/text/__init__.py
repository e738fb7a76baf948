"""Plain text: its encoding, and how its lines split into cells."""
