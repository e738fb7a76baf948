"""What was found, as data. ``verdicts`` makes these records, and all else only reads them."""

import math
from dataclasses import dataclass
from enum import Enum, auto

VERY_SMALL_P = 0.001
"""Below this, a page says “very unlikely to be chance”."""
ROUNDING = 1e-14
"""What sums of shares that should cancel can leave in floating point."""


def sign_of(value: float) -> int:
    """1, −1, or 0 for a value that is NaN or no more than rounding error."""
    if value > ROUNDING:
        return 1
    return -1 if value < -ROUNDING else 0


class Kind(Enum):
    """What a finding is about. A signed value is positive towards the last category.

    Of scores it is in points, and positive for higher numbers.
    """

    NET_CHANGE = auto()
    """The share who moved up the scale minus the share who moved down."""
    MEAN = auto()
    """The change in the mean position, in steps."""
    MEAN_CHANGE = auto()
    """The change in a score's mean, in points. ``pair`` holds the two means."""
    OPPOSED = auto()
    """More subjects moved one way while the mean went the other. The value is the mean's."""
    SPREAD = auto()
    """Positive if the scale spread out. ``pair`` holds the two standard deviations."""
    SHIFT = auto()
    """The two distributions differ in any way."""
    SHARE = auto()
    """One category's change in share. ``pair`` holds its two shares."""
    ASYMMETRY = auto()
    """Some moves outnumber the moves back."""
    CIRCULATION = auto()
    """There is asymmetry beyond a shift."""
    AGREEMENT = auto()
    """Cohen's kappa. ``pair`` holds the share in agreement by chance, and in the table."""
    BUNCHED = auto()
    """Subjects started near one end, which the value's sign gives, and moved inward."""

    MEASURE = auto()
    """One of the papers' measures, with the sign that they give it."""
    DIRECTION = auto()
    """Which way Λ points. ``pair`` holds what its two forms found: 1, −1, or 0 for nothing."""
    DRIVER = auto()
    """A pair or triple that is out of balance. The value is its part of the measure."""
    INFLUENCE = auto()
    """The change in a measure without one category. ``pair`` holds it with and without."""
    RUNNER_UP = auto()
    """A category whose removal does nearly as much. The value is the measure without it."""
    MODEL = auto()
    """The preferred model, which is clear only where it says more than symmetry does."""
    LONE_REJECTION = auto()
    """The first model is rejected though the second, a special case of it, is not."""

    ADJUSTED_GAP = auto()
    """How much later on the scale one group ended than another, among those who started alike."""
    ODDS_RATIO = auto()
    """The logarithm of one arm's common odds ratio against another."""
    WIN = auto()
    """One arm's win probability against another, less ½."""
    STRENGTH_GAP = auto()
    """The log of one table's strength of association over another's. ``pair`` holds the two."""
    PATTERN_GAP = auto()
    """Tables' associations differ by more than a strength. The value is the dissimilarity index."""
    CONTRARY_START = auto()
    """The adjusted gap within one starting category, where it has the other sign. ``pair`` holds
    how many of each group started there."""
    FINAL_GAP = auto()
    """The gap among all subjects, for a trial without a baseline."""
    START_GAP = auto()
    """How much later on the scale one group started than another."""
    NET_GAP = auto()
    """One group's net change minus another's. ``pair`` holds the two."""
    CHANGE_GAP = auto()
    """One group's mean change in points minus another's. ``pair`` holds the two."""
    SHARES_GAP = auto()
    """A category's change in share differs between groups. ``pair`` holds the extreme changes."""
    ENDS_GAP = auto()
    """Subjects who started alike are spread differently over the final categories."""
    COMPARISONS = auto()
    """Whether raw and adjusted comparisons agree. It is clear if both find the same difference."""
    MEASURE_GAP = auto()
    """A measure, or a model's asymmetry, differs between tables."""
    SIZE_GAP = auto()
    """One table's shift is larger than another's. ``pair`` is as for ``DIRECTION``."""
    DIRECTION_GAP = auto()
    """One table's Λ points further towards the last category than another's. ``pair`` is as for
    ``DIRECTION``."""
    DROP_OUT = auto()
    """Drop-out is uneven. ``pair`` holds the lowest and the highest share who were lost."""
    WAVES = auto()
    """The shares differ between waves. ``pair`` holds those of the category that varies most."""
    WAVE_CHANGE = auto()
    """The change in a score's mean between two waves. ``pair`` holds the two means."""
    TURN = auto()
    """The mean moved by the value until the wave that is named, and then came back."""
    LITTLE_ROOM = auto()
    """Most began at the end that an item would move to. The value is their share, with its sign."""


class Evidence(Enum):
    """How well the data support a finding."""

    CLEAR = auto()
    """It is unlikely to be chance. If there is an interval, it leaves out 0."""
    MIXED = auto()
    """Two procedures disagree, or it would be clear only if taken alone: it is borderline."""
    UNCLEAR = auto()
    """It could be chance. If there is an interval, it holds 0."""
    DESCRIBED = auto()
    """Nothing was tested, as in a table of proportions."""


class Case(Enum):
    """Which of several things a finding of one kind says."""

    PLAIN = auto()
    TOO_FEW = auto()
    """The data cannot answer."""
    SPARSE = auto()
    """A test rejects, but is not to be trusted on counts this small."""
    REVERSES = auto()
    """Without a category, the measure has the other sign."""
    DISAPPEARS = auto()
    """Without a category, little or nothing of the measure is left."""
    SHRINKS = auto()
    """Without a category the measure changes, but neither reverses nor disappears."""
    GROWS = auto()
    """Without a category, the measure lies clearly further from 0."""
    NONE_FITS = auto()
    """Every model that can be tested is rejected."""
    OPPOSITE_WAYS = auto()
    """Each of two groups clearly moved, and not the same way."""
    TINY_GROUP = auto()
    """A group is too small for the difference to have an interval."""
    ONE_OF_MANY = auto()
    """It would be clear, were it not one of a questionnaire's many."""
    STARTED_APART = auto()
    """Two comparisons disagree, in the way that the groups' different starts would make them."""


@dataclass(frozen=True)
class Finding:
    """One thing that a page may say, with its figures. A figure that it lacks is NaN."""

    kind: Kind
    evidence: Evidence
    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    p_value: float = math.nan
    chance: float = math.nan
    """The value that chance alone typically gives at this sample size."""
    pair: tuple[float, float] = (math.nan, math.nan)
    """Two further figures, whose meaning each ``Kind`` gives."""
    names: tuple[str, ...] = ()
    """The measure, model, categories or tables that it is about."""
    case: Case = Case.PLAIN

    @property
    def clear(self) -> bool:
        return self.evidence is Evidence.CLEAR

    @property
    def very_clear(self) -> bool:
        return self.clear and self.p_value < VERY_SMALL_P

    @property
    def mixed(self) -> bool:
        return self.evidence is Evidence.MIXED

    @property
    def tested(self) -> bool:
        return self.evidence is not Evidence.DESCRIBED

    @property
    def stands(self) -> bool:
        """Whether a page may state it: it is clear, or it describes a table as it is."""
        return self.clear or (not self.tested and self.sign != 0)

    @property
    def sign(self) -> int:
        return sign_of(self.value)

    @property
    def has_interval(self) -> bool:
        return not (math.isnan(self.low) or math.isnan(self.high))

    @property
    def limits_of_size(self) -> list[float]:
        """The limits that go with ``abs(value)``: they count in the value's own direction."""
        return sorted((self.sign or 1) * limit for limit in (self.low, self.high))

    @property
    def size_and_limits(self) -> list[float]:
        """``abs(value)``, followed by its two limits if there is an interval."""
        return [abs(self.value), *self.limits_of_size] if self.has_interval else [abs(self.value)]

    @property
    def excludes_zero(self) -> bool:
        return bool(self.low > 0 or self.high < 0)
