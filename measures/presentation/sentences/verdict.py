"""A table's one verdict, in the words that every page and report uses for it.

A page has a method of its own, which may be too weak to show what the Overview's tests do. It then
says that it is inconclusive, and repeats the verdict. It never gives another.
"""

from measures.presentation.finding import Finding, Kind
from measures.presentation.wording.vocabulary import Words, capitalised
from measures.table import Table
from measures.table.values import is_score

BORDERLINE = "the evidence is borderline"
AMONG_TESTS = f"among several tests {BORDERLINE}"
_FEW_MOVERS = 50  # with more, “so few moves” would not be why the two tests disagree


def claim(table: Table, finding: Finding) -> str:
    """Say what a finding of the table's pattern asserts, as a clause."""
    words, down = Words(table), finding.sign < 0
    match finding.kind:
        case Kind.NET_CHANGE:
            return words.more_one_way(down)
        case Kind.MEAN_CHANGE | Kind.OPPOSED if is_score(table):
            rose = words.is_rise(down)
            if words.kind == "pairs":
                return f"the mean is {'higher' if rose else 'lower'} for {words.variables[1]}"
            return f"the mean {'rose' if rose else 'fell'}"
        case Kind.MEAN | Kind.OPPOSED:
            return f"the mean moved {words.towards(down)}"
        case Kind.SPREAD:
            return f"the {words.subjects} {spread_words(finding)}"
        case Kind.SHIFT if words.kind == "raters":
            return "the raters favour different categories"
        case Kind.SHIFT if is_score(table):
            return "the two distributions differ"
        case Kind.SHIFT:
            return "the categories’ shares changed"
        case Kind.ASYMMETRY:
            return "some moves outnumber the moves back"
        case _:
            return f"the {words.subjects} go round in circles"


def spread_words(spread: Finding) -> str:
    return "spread out towards both ends" if spread.sign > 0 else "drew together from both ends"


def borderline_net_change(table: Table) -> str:
    """Return the sentence that calls a net change borderline, with the reason if that is plain."""
    if table.whole and Words(table).movers < _FEW_MOVERS:
        return f"With so few moves {BORDERLINE}."
    return f"{capitalised(BORDERLINE)}."


def among_questions(questions: int) -> str:
    """Return the sentence for what would be clear, were it not one of so many questions."""
    return f"Among {questions} questions, {BORDERLINE}."


def restated(table: Table, finding: Finding | None) -> str:
    """Repeat a clear or borderline finding on another page. Of any other, say nothing."""
    if finding is None or not (finding.clear or finding.mixed):
        return ""
    if finding.clear:
        return f"The tests show that {claim(table, finding)}."
    if finding.kind is Kind.MEAN_CHANGE:
        return f"Perhaps {claim(table, finding)}. {borderline_net_change(table)}"
    if finding.kind is not Kind.NET_CHANGE or is_score(table):
        return f"Perhaps {claim(table, finding)}, but {AMONG_TESTS}."
    words = Words(table)
    down, _, up = words.moves
    counts = f"{words.amount(max(down, up))} against {words.amount(min(down, up))}"
    return f"{capitalised(claim(table, finding))} ({counts}). {borderline_net_change(table)}"
