"""A table that comes counted.

``locating`` finds it in the sheet, ``cells`` and ``summaries`` keep only its counts, and ``grid``
makes numbers of them.
"""
