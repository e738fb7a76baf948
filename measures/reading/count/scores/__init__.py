"""Bands, keys and sums. A reading that has none of them enters none of these files."""
