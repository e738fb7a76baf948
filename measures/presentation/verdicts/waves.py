"""Whether the shares changed over the waves."""

from collections.abc import Sequence

import numpy as np

from measures.presentation.finding import Finding, Kind
from measures.presentation.results import evidence
from measures.presentation.verdicts import rules
from measures.studies.waves import Waves


def over_time(groups: Sequence[Waves], level: float) -> tuple[Finding, ...]:
    """One a group, each read at its part of the level.

    Its names are the group, the category that varies most, and the two waves where that is lowest
    and highest, in their order.
    """
    found = []
    for group in groups:
        p_value = evidence.joint_test(group.tables, "equal-margins").p_value
        p_value = float(np.minimum(p_value * len(groups), 1.0))
        ranges = np.ptp(group.shares, axis=0)
        k = int(ranges.round(14).argmax())
        own = group.shares[:, k]
        first, second = sorted((int(own.argmin()), int(own.argmax())))
        waves = (group.names[first], group.names[second])
        found.append(
            Finding(
                Kind.WAVES,
                rules.by_test(p_value, level),
                float(ranges[k]),
                p_value=p_value,
                pair=(float(own[first]), float(own[second])),
                names=(group.group, group.tables[0].labels[k], *waves),
            )
        )
    return tuple(found)
