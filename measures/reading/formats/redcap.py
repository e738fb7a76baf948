"""REDCap's event exports, which name an event after both its occasion and its arm."""

import re
from collections.abc import Sequence
from dataclasses import replace

from measures.reading.formats.columns import Column, NamedColumns, Records

_EVENTS = ("redcap_event_name", "Event Name")
_ARM = re.compile(r"(?:_(?=arm_\d+$)| \((?=Arm \d+: .*\)$))(.*?)\)?$")
_ARMS = "REDCap arm"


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
