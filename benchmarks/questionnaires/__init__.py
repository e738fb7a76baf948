"""Questionnaires: false findings among many items, and the time to read and draw them."""
