"""The one place that chooses among plans.

A guess is followed only if its evidence is in its favour and clearly better than any other's, and
if the data favour no rival. Names may decide between plans that the data cannot tell apart, but
they never overrule the data. Anything else is a question.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb
from typing import Any

from measures.reading.labels.names import in_time_order
from measures.reading.labels.spelling import quoted
from measures.reading.limits import MAX_WAVES
from measures.reading.questions import MOST_CHOICES, PAIRED, Choice, Evidence, Question, points_of

ENOUGH = 1  # points that a guess needs, to be followed without a question
CLEAR_LEAD = 2  # points by which it must beat every other
HOPELESS = -7  # with no more points than this, it is not even offered
RELATED, CLEARLY_RELATED = 2.0, 3.0
"""Standard errors: by the first, one pairing is more related than another."""
_MOST_COMPARED = 60  # rivals whose association is worked out


@dataclass(frozen=True, eq=False)
class Guess:
    """The ``options`` that would complete a plan, with the evidence for and against them."""

    title: str
    options: Mapping[str, Any]
    evidence: Sequence[Evidence]
    measure: Callable[[], float] | None = None
    """Works out how closely a subject's two answers are related: see ``relations.association``."""
    caveat: Callable[[], str] | None = None
    """Works out a clause that no evidence outweighs, if there is one. It is then a question."""

    @cached_property
    def points(self) -> int:
        return points_of(self.evidence)

    @cached_property
    def points_from_data(self) -> int:
        return points_of(self.evidence, names_too=False)

    @cached_property
    def association(self) -> float:
        return self.measure() if self.measure else 0.0

    @property
    def doubts(self) -> list[str]:
        return [x.text for x in sorted(self.evidence) if x.points < 0 and x.text]

    def columns(self, *roles: str) -> list[str]:
        """List the columns that it gives these roles, in the first file."""
        chosen = (self.options[role] for role in roles if role in self.options)
        return [name if isinstance(name, str) else name[0] for name in chosen]

    @property
    def choice(self) -> Choice:
        told = (x for x in self.evidence if x.text and x.points)
        reasons = tuple(f"{'For' if x.points > 0 else 'Against'}: {x.text}." for x in told)
        return Choice(self.title, self.options, reasons)


def leaders(guesses: Sequence[Guess]) -> list[Guess]:
    """List the best guess, those that it is not clearly better than, and those the data favour."""
    ranked = sorted(guesses, key=lambda guess: -guess.points)
    close = [guess for guess in ranked if guess.points > ranked[0].points - CLEAR_LEAD]
    if len(close) == 1 and close[0].points >= ENOUGH:
        return [*close, *_favoured_by_data(close[0], ranked[1:])]
    by_names = any(x.is_from_names and x.points > 0 for x in close[0].evidence)
    if len(close) > MOST_CHOICES and not by_names:  # only the likeliest will be offered
        close[:_MOST_COMPARED] = sorted(close[:_MOST_COMPARED], key=lambda x: -x.association)
    return close


def _favoured_by_data(best: Guess, others: Sequence[Guess]) -> list[Guess]:
    """List the rivals whose shape fits the data better, or whose answers are more related."""
    as_good = [x for x in others if x.points_from_data >= max(best.points_from_data, ENOUGH)]
    # The headings of a table of counts are its labels, and so part of its data.
    return [x for x in as_good[:_MOST_COMPARED] if x.columns("rows", "answer") and _rivals(x, best)]


def _rivals(rival: Guess, best: Guess) -> bool:
    """Tell whether the data leave a choice that only the columns' names have made."""
    own, other = ({*guess.columns("rows", "columns")} for guess in (best, rival))
    lead = rival.points_from_data - best.points_from_data
    layouts = {best.options["layout"], rival.options["layout"]}
    if not (best.measure and rival.measure):  # cells have no subjects to relate
        return lead >= (1 if layouts == {"frequencies"} and own != other else CLEAR_LEAD)
    more_related = rival.association - best.association
    if best.association < CLEARLY_RELATED:
        if rival.options["layout"] == "occasions":
            return lead > 0 or rival.association != 0  # as it is for what never changes
        ruled_out = rival.points <= HOPELESS and rival.association < CLEARLY_RELATED
        as_likely = best.association < 1 and not rival.doubts
        return lead >= CLEAR_LEAD or as_likely or (more_related > 0 and not ruled_out)
    if lead >= CLEAR_LEAD:
        return rival.association >= RELATED
    # Only another pairing of the same column can show that its partner is wrong.
    return layouts == {"records"} and bool(own & other) and more_related > RELATED


def choose(guesses: Sequence[Guess], close: Sequence[Guess]) -> Guess:
    """Return the guess to follow, among the ``close`` leaders, or ask about the likely ones."""
    best = close[0]
    if len(close) > 1 and (best.points >= ENOUGH or (best.measure and not best.doubts)):
        raise Question(_difference(close), [*_as_waves(close), *(x.choice for x in close)])
    ranked = sorted(guesses, key=lambda guess: (guess not in close, -guess.points))
    offered = [guess for guess in ranked if guess.points > HOPELESS or guess is best]
    if best.points < ENOUGH:
        # The guess that would have won but for its doubts is the one that the user expects.
        expected = max(offered, key=lambda x: sum(max(y.points, 0) for y in x.evidence))
        doubts = " and ".join((expected.doubts or best.doubts)[:2]) or "their layout is unclear"
        raise Question(
            f"It is not clear how to read these as paired data: {doubts}. {PAIRED}",
            (guess.choice for guess in offered),
        )
    if best.caveat and (caveat := best.caveat()):
        insisting = best.choice._replace(reasons=(f"Against: {caveat}.",))
        others = sorted(offered[1:_MOST_COMPARED], key=lambda guess: -guess.association)
        choices = [*(guess.choice for guess in others[: MOST_CHOICES - 1]), insisting]
        raise Question(f"{caveat[0].upper()}{caveat[1:]}.", choices)
    return best


def _as_waves(close: Sequence[Guess]) -> list[Choice]:
    """Offer all the columns as waves, if every two of them could be the pair."""
    names = [*dict.fromkeys(name for x in close for name in x.columns("rows", "columns"))]
    shared = {k: x for k, x in close[0].options.items() if k not in ("rows", "columns")}
    alike = all(shared.items() <= guess.options.items() for guess in close)
    if not (alike and 2 < len(names) <= MAX_WAVES and len(close) == comb(len(names), 2)):
        return []
    waves = in_time_order(names) or names
    return [Choice(f"All {len(waves)} as waves, or as raters", {**shared, "waves": waves})]


def _difference(close: Sequence[Guess]) -> str:
    """Say in a sentence what these guesses disagree about."""

    def named(*roles: str) -> list[str]:
        return [*dict.fromkeys(name for guess in close for name in guess.columns(*roles))]

    layouts, variables = {x.options["layout"] for x in close}, named("rows", "columns")
    if layouts == {"occasions"} and len(named("answer")) > 1:
        return f"More than one column could hold the answer: {quoted(named('answer'), 8)}."
    if layouts <= {"records", "frequencies"} and len(variables) > 2:
        return f"More than two columns could be the paired variables: {quoted(variables, 8)}."
    if "frequencies" in layouts and named("weight"):
        return f"{quoted(named('weight'))} may hold counts."
    return "The data can be read in more than one way."
