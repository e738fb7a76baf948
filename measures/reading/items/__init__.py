"""A questionnaire: many items, each asked twice of the same people.

``arrangements`` has a class for each way in which the items can lie in a file, with ``naming`` and
``pairing`` for columns that belong together. ``listing`` checks each item against its answers,
``scales`` finds those that share their categories, and ``tables`` counts them. Each item goes
through the layouts as a small file of its own, so filters, ids, groups and designs work as they do
for one table.
"""
