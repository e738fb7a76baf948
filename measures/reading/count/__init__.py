"""From a complete plan and its files to tables. Nothing here guesses a layout or a column.

``rows`` loads and filters the rows, and ``ids`` numbers their subjects. A ``sample`` holds what all
the items share. For each item, ``subjects`` brings a subject's rows together and ``tally`` counts
them, with the ``answers``' categories, an ``account`` and any ``design``. A ``crosstab`` comes
counted already. ``tables`` puts the tallies on their scales.
"""
