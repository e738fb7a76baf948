"""Survey exports: the headings and previews of Qualtrics and SurveyMonkey, and REDCap's events."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from measures.reading.formats.columns import Column, Mask, NamedColumns, Records
from measures.reading.formats.sheets import Row, filled
from measures.reading.labels.spelling import key, loose_key

_QUALTRICS = {"startdate", "enddate", "recordeddate", "responseid"}
_SURVEYMONKEY = {"respondentid", "collectorid"}
_ONE_ANSWER = ("Response", "Open-Ended Response")
# Qualtrics writes a response's type in words or as a code, and its channel in words.
_TYPE_COLUMNS = ("status", "responsetype", "distributionchannel")
_QUALTRICS_COLUMNS = {*_QUALTRICS, "distributionchannel", "ipaddress"}
_QUALTRICS_TYPES = {"ip address", "survey preview", "survey test"}
_NOT_RESPONSES = {"preview", "test", "spam"}
_NOT_RESPONSE_CODES = {"1", "2", "8", "9", "12", "17"}  # 0 is an ordinary response
# REDCap names an event after both its occasion and its arm.
_EVENTS = ("redcap_event_name", "Event Name")
_ARM = re.compile(r"(?:_(?=arm_\d+$)| \((?=Arm \d+: .*\)$))(.*?)\)?$")
_ARMS = "REDCap arm"


class Survey(NamedTuple):
    """Each column's question and short code, and the row at which the answers start."""

    questions: Row
    codes: Row
    start: int


def survey_header(rows: list[Row]) -> Survey | None:
    """The headings, if the first rows are those of a survey program's export."""
    used = [i for i, row in enumerate(rows[:10]) if any(row)]
    ids = next((k for k, i in enumerate(used) if _holds_import_ids(rows[i])), 0)
    used = used[max(ids - 2, 0) :]  # somebody has put a title above the headings
    if len(used) < 3:
        return None
    first, second, third = (rows[i] for i in used[:3])
    cells = list(zip_longest(first, second, fillvalue=""))
    if _holds_import_ids(second):
        return Survey(first, first, used[1] + 1)
    if _holds_import_ids(third) or _is_qualtrics(cells, rows[used[2] :]):
        start = used[2 if _holds_import_ids(third) else 1] + 1
        return Survey([text or code for code, text in cells], [code for code, _ in cells], start)
    return _surveymonkey(first, second, rows[used[2] :], used[1] + 1)


def _surveymonkey(first: Row, second: Row, below: list[Row], start: int) -> Survey | None:
    """Its second row names each question's parts, and so holds words that no answer repeats."""
    cells = list(zip_longest(first, second, fillvalue=""))
    no_respondent = any(_joined(top) in _SURVEYMONKEY and not under for top, under in cells)
    later = {cell for row in below for cell in row}
    parts = set(filled(second)) - set(_ONE_ANSWER)
    if (no_respondent and not parts <= later) or (set(second) - later) & set(_ONE_ANSWER):
        # A question with several parts is named once, over the first of them.
        tops = [next(filter(None, first[i::-1]), "") for i in range(len(cells))]
        names = [
            f"{top} - {under}" if under in parts else top
            for top, (_, under) in zip(tops, cells, strict=True)
        ]
        return Survey(names, [under for _, under in cells], start)
    return None


def _joined(text: str) -> str:
    return loose_key(text).replace(" ", "")


def _holds_import_ids(row: Row) -> bool:
    return any(re.match(r"""\{["']ImportId["']""", cell) for cell in row)


def _is_qualtrics(cells: list[tuple[str, str]], below: list[Row]) -> bool:
    """Its workbooks, and its files once trimmed, have codes over questions and no third row."""
    if any(_joined(text) in _QUALTRICS for _, text in cells):
        return True
    texts = {text for code, text in cells if re.fullmatch(r"Q\d+(?:[_.]\d+)*", code)}
    sentences = len(texts) > 1 and all(text.count(" ") > 1 for text in texts)
    return sentences and len(below) >= 10 and not any(texts.intersection(row) for row in below)


def preview_columns(records: Records) -> list[str]:
    """List the columns in which Qualtrics would say what kind of response a row is."""
    columns = _by_plain_name(records)
    return list(dict.fromkeys(columns[name] for name in _TYPE_COLUMNS if name in columns))


def preview_rows(records: Records, marking: Sequence[Column]) -> Mask | None:
    """Mark the rows that Qualtrics calls no response. Another program's “Status” is left alone.

    A bare code such as 1 means a preview only in a file that is surely from Qualtrics.
    """
    sources = [segment.records for segment in records.stacked] or [records]
    may_be = any(_QUALTRICS_COLUMNS & _by_plain_name(x).keys() for x in sources)
    marks = []
    for column in marking:
        if may_be or column.keys & _QUALTRICS_TYPES:
            marks.append(column.where(lambda text: _NOT_RESPONSES & {*loose_key(text).split()}))
        if may_be and "0" in column.keys and any(map(_is_surely_qualtrics, sources)):
            marks.append(column.where(lambda text: key(text) in _NOT_RESPONSE_CODES))
    return np.logical_or.reduce(marks) if marks else None


def _is_surely_qualtrics(records: Records) -> bool:
    """Tell it by its two headings, by several of its own columns, or by its ids, such as R_1kX."""
    columns = _by_plain_name(records)
    if records.aliases or len(_QUALTRICS_COLUMNS & columns.keys()) > 2:
        return True
    name = columns.get("responseid")
    return bool(name and records.load([name])[name].text(0).startswith("R_"))


def _by_plain_name(records: Records) -> dict[str, str]:
    return {name.replace(" ", "").lower(): column for name, column in records.spellings.items()}


def without_arm(event: str) -> str:
    return _ARM.sub("", event)


def with_arms(records: Records) -> Records:
    """With the arm in a column of its own, so that one occasion has one name."""
    name = next((name for name in _EVENTS if name in records.names), None)
    if name is None or _ARMS in records.names:
        return records

    def load(wanted: Sequence[str]) -> NamedColumns:
        columns = records.load([*dict.fromkeys(name if x == _ARMS else x for x in [*wanted, name])])
        codes, texts = columns[name].codes, columns[name].texts
        arms = [arm[1] if (arm := _ARM.search(text)) else "" for text in texts]
        for title, cells in ((name, map(without_arm, texts)), (_ARMS, arms)):
            columns[title] = Column.of(cells).take(codes)
        return {title: columns[title] for title in wanted}

    return replace(records, names=(*records.names, _ARMS), load=load)
