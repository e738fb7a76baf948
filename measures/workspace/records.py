"""Tables and their samples as JSON values, for the file and the link."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from measures.errors import TableError
from measures.result import Floats
from measures.table import Table
from measures.table.about import About
from measures.table.account import KINDS, Account, Entry
from measures.table.covariance import sample_holding
from measures.table.design import Design
from measures.table.origin import Item, Origin
from measures.table.sample import MAX_LINKED_CELLS, Ints, Sample
from measures.workspace.workspace import MAX_TABLES

_TEXTS = ("name", "row_name", "column_name")
_MOST_SAMPLES = 2 * MAX_TABLES  # one a table, and one for its first and last waves


def records_of(tables: Sequence[Table]) -> dict[str, Any]:
    """A sample is stored once, and only as far as these tables use it."""
    designs = [table.design for table in tables if table.design]
    sharing: dict[str, list[Design]] = {}
    for design in (*designs, *(design.ends for design in designs if design.ends)):
        sharing.setdefault(design.sample.token, []).append(design)
    samples = []
    for related in sharing.values():
        used = np.unique(np.concatenate([design.ids for design in related]))
        samples.append(_sample_record(sample_holding(related).part(used)))
    return {"tables": list(map(_table_record, tables)), "samples": samples}


def _numbers(array: Floats) -> list[Any]:
    return [int(x) if x.is_integer() and abs(x) < 1e15 else x for x in array.tolist()]


def _df(df: float | None) -> float | str | None:
    return "infinite" if df == np.inf else df


def _table_record(table: Table) -> dict[str, Any]:
    record = {key: getattr(table, key) for key in (*_TEXTS, "labels", "ordered", "notes")}
    record |= {"shares": table.n is None, "counts": list(map(_numbers, table.counts))}
    if table.about != About():
        record["about"] = asdict(table.about)
    if table.account:
        record["account"] = asdict(table.account)
    if table.origin:
        record["origin"] = asdict(table.origin)
    if table.item:
        record["item"] = asdict(table.item)
    if table.design:
        record["design"] = _design_record(table.design)
    return record


def _design_record(design: Design) -> dict[str, Any]:
    record = {
        "sample": design.sample.token,
        **{key: getattr(design, key).tolist() for key in ("ids", "rows", "columns")},
        **{"df": _df(design.df), "waves": design.waves, "group": design.group},
    }
    if design.ends:
        record["ends"] = _design_record(design.ends)
    return record


def _sample_record(sample: Sample) -> dict[str, Any]:
    record = {key: getattr(sample, key) for key in ("token", "weighted", "strata", "clusters")}
    record |= {"df": _df(sample.df), "ids": sample.ids.tolist()}
    record |= {"totals": _numbers(sample.totals), "subjects": _numbers(sample.subjects)}
    if sample.linked:
        return record | {"covariance": _numbers(sample.spread[np.triu_indices(len(sample.ids))])}
    return record | {"variances": _numbers(sample.spread)}


def tables_from(record: dict[str, Any]) -> tuple[Table, ...]:
    """Version 1 has no samples."""
    records = record.get("tables")
    if not isinstance(records, list) or len(records) > MAX_TABLES:
        raise TableError(f"It must hold a list of at most {MAX_TABLES} tables.")
    stored = entry(record, "samples", list) if "samples" in record else []
    samples = {sample.token: sample for sample in map(_sample_from, stored[:_MOST_SAMPLES])}
    return tuple(
        Table(
            entry(one, "counts", list),
            texts(one, "labels"),
            ordered=entry(one, "ordered", bool),
            shares=entry(one, "shares", bool),
            notes=texts(one, "notes"),
            design=_design_from(entry(one, "design", dict), samples) if "design" in one else None,
            about=_about_from(entry(one, "about", dict)) if "about" in one else None,
            account=_account_from(entry(one, "account", dict)) if "account" in one else None,
            origin=_origin_from(entry(one, "origin", dict)) if "origin" in one else None,
            item=_item_from(entry(one, "item", dict)) if "item" in one else None,
            **{key: entry(one, key, str) for key in _TEXTS},
        )
        for one in records
    )


def _about_from(record: dict[str, Any]) -> About:
    return About(**{key: record[key] for key in asdict(About()) if key in record})


def _origin_from(record: dict[str, Any]) -> Origin:
    return Origin(entry(record, "study", str), entry(record, "part", str))


def _item_from(record: dict[str, Any]) -> Item:
    words = {key: entry(record, key, str) for key in ("questionnaire", "name", "group", "text")}
    return Item(**words, reversed=entry(record, "reversed", bool))


def _account_from(record: dict[str, Any]) -> Account:
    entries = tuple(map(_entry_from, entry(record, "entries", list)))
    if not entries:
        raise _damaged("account")
    steps = tuple(texts(record, "steps"))
    return Account(entries, steps, entry(record, "python", str), entry(record, "group", str))


def _entry_from(stored: object) -> Entry:
    match stored:
        case [str(kind), str(text), total, own] if kind in KINDS and text:
            return Entry(kind, text, *_floats({"account": [total, own]}, "account").tolist())
    raise _damaged("account")


def _sample_from(record: Any) -> Sample:
    ids = _integers(record, "ids")
    if "covariance" in record:
        upper = _floats(record, "covariance")
        if len(ids) > MAX_LINKED_CELLS or len(upper) != len(ids) * (len(ids) + 1) // 2:
            raise _damaged("covariance")
        spread = np.zeros((len(ids), len(ids)))
        spread[np.triu_indices(len(ids))] = spread.T[np.triu_indices(len(ids))] = upper
    else:
        spread = _floats(record, "variances")
    if (spread if spread.ndim == 1 else spread.diagonal()).min(initial=0) < 0:
        raise _damaged("covariance")
    return Sample(
        entry(record, "token", str),
        ids,
        _floats(record, "totals"),
        _floats(record, "subjects"),
        spread,
        _df_from(record),
        entry(record, "weighted", bool),
        entry(record, "strata", int),
        entry(record, "clusters", int),
    )


def _design_from(record: dict[str, Any], samples: dict[str, Sample]) -> Design:
    sample, df = samples.get(entry(record, "sample", str)), _df_from(record)
    waves = tuple(_integers(record, "waves").tolist())
    if sample is None or (df is None) != (sample.df is None) or len(set(waves)) not in (0, 2):
        raise _damaged("design")
    ids, rows, columns = (_integers(record, key) for key in ("ids", "rows", "columns"))
    if len(set(ids.tolist())) < len(ids) or len(waves) > 2 or (waves and not sample.linked):
        raise _damaged("design")
    ends = None
    if waves and "ends" in record:
        stored = entry(record, "ends", dict)
        ends = _design_from(stored | {"waves": []}, samples)
        ends = replace(ends, waves=tuple(_integers(stored, "waves").tolist()))
        if len(ends.waves) != 2:
            raise _damaged("ends")
    return Design(sample, ids, rows, columns, df, waves, entry(record, "group", str), ends)


def _df_from(record: dict[str, Any]) -> float | None:
    df = record.get("df", "")
    if df is None or df == "infinite":
        return df and np.inf
    if type(df) not in (int, float) or not 1 <= df < 1e15:
        raise _damaged("df")
    return float(df)


def _integers(record: object, key: str) -> Ints:
    values = entry(record, key, list)
    if not all(type(x) is int and 0 <= x < 2**31 for x in values):
        raise _damaged(key)
    return np.array(values, dtype=np.int64)


def _floats(record: object, key: str) -> Floats:
    values = entry(record, key, list)
    if not all(type(x) in (int, float) and abs(x) < 1e60 for x in values):
        raise _damaged(key)
    return np.array(values, dtype=float)


def entry(record: object, key: str, kind: type) -> Any:
    if not isinstance(record, dict) or type(record.get(key)) is not kind:
        raise _damaged(key)
    return record[key]


def texts(record: object, key: str) -> list[str]:
    return [entry({key: item}, key, str) for item in entry(record, key, list)]


def _damaged(key: str) -> TableError:
    return TableError(f"Its “{key}” entry is missing or damaged. Ask for a fresh copy.")
