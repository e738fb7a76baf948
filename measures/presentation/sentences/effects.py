"""A trial's common odds ratio and win probability, in words."""

from measures.presentation.verdicts.effects import ODDS, Arm, counts_down
from measures.presentation.wording import level_text, number, p_clause, quoted
from measures.presentation.wording.amounts import between, told_apart
from measures.presentation.wording.valence import better_way
from measures.presentation.wording.vocabulary import Words, capitalised


def ending(words: Words) -> str:
    """Say which way the effects count, as in “nearer “None” (the better end)”."""
    about, end = words.table.about, words.end(counts_down(words.table))
    better = " (the better end)" if better_way(about.down, about.up) else ""
    return f"{'in' if words.table.size == 2 else 'nearer'} {end}{better}"


def ratio_texts(*ratios: float) -> list[str]:
    """Write ratios with the decimals that keep them apart from each other, and from 1."""
    return told_apart(ratios, 1 if min(ratios) >= 1.2 else 2, ends=(1,))


def in_plain_words(words: Words, arm: Arm, effect: str, adjusted: bool) -> str:
    """Give one effect with its interval, which it must have."""
    a, b = map(quoted, arm.names)
    if effect == ODDS:
        value, low, high = ratio_texts(arm.odds.value, arm.odds.low, arm.odds.high)
        among = f"among {words.started_alike}, " if adjusted else ""
        return capitalised(
            f"{among}the odds of ending {ending(words)} were {value} times as high in {a} as in "
            f"{b} {between(low, high)}."
        )
    figures = [100 * x for x in (arm.win.value, arm.win.low, arm.win.high)]
    value, low, high = (f"{text}%" for text in told_apart(figures, ends=(50, 100)))
    about, end = words.table.about, words.end(counts_down(words.table))
    wins = "ends better" if better_way(about.down, about.up) else f"ends nearer {end}"
    return (
        f"Take one from {a} and one from {b}: the first {wins} {value} of the time "
        f"{between(low, high)}, with a tie as half."
    )


def title_of(effect: str, words: Words, adjusted: bool) -> str:
    if effect != ODDS:
        return "win probability"
    return f"{'adjusted ' * adjusted}{'common ' * (words.table.size > 2)}odds ratio"


def for_a_paper(
    words: Words, arm: Arm, effect: str, adjusted: bool, level: float, contrasts: int
) -> str:
    """Give one effect in APA style. It is copied alone, so it must name any adjustment."""
    own = arm.estimate(effect)
    a, b = map(quoted, arm.names)
    many = f" (both Bonferroni-adjusted for {contrasts} comparisons)" if contrasts > 1 else ""
    return (
        f"The {title_of(effect, words, adjusted)} for ending {ending(words)}, {a} against {b}, is "
        f"{number(own.value)}, {level_text(level)} CI [{number(own.low)}, {number(own.high)}], "
        f"{p_clause(own.p_value)}{many}."
    )
