"""Calibrated regions for Λ and for a difference of two, as a range of sizes at each direction.

No table's size lies below ``least_size`` of its direction, and real tables lie close to that curve.
So a region is laid out in the direction and the *unevenness* √(size − least size), whose errors
are nearly normal, and is then bent back.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import xlog1py

from measures.definitions import MEASURES, Measure, values
from measures.inference.calibration.quantiles import Plot, angle, from_angle
from measures.inference.calibration.resampling import stretch
from measures.inference.calibration.standard import standard
from measures.inference.delta import radius, z_value
from measures.inference.effective import effective
from measures.result import Floats
from measures.table import Table

_ROUNDING = 1e-12
_SHARES = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2
_SPLITS = np.linspace(0, np.pi / 2, 7)[:, None, None]


def coordinates(reverse: bool) -> tuple[Measure, Measure]:
    if reverse:
        return MEASURES["omega-reverse"], MEASURES["psi-reverse"]
    return MEASURES["omega"], MEASURES["psi-forward"]


def least_size(direction: Floats) -> Floats:
    """The size of a table in which every cut has the same tilt (Jensen's inequality)."""
    tilt = np.clip(np.tan(np.pi / 4 * direction), -1, 1)
    return (xlog1py(1 + tilt, tilt) + xlog1py(1 - tilt, -tilt)) / (2 * np.log(2))


class Shape(ABC):
    @abstractmethod
    def directions(self) -> Floats:
        """The lowest and the highest."""

    @abstractmethod
    def sizes(self, directions: Floats) -> tuple[Floats, Floats]:
        """The lowest and highest size at each direction; NaN where the region has none."""

    def contains(self, size: float, direction: float) -> bool:
        low, high = self.sizes(np.array([direction]))
        return bool(low[0] - _ROUNDING <= size <= high[0] + _ROUNDING)

    def outline(self, points: int) -> Floats:
        """A closed path, up the low side and down the high one: shape (points, 2)."""
        first, last = self.directions()
        up = (1 - np.cos(np.linspace(0, np.pi, max(points // 2, 2)))) / 2
        directions = first + (last - first) * up
        low, high = self.sizes(directions)
        path = np.column_stack([np.r_[low, high[::-1]], np.r_[directions, directions[::-1]]])
        path = path[np.isfinite(path[:, 0])]  # rounding can put a tip out of reach
        return np.vstack([path[: points - 1], path[:1].repeat(max(points - len(path), 1), 0)])

    @cached_property
    def extent(self) -> Floats:
        """As ``Region.extent``. Direction 0 is looked at too, since size is often least there."""
        ends = self.directions()
        low, high = self.sizes(np.append(ends[0] + np.ptp(ends) * _SHARES, 0.0))
        return np.array([[np.nanmin(low), np.nanmax(high)], ends])


@dataclass(frozen=True, eq=False)
class Bent(Shape):
    """The points whose normal scores, in direction and unevenness, lie within ``reach``."""

    turn: float
    """The estimated direction, as an angle."""
    steps: tuple[float, float]
    """The angle that one normal score spans, below the estimate and above it."""
    uneven: tuple[float, float]
    """The unevenness with its bias taken out, and as estimated. The region is swept between."""
    spread: float
    correlation: float
    reach: float

    def direction(self, scores: Floats) -> Floats:
        return from_angle(self.turn + scores * np.where(scores < 0, *self.steps), signed=True)

    def score(self, directions: Floats) -> Floats:
        away = angle(np.clip(directions, -1, 1), signed=True) - self.turn
        return np.where(np.abs(directions) <= 1, away / np.where(away < 0, *self.steps), np.inf)

    def size(self, directions: Floats, rest: Floats, side: int) -> Floats:
        """On the low (0) or high (1) side, with ``rest`` normal scores left for the unevenness."""
        own = (2 * side - 1) * np.sqrt(1 - self.correlation**2) * rest
        scores = self.correlation * np.nan_to_num(self.score(directions), posinf=0) + own
        uneven = np.maximum(self.uneven[side] + self.spread * scores, 0)
        return np.minimum(least_size(directions) + uneven**2, 1)

    def directions(self) -> Floats:
        return self.direction(np.array([-self.reach, self.reach]))

    def sizes(self, directions: Floats) -> tuple[Floats, Floats]:
        rest = _rest(self.reach, self.score(directions) ** 2)
        return self.size(directions, rest, 0), self.size(directions, rest, 1)


@dataclass(frozen=True, eq=False)
class BentGap(Shape):
    """Every difference of two points whose four normal scores together lie within ``reach``."""

    first: Bent
    second: Bent
    reach: float
    correlation: float = 0.0
    """Of the two directions, from 0 to below 1. It makes their difference surer, but where both
    lie less sure, and the difference of the sizes depends on that."""

    @cached_property
    def _tips(self) -> Floats:
        """The first and second directions (rows) with the least and greatest difference."""
        lag = np.arcsin(self.correlation)
        turn = (np.pi / 2 + lag) * _SHARES
        scores = self.reach * np.array([[-1.0], [1.0]])
        a, b = (
            self.first.direction(scores * np.cos(turn)),
            self.second.direction(-scores * np.sin(turn - lag)),
        )
        where = [0, 1], [(a - b)[0].argmin(), (a - b)[1].argmax()]
        return np.array([a[where], b[where]])

    def directions(self) -> Floats:
        return self._tips[0] - self._tips[1]

    def sizes(self, directions: Floats) -> tuple[Floats, Floats]:
        ends, gap = np.array([-self.reach, self.reach]), directions[:, None]
        own, other = self.first.direction(ends), self.second.direction(ends) + gap
        start, stop = np.maximum(own[0], other[:, :1]), np.minimum(own[1], other[:, 1:])
        # Near a tip few pairs of directions are within reach; the line between the tips always is.
        spine = np.interp(gap, self.directions(), self._tips[0])
        a = np.hstack([start + (stop - start) * np.linspace(0, 1, 81), spine])
        b = np.where(np.abs(a - gap) < 1 + _ROUNDING, np.clip(a - gap, -1, 1), a - gap)
        rest = _rest(self.reach, self._spent(self.first.score(a), self.second.score(b)))
        ours, theirs = rest * np.cos(_SPLITS), rest * np.sin(_SPLITS)
        low = self.first.size(a, ours, 0) - self.second.size(b, theirs, 1)
        high = self.first.size(a, ours, 1) - self.second.size(b, theirs, 0)
        return np.fmin.reduce(low, axis=(0, 2)), np.fmax.reduce(high, axis=(0, 2))

    @np.errstate(invalid="ignore")  # a direction out of range has an infinite score
    def _spent(self, first: Floats, second: Floats) -> Floats:
        """The squared Mahalanobis distance of the two directions' scores."""
        return first**2 + (second - self.correlation * first) ** 2 / (1 - self.correlation**2)


def _rest(reach: float, spent: Floats) -> Floats:
    """What is left of a radius once some of its square is spent; NaN if it is overspent."""
    left = reach**2 - spent
    return np.sqrt(np.where(left > -1e-6, np.maximum(left, 0), np.nan))


def resampled(table: Table, reverse: bool, seed: int, count: int | None = None) -> Floats:
    """Size and direction (rows) in the resamples of a table."""
    draws, turned, sign = standard(table, coordinates(reverse)[1], seed)
    tables = draws.truths(count=count)
    size, direction = (
        values(one, tables)[:, 0] for one in coordinates(turned is coordinates(True)[1])
    )
    return np.array([size, sign * direction])[:, np.isfinite(size)]


def bent(table: Table, center: Floats, reverse: bool, level: float, seed: int) -> Bent:
    """With two categories there is no unevenness, and the region is an arc of the edge."""
    size, direction = resampled(table, reverse, seed)
    quantile = radius if table.size > 2 else z_value
    reach = quantile(level)
    wider = stretch(effective(table).counts) * quantile(level, table.df) / reach
    turn, turns = float(angle(center[1], signed=True)), angle(direction, signed=True)
    ends = Plot(turns[None]).quantile(wider * reach * np.array([-1.0, 1.0]))[:, 0]
    below, above = np.maximum((ends - turn) * [-1, 1] / reach, turns.std() / 2)
    if table.size == 2:
        return Bent(turn, (below, above), (0.0, 0.0), 0.0, 0.0, reach)
    above_least = np.maximum(size - least_size(direction), 0)
    seen = max(float(center[0] - least_size(center[1])), 0.0)
    unbiased = np.clip(2 * seen - above_least.mean(), 0, seen)
    uneven = np.sqrt(above_least)
    correlation = float(np.corrcoef(turns, uneven)[0, 1]) if uneven.std() else 0.0
    # The scale of a noncentral chi variable, from its moments; near 0 its own spread is too small.
    spread = wider * float(np.sqrt(above_least.var() / (2 * (seen + above_least.mean()) or 1.0)))
    return Bent(turn, (below, above), (unbiased**0.5, seen**0.5), spread, correlation, reach)
