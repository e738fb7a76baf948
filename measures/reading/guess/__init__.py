"""Filling in what a plan leaves open. Only the driver, ``read.py``, imports this package.

``profiles`` says what each column may be. Each shape's module lists the plans that it can see, with
the evidence for each, and ``ranking`` follows one or asks. ``settling`` puts these together.
"""
