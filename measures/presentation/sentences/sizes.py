"""One of the papers' measures as itself: its value, what chance gives, and what it adds."""

import math

from measures.definitions import MEASURES
from measures.inference.calibration.null_fit import null_model
from measures.presentation.blocks import Text
from measures.presentation.finding import Finding
from measures.presentation.results.view import View
from measures.presentation.sentences.headlines import how_sure, net_size
from measures.presentation.verdicts.table import pattern
from measures.presentation.wording import number
from measures.presentation.wording.amounts import between
from measures.presentation.wording.vocabulary import Words

_TESTED_FOR = {"mh": "a shift", "s": "asymmetry", "qs": "circulation", "eqs": "circulation"}


def limits_and_chance(size: Finding) -> str:
    """As in “ (between 0.015 and 0.026), where chance alone typically gives 0.0003”, or less."""
    text = ""
    if size.has_interval:
        low, high = number(size.low), number(size.high)
        text = f" {between(low, high)}"
        if size.value > size.high:
            text = f" (between {low} and {high} once small-sample bias is removed)"
    if not math.isnan(size.chance):
        either_way = " either way" if MEASURES[size.names[0]].signed else ""
        text += f", where chance alone typically gives {number(size.chance)}{either_way}"
    return text


def on_scale(size: Finding, relation: str = "") -> str:
    """As in “0.0204 apart on a scale to 1 (between …), where chance alone …”."""
    value = f"{number(size.value)} {relation}".strip()
    return f"{value} on a scale to 1{limits_and_chance(size)}"


def verdict(size: Finding) -> str:
    """How sure the measure is, owning up where its interval and the tests part ways."""
    if not size.tested:
        return ""
    return reconciled(size) if size.mixed else how_sure(size)


def reconciled(size: Finding) -> str:
    if not size.mixed:
        return ""
    what = _TESTED_FOR[null_model(MEASURES[size.names[0]])]
    if size.excludes_zero:
        return f"The tests do not confirm {what}, so that is unsure."
    if not size.has_interval:
        return f"The tests find {what}."
    return f"That range reaches 0, but the more sensitive tests find {what}."


def beside_net_change(view: View, compares: str, adds: str, own: Finding) -> Text:
    """Under an answer: what its measure ``compares``, and what it ``adds`` to the net change.

    ``own`` is the answer's finding, which must not seem to take back the Overview's.
    """
    net = pattern(view.table, view.level).net
    if net is None:
        return Text(compares, "note")
    way = f" {Words(view.table).towards(net.sign < 0)}" if net.sign else ""
    if view.table.size == 2:
        adds = "With two categories it tells the same story as the net change, on another scale."
    text = f"{compares} {adds} The net change{way} is {net_size(net)}"
    if net.clear and not own.clear:
        text += ", and is clear whatever this measure leaves open"
    return Text(f"{text}.", "note", findings=(net,))
