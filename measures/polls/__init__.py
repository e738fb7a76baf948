"""Class polls: one question asked twice, with each student's two answers paired.

``poll`` has the values and the limits, and ``database`` the file. ``store`` is what a teacher does
to it, and ``voting`` what a phone does. ``tables`` turns the votes into ordinary tables.
"""
