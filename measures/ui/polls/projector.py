"""What the room sees: the question, how to join, how many have answered and, once shown, what.

Its type is large, to be read from the back. It gives counts, and never a verdict or an interval.
"""

import math
from dataclasses import replace
from html import escape
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from measures.polls.poll import MAX_VOTERS, Poll, Question, Stage, Tally
from measures.polls.tables import answered_once
from measures.presentation.charts.flows import band_style, flow_chart
from measures.presentation.charts.vega import specification
from measures.presentation.wording.vocabulary import Words
from measures.table import Table
from measures.ui.parts import room
from measures.ui.shared import sharing

STYLE = f"<style>{Path(__file__).with_name('projector.css').read_text('utf-8')}</style>"
_ENOUGH_TO_JUDGE = 5  # voters in each round
_STRANGERS = (
    "Most of these phones were not in the first round. If the same students are here, they are in "
    "other browsers, or this copy’s address has changed, and their answers cannot be paired."
)
_LINE = 26  # characters of an answer that fit on a line at full size
_FULL_SIZE_LINES = 7
_FLOWS_HEIGHT, _FLOWS_TYPE = 320, 22  # pixels


def address_of(page: str) -> str:
    """Return the address of a page beside this one, as others reach it."""
    return f"{sharing.public_url().rpartition('/')[0]}/{page}"


def status(poll: Poll, tally: Tally) -> None:
    badge = ' <span class="badge">Rehearsal: simulated students</span>' if poll.is_rehearsal else ""
    st.html(f'<p class="poll-status" role="status">{_progress(poll, tally)}{badge}</p>')


def _progress(poll: Poll, tally: Tally) -> str:
    if poll.link:
        return "Tap the link on your phone to explore"
    if poll.stage is Stage.READY:
        return "Get ready to answer"
    name = "First round" if poll.stage.round == 1 else "Second round"
    voters = tally.voters(poll.stage.round)
    count = f"<b>{voters:,}</b>"
    if not poll.stage.is_open:
        return f"{name}, closed: {count} answered"
    limit = ", which is the limit" if voters >= MAX_VOTERS else ""
    return f"{name}: {count} {'has' if voters == 1 else 'have'} answered{limit}"


def cautions(tally: Tally) -> None:
    """Say so if the second round's voters look like the first round's under new tokens."""
    smaller = min(tally.voters(1), tally.voters(2))
    if smaller >= _ENOUGH_TO_JUDGE and tally.pairs.sum() < smaller / 2:
        st.warning(_STRANGERS)


def answers(question: Question, counts: list[int] | None = None) -> None:
    """List the answers, each with a bar if there are ``counts``."""
    rows = []
    for k, label in enumerate(_labels(question)):
        bar = ""
        if counts is not None:
            width = 80 * counts[k] / (max(counts) or 1)
            bar = f'<span class="bar"><i style="width:{width:.1f}%"></i>{counts[k]:,}</span>'
        rows.append(f"<li>{label}{bar}</li>")
    st.html(f'<ul class="poll-answers" style="--scale:{_type_size(question)}">{"".join(rows)}</ul>')


def joining(poll: Poll, *, with_qr_code: bool = True) -> None:
    url = address_of("vote")
    parts = urlsplit(url)
    # Left to itself, a phone may try https, which the room does not speak.
    typed = url if parts.scheme == "http" else parts.netloc + parts.path
    code = f"{poll.code[:3]} {poll.code[3:]}"
    picture = room.qr_code(f"{url}?code={poll.long_code}") if with_qr_code else ""
    st.html(
        f'<div class="poll-joining">{picture}<p class="url">{escape(typed)}</p>'
        f'<p>Code <b class="code">{code}</b></p></div>'
    )


def table_and_flows(question: Question, tally: Tally, *, is_over: bool) -> None:
    """Draw who moved where. The right answer, and who answered once, wait until it ``is_over``."""
    question = question if is_over else replace(question, right=None)
    table = Table(
        tally.pairs,
        question.letters,
        ordered=question.ordered,
        row_name="First",
        column_name="Second",
    )
    left, right = st.columns([4, 3], gap="small", vertical_alignment="center")
    with left:
        _cells(question, table)
    if tally.pairs.any():
        with right:
            _flows(table)
    said = f"{_summary(question, tally)} {answered_once(tally) if is_over else ''}"
    st.html(f'<p class="poll-summary">{said}</p>')


def _cells(question: Question, table: Table) -> None:
    """Draw the square table. A cell has the colour of its flow, deeper for more voters."""
    counts, size, words = table.counts.astype(int), table.size, Words(table)

    def cell(i: int, j: int) -> str:
        opacity = 0.2 + 0.45 * counts[i, j] / counts.max() if counts[i, j] else 0.06
        colour = f"{band_style(words, i, j)[0]}{round(255 * opacity):02x}"
        return f'<td style="background:{colour}">{counts[i, j] or ""}</td>'

    ticks = [" ✓" if k == question.right else "" for k in range(size)]
    columns = "".join(
        f'<th scope="col">{escape(letter)}{tick}</th>'
        for letter, tick in zip(question.letters, ticks, strict=True)
    )
    rows = "".join(
        f'<tr><th scope="row"><div>{ticks[i]} {label}</div></th>'
        f"{''.join(cell(i, j) for j in range(size))}</tr>"
        for i, label in enumerate(_labels(question))
    )
    st.html(
        f'<table class="poll-cells" style="--answers:{size};--lines:{2 if size <= 5 else 1}">'
        f'<thead><tr><th rowspan="2" scope="col">First round</th>'
        f'<th colspan="{size}" scope="colgroup">Second round</th></tr><tr>{columns}</tr></thead>'
        f"<tbody>{rows}</tbody></table>"
    )


def _flows(table: Table) -> None:
    """Draw the Overview's flow diagram in larger type. The cells' colours are its legend."""
    chart = flow_chart([table], "", "Flow diagram of the table beside it")
    layers = tuple(replace(layer, legend="") for layer in chart.layers)
    spec = specification(replace(chart, layers=layers, height=_FLOWS_HEIGHT))
    for mark in (layer["mark"] for layer in spec["layer"]):
        if mark["type"] == "text":
            mark["fontSize"] = _FLOWS_TYPE
    st.vega_lite_chart(spec=spec, alt=chart.alt)


def _summary(question: Question, tally: Tally) -> str:
    """Count who changed their answer or, if one is right, who had it."""
    pairs = tally.pairs
    if not pairs.any():
        return "Nobody has answered both rounds."
    everyone = f"Of the {pairs.sum():,} in both rounds"
    if question.right is None:
        return f"{everyone}, {pairs.sum() - pairs.trace():,} changed their answer."
    before, after = pairs[question.right].sum(), pairs[:, question.right].sum()
    return f"{everyone}, {before:,} had it right at first, and {after:,} now."


def _labels(question: Question) -> list[str]:
    """Make the HTML of each answer, after its letter unless it is its own."""
    return [
        f"<b>{escape(letter)}</b>" + (f' <span dir="auto">{escape(text)}</span>' * (letter != text))
        for letter, text in zip(question.letters, question.answers, strict=True)
    ]


def _type_size(question: Question) -> float:
    """Find the largest type, as a share of the full size, in which all the answers fit."""
    for scale in (1, 0.9, 0.8, 0.7, 0.6, 0.5):
        lines = sum(math.ceil(len(answer) * scale / _LINE) for answer in question.answers)
        if lines * scale <= _FULL_SIZE_LINES:
            break
    return scale
