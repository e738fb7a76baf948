"""Cutting a sample down to what some tables need of it.

A design goes on pointing at the cells that were read, through every merge and drop, so that tables
which are reshaped one at a time still know how they vary together. What is stored must not show
those cells: people merge a rare answer into another in order to hide it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from measures.table.design import Design
from measures.table.sample import Sample, token_of


def cut_down(sample: Sample, designs: Sequence[Design], number: int = 0) -> list[Design]:
    """The same designs, on a sample without the cells that none of them uses or tells apart.

    Cells that lie together in every table are added up, and so are their rows and columns of the
    covariance. Every statistic of these tables has one gradient for all such cells, so no result
    changes. The old ids and token would give away what was cut, so the new ones follow from what
    is left. ``number`` keeps the tokens of two samples apart if the same is left of both.
    """
    # For each design and each cell of the sample: its place in that table, or −1.
    places = np.full((len(designs), len(sample.ids)), -1, dtype=np.int32)
    for own, design in zip(places, designs, strict=True):
        own[sample.places(design.ids)] = design.flat_places
    used = (places >= 0).any(axis=0)
    cells, into = np.unique(places[:, used], axis=1, return_inverse=True)
    if cells.shape[1] == len(sample.ids):
        return [x if x.sample is sample else replace(x, sample=sample) for x in designs]
    left = sample.summed(sample.ids[used], into.ravel())
    names = [(design.group, design.waves) for design in designs]
    token = token_of(number, names, cells, left.totals, left.subjects, left.spread)
    left = replace(left, token=token, study=sample.alias if sample.linked else "")
    return [
        design.placed(left, np.flatnonzero(own >= 0), own[own >= 0])
        for own, design in zip(cells, designs, strict=True)
    ]
