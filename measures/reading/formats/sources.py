"""From whatever was handed in to a sheet of cells or to columns, by content and not by name."""

import os
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import tee
from pathlib import Path, PureWindowsPath
from typing import IO, Any, TypeAlias

import pandas as pd

from measures.errors import TableError
from measures.reading import limits
from measures.reading.formats.frames import from_frame
from measures.reading.formats.parts import ENCODINGS, FilePart, Format, Parts
from measures.reading.formats.sheets import TextSheet
from measures.reading.formats.statistics_files import from_statistics_file
from measures.reading.formats.text.decoding import decode
from measures.reading.formats.text.splitting import split
from measures.reading.formats.workbooks import from_workbook

Source: TypeAlias = str | os.PathLike[str] | bytes | bytearray | IO[Any] | pd.DataFrame

_LONGEST_TITLE = 24  # characters of a file's name that still suit a sentence or an axis
# The first bytes of a file say what it is.
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive, and an old xls file
# Each kind is the ending of the pyreadstat function that reads it.
_STATISTICS = {
    "sav": (b"$FL2", b"$FL3"),
    "dta": (b"<stata_dta>",),
    "xport": (b"HEADER RECORD*******LIB",),
    "sas7bdat": (bytes(12) + b"\xc2\xea\x81\x60",),
}
_FOREIGN = {
    (b"%PDF",): "a PDF document",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"): "a picture",
    (b"\x1f\x8b", b"\xfd7zXZ", b"BZh91AY", b"7z\xbc\xaf", b"Rar!\x1a"): "compressed or R data",
    (b"{\\rtf",): "a rich-text document",
    (b"**COMPRESSED**",): "a SAS CPORT file",
    (b"PAR1", b"ARROW1", b"SQLite format"): "a database file",
    (b"<!DOCTYPE", b"<!doctype", b"<html", b"<HTML", b"<?xml", b"<table"): "HTML or XML",
    (b'{"', b"{\n", b"{\r\n", b"[{", b"[\n  {"): "JSON",
}


class OpenFile:
    """A source with what has been parsed of it so far.

    It holds subjects' rows, so it belongs to one user and never goes into a shared cache.
    ``all_columns`` suits a file that will be read in many ways: see ``FilePart``.
    """

    def __init__(self, source: Source, name: str | None = None, all_columns: bool = False) -> None:
        self.content = content_of(source)
        self.name = file_stem(source) if name is None else name
        self._all_columns = all_columns
        self._how: object = None
        self._sheets: dict[str | int | None, Iterator[FilePart]] = {}

    def parts(self, options: Format) -> Iterator[FilePart]:
        """The file, or a workbook's sheets in turn. A fault comes as a part's ``data``."""
        how = (options.encoding, options.delimiter, options.hidden, self._layout_matters(options))
        if how != self._how:
            self._how, self._sheets = how, {}
        if options.sheet not in self._sheets:
            # A copy of a tee replays what it has yielded, and opens a further sheet only if asked.
            (self._sheets[options.sheet],) = tee(
                _parts(self.content, options, self._all_columns), 1
            )
        return self._unless_interrupted(copy(self._sheets[options.sheet]), options.sheet)

    def _unless_interrupted(
        self, parts: Iterator[FilePart], sheet: str | int | None
    ) -> Iterator[FilePart]:
        """Yield the parts, but forget them if that is stopped: a replay would lack the rest."""
        try:
            yield from parts
        except GeneratorExit:
            raise
        except BaseException:
            self._sheets.pop(sheet, None)
            raise

    def _layout_matters(self, options: Format) -> object:
        """Typed columns are turned into a sheet of cells only if they may be a table of counts."""
        if isinstance(self.content, pd.DataFrame):
            return options.counts
        typed = isinstance(self.content, bytes) and statistics_kind(self.content)
        return bool(typed) and bool(options.counts)


def _parts(
    content: bytes | str | pd.DataFrame, options: Format, all_columns: bool
) -> Iterator[FilePart]:
    try:
        for part in load(content, options):
            yield replace(part, all_columns=all_columns)
    except TableError as error:
        yield FilePart(error)


OneSource: TypeAlias = Source | OpenFile
Sources: TypeAlias = OneSource | Sequence[OneSource] | Mapping[str, OneSource]


def open_files(sources: Sources, filename: str | None) -> list[OpenFile]:
    """A list holds one source an occasion, and a mapping gives those occasions names."""
    named: list[tuple[str | None, OneSource]]
    if isinstance(sources, Mapping):
        named = [(str(name), source) for name, source in sources.items()]
    elif isinstance(sources, list | tuple):
        named = [(None, source) for source in sources]
    else:
        named = [(file_stem("", filename) if filename else filename, sources)]
    if not 1 <= len(named) <= limits.MAX_WAVES:
        raise TableError(f"Give from 1 to {limits.MAX_WAVES} files, one for each occasion.")
    files = [x if isinstance(x, OpenFile) else OpenFile(x, name) for name, x in named]
    limits.check_together(sum(len(x.content) for x in files if isinstance(x.content, bytes | str)))
    return files


def one_an_occasion(files: Sequence[OpenFile], formats: Sequence[Format]) -> Parts:
    """Open each occasion's file or sheet, under its file's name, its sheet's name or a number."""
    if len(files) not in (1, len(formats)):
        raise TableError(
            f"There are {len(files)} files and {len(formats)} sheets. Name one sheet for each file."
        )
    each = list(files) * len(formats) if len(files) == 1 else files
    parts = [
        next(file.parts(how._replace(counts=False)))
        for file, how in zip(each, formats, strict=True)
    ]
    numbered = [f"File {k + 1}" for k in range(len(parts))]
    names = _telling_words([file.name for file in each])
    for titles in (names, [part.sheet or "" for part in parts], numbered):
        if all(titles) and len(set(titles)) == len(titles):
            break
    if len(files) == 1 and titles is numbered and all(isinstance(x.data, TextSheet) for x in parts):
        raise TableError("One sheet is chosen twice. Choose a different sheet for each occasion.")
    return list(zip(titles, parts, strict=True))


def _telling_words(names: list[str]) -> list[str]:
    """Drop from long names the words at either end that all have, such as “(Responses)”."""
    words = [name.split(" ") for name in names]
    if max(map(len, names)) > _LONGEST_TITLE:
        for end in (0, -1):
            while all(len(x) > 1 and x[end] == words[0][end] for x in words):
                words = [x[1:] if end == 0 else x[:-1] for x in words]
    return [" ".join(x) for x in words]


def load(content: bytes | str | pd.DataFrame, options: Format) -> Iterator[FilePart]:
    """One part, or a workbook's sheets as they are asked for."""
    if isinstance(content, bytes) and content.startswith(_WORKBOOKS):
        yield from from_workbook(content, options)
    elif options.sheet is not None:
        raise TableError("Only a workbook has sheets, and this is not one. Leave the sheet out.")
    elif isinstance(content, pd.DataFrame):
        yield FilePart(from_frame(content, options))
    elif isinstance(content, str):
        yield _from_text(content, options)
    elif kind := statistics_kind(content):
        yield from_statistics_file(content, kind, options)
    else:
        _refuse_foreign(content)
        text, encoding, guessed = decode(content, options.encoding)
        note = (
            f"The file does not state its encoding, and was read as {ENCODINGS.get(encoding)}. "
            "If the labels look wrong, choose another encoding."
        )
        yield replace(
            _from_text(text, options), encoding=encoding, notes=(note,) if guessed else ()
        )


def statistics_kind(content: bytes) -> str | None:
    """Return the key in ``_STATISTICS`` of the kind of file that this is, or None."""
    # Before version 13, a Stata file opens with its release, its byte order, and then 1 and 0.
    if content[1:4] in (b"\1\1\0", b"\2\1\0") and 102 <= content[0] <= 115:
        return "dta"
    return next((kind for kind, starts in _STATISTICS.items() if content.startswith(starts)), None)


def _from_text(text: str, options: Format) -> FilePart:
    try:
        sheet, delimiter = split(text, options.delimiter)
    except TableError as error:
        return FilePart(error)
    return FilePart(sheet, delimiter=delimiter)


def _refuse_foreign(content: bytes) -> None:
    for starts, what in _FOREIGN.items():
        if content.startswith(starts):
            raise TableError(
                f"The file is {what}, which cannot be read. Copy the table and paste it, or save "
                "it as CSV or as an Excel workbook."
            )


def file_stem(source: Source, filename: str | None = None) -> str:
    """The file's name without its folder and suffix, or nothing if it has none."""
    name: object = filename
    if name is None and not isinstance(source, pd.DataFrame):
        name = source if _is_path(source) else getattr(source, "name", None)
    return PureWindowsPath(name).stem if isinstance(name, str | os.PathLike) else ""


def _is_path(source: object) -> bool:
    if isinstance(source, str):
        return "\n" not in source and "\r" not in source
    return isinstance(source, os.PathLike) and not hasattr(source, "read")


def content_of(source: Any) -> bytes | str | pd.DataFrame:
    """The bytes, text or DataFrame that a source holds."""
    if isinstance(source, pd.DataFrame):
        return source
    if _is_path(source):
        source = _file_content(source)
    elif hasattr(source, "read"):
        source = _stream_content(source)
    if isinstance(source, str | bytes | bytearray | memoryview):
        limits.check_bytes(len(source))
        return source if isinstance(source, str) else bytes(source)
    raise TableError(
        f"A {type(source).__name__} cannot be read. Give a path, an open file, bytes, pasted text "
        "or a DataFrame; for an array of counts, use Table."
    )


def _file_content(path: Any) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            return file.read(limits.MAX_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or "not a file name"
        raise TableError(
            f"The file “{str(path)[:200]}” cannot be opened ({reason}). Check its name. "
            "A pasted table needs at least two lines."
        ) from None


def _stream_content(file: Any) -> Any:
    """All of a file from its start: a preview reads the same upload many times."""
    try:
        if hasattr(file, "seekable") and file.seekable():
            file.seek(0)
        parts = [file.read(limits.MAX_BYTES + 1)]
        size = len(parts[0])
        while parts[-1] and size <= limits.MAX_BYTES:
            parts.append(file.read(limits.MAX_BYTES + 1 - size))
            size += len(parts[-1])
        empty = parts[0][:0]  # text or bytes, as the file gives
        return empty.join(parts)
    except UnicodeError:
        raise TableError(
            "The file was opened in an encoding that is not its own. Open it in binary mode."
        ) from None
    except (OSError, ValueError, TypeError):
        raise TableError("The file is closed or cannot be read. Open it again.") from None
