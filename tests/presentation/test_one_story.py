"""Over random tables, groups and designs: the findings agree, and do not depend on the layout."""

import ast
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import measures
from benchmarks.findings.pages import PAGES
from benchmarks.findings.samples import Plan, sample, truth
from measures.presentation.blocks import Text, flattened
from measures.presentation.finding import Case, Evidence, Kind
from measures.presentation.results.view import View, build
from measures.presentation.sections import compare
from measures.table.about import About

SIGNED = {Kind.NET_CHANGE, Kind.MEAN, Kind.OPPOSED, Kind.DIRECTION}
GAPS = {Kind.NET_GAP, Kind.ADJUSTED_GAP, Kind.FINAL_GAP, Kind.START_GAP}
NOT_ASYMMETRY = {Kind.AGREEMENT, Kind.BUNCHED}
PAIRED_SHIFTS = {Kind.SHIFT, Kind.MEAN, Kind.SPREAD}


def drawn(seed, groups=1):
    """Effects near the edge of what the sample can show, so that many verdicts are close."""
    rng = np.random.default_rng(seed)
    size, n = int(rng.integers(2, 6)), int(rng.choice([25, 60, 150, 500]))
    design = [{}, {}, {"weighted": True}, {"clusters": 14}][seed % 4]
    if seed % 8 == 7:
        design |= {"weighted": True, "strata": 2}
    truths = [
        truth(size, rng, rng.normal(0, 4 / n**0.5)) * rng.lognormal(0, 0.4, (size, size))
        for _ in range(groups)
    ]
    tables = sample([x / x.sum() for x in truths], Plan((n,) * groups, **design), rng)
    about = About(
        "raters" if seed % 7 == 3 else "", assigned=["", "random", "random-earlier"][seed % 3]
    )
    labels, names = list("abcde")[:size], {"row_name": "X", "column_name": "Y"}
    return [x.replace(labels=labels, ordered=seed % 5 > 0, about=about, **names) for x in tables]


def texts_of(section, tables, *options, interval="wald"):
    blocks = flattened(build(section, View(tuple(tables), interval=interval), *options).blocks)
    return [block for block in blocks if isinstance(block, Text)]


def all_pages(table, interval="wald"):
    return [
        text
        for section, ordered, nominal in PAGES.values()
        for text in texts_of(
            section, [table], *(ordered if table.ordered else nominal), interval=interval
        )
    ]


def check_intervals_and_words(texts):
    for text in texts:
        for one in text.findings:
            if one.has_interval and one.evidence in (Evidence.CLEAR, Evidence.UNCLEAR):
                assert one.clear == one.excludes_zero, (text.text, one)
        if text.findings and "unlikely to be chance" in text.text:
            assert any(one.clear for one in text.findings), text.text
        if text.findings and "could be chance" in text.text:
            assert any(not x.clear or x.case is Case.DISAPPEARS for x in text.findings), text.text
        assert not re.search(r"from (\S+) to \1[.,; ](?!\d)|\d\s:\s\d|\bnan\b", text.text), (
            text.text
        )
        if text.role == "answer" and (first := next(iter(text.findings), None)):
            printed = re.search(r"\(between (\S+) and (\S+)\)", text.text)
            if printed and first.kind in (Kind.NET_CHANGE, Kind.ADJUSTED_GAP, Kind.FINAL_GAP):
                low = float(printed[1].replace("−", "-"))
                assert (low > 0) == first.excludes_zero, text.text
            elif printed and first.kind is Kind.MEASURE and len(text.findings) == 1:
                low, high = (float(x.replace("−", "-")) for x in printed.groups())
                assert low > 0 or high < 0 or "unlikely to be chance" not in text.text, text.text
                assert low <= 0 <= high or "could be chance" not in text.text, text.text
        assert not re.search(r"\de[−+]\d", text.text) or text.role != "answer", text.text


def check_no_contradiction(texts):
    found = [one for text in texts for one in text.findings]
    verdicts = {}
    for one in found:  # the same question has the same answer on every page
        assert verdicts.setdefault((one.kind, one.names), one.evidence) is one.evidence, one
    clear = {one.kind: one for one in found if one.clear}
    net, mean = clear.get(Kind.NET_CHANGE), clear.get(Kind.MEAN) or clear.get(Kind.OPPOSED)
    assert (Kind.OPPOSED in clear) == bool(net and mean and net.sign != mean.sign)
    if mean and Kind.DIRECTION in clear:
        assert clear[Kind.DIRECTION].sign == mean.sign
    if clear.keys() - NOT_ASYMMETRY:  # no page finds what the Overview's tests have not
        assert clear.keys() & {Kind.NET_CHANGE, Kind.ASYMMETRY, *PAIRED_SHIFTS}
    if clear.keys() & {Kind.SHARE, Kind.DIRECTION, Kind.INFLUENCE}:
        two_categories = (Kind.SHIFT, ()) not in verdicts  # where the net change is the shift
        assert net if two_categories else clear.keys() & PAIRED_SHIFTS
    for model in (one for one in found if one.kind is Kind.MODEL and one.case is Case.PLAIN):
        if model.names == ("s",):
            assert not clear.keys() - NOT_ASYMMETRY
        if model.names == ("mh",):
            assert not clear.keys() & PAIRED_SHIFTS
        if model.names == ("qs",):
            assert Kind.CIRCULATION not in clear


def told(texts, flipped=(), kinds=Kind):
    """Each verdict with its sign if it is clear, which is turned for the ``flipped`` kinds."""
    said = set()
    for one in (one for text in texts for one in text.findings if one.kind in kinds):
        sign = one.sign if one.clear and one.kind in {*SIGNED, *GAPS, Kind.SPREAD} else 0
        said.add((one.kind, one.evidence, one.case, -sign if one.kind in flipped else sign))
    return said


def check_one_table(table, interval):
    texts = all_pages(table, interval)
    check_intervals_and_words(texts)
    check_no_contradiction(texts)
    # The size Ω is measured from one end, and the start is only in the rows.
    kinds = set(Kind) - {Kind.MEASURE, Kind.BUNCHED}
    turned, swapped = (all_pages(x, interval) for x in (table.reverse(), table.transpose()))
    assert told(texts, SIGNED, kinds) == told(turned, (), kinds)
    assert told(texts, {*SIGNED, Kind.SPREAD}, kinds) == told(swapped, (), kinds)


@pytest.mark.parametrize("seed", range(24))
def test_the_pages_tell_one_story_of_a_table(seed):
    check_one_table(*drawn(seed), "calibrated" if seed % 6 == 1 else "wald")


@pytest.mark.parametrize("seed", range(30))
def test_compare_tells_one_story_of_the_groups(seed):
    tables = drawn(seed, 2 + seed // 4 % 2)
    tables[0] = tables[0].replace(about=replace(tables[0].about, role="control"))
    texts = texts_of(compare.groups, tables)
    check_intervals_and_words(texts)
    first = {one.kind: one for one in texts[0].findings}
    if Kind.NET_GAP in first and Kind.ADJUSTED_GAP in first:
        net, ended = first[Kind.NET_GAP], first[Kind.ADJUSTED_GAP]
        differ = net.clear != ended.clear or (net.clear and net.sign != ended.sign)
        assert differ == ("disagree" in texts[0].text)
    if texts[0].text.startswith("Not clearly"):
        main = (one for text in texts for one in text.findings if one.kind is not Kind.MEASURE_GAP)
        assert not any(one.clear for one in main)
    kinds = {*GAPS, Kind.COMPARISONS}
    turned = texts_of(compare.groups, [table.reverse() for table in tables])
    assert told(texts, GAPS, kinds) == told(turned, (), kinds)
    assert told(texts) == told(texts_of(compare.groups, tables[::-1]))
    # Swapping the variables changes what is adjusted for, so only the net changes must mirror.
    swapped = texts_of(compare.groups, [table.transpose() for table in tables])
    assert told(texts, GAPS, {Kind.NET_GAP}) == told(swapped, (), {Kind.NET_GAP})


@pytest.mark.parametrize("seed", range(1, 9))
def test_a_page_that_draws_the_groups_gives_compares_answer(seed):
    tables = drawn(seed, 2)
    answer = texts_of(compare.groups, tables)[0]
    for page in ("Overview", "λ sweep", "Λ regions", "QS = GQS + EQS"):
        section, options, _ = PAGES[page]
        texts = texts_of(section, tables, *options)
        check_intervals_and_words(texts)
        if texts[0].role == "answer":  # the page applies
            (link,) = (text for text in texts if text.page == "compare")
            assert link.text.endswith(answer.text), page


def test_only_the_verdicts_compare_a_p_value():
    root = Path(measures.__file__).parent
    folders = ("presentation/sections", "presentation/sentences", "presentation/results", "reports")
    paths = [path for folder in folders for path in (root / folder).rglob("*.py")]
    compared = [
        f"{path.name}: {ast.unparse(node)}"
        for path in paths
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Compare)
        and isinstance(node.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE)
        and re.search(r"p_value|p_holm|alpha|view\.level", ast.unparse(node))
    ]
    assert len(paths) > 30 and not compared
