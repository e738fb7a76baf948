"""The one place where plain text meets Markdown and HTML."""

import re
import string
from html import escape

from measures.presentation.blocks import MOST_ROWS, Sheet

_SPACES = re.compile(r"[^\S\xa0]+")  # a no-break space holds a split together
_PUNCTUATION = "\\" + string.punctuation.replace("\\", "")  # the escape itself comes first
# Streamlit rewrites these after it has read the backslashes: :emoji:, arrows and dashes, addresses.
_REWRITTEN = re.compile(
    r"(?<=:)(?=[\w+/-]+:)|(?<=[<>~])(?=[=-](?:>|\s|$))|(?<=-)(?=[>-])|(?<=:)(?=//)"
    r"|(?<=www)(?=\.)|(?<=\S)(?=@)",
    re.IGNORECASE,
)
_SUSPECT = re.compile(r"[:<>~@]|--|[wW]{3}")  # far quicker to rule out
_JOINER = "\u2060"  # invisible


def markdown(text: str) -> str:
    """Markdown that Streamlit shows as exactly this text, on one line."""
    line = (text if text.isprintable() and "  " not in text else _SPACES.sub(" ", text)).strip()
    if _SUSPECT.search(line):
        line = _REWRITTEN.sub(_JOINER, line)
    for mark in _PUNCTUATION:
        if mark in line:
            line = line.replace(mark, f"\\{mark}")
    return line


def html_table(sheet: Sheet, most: int = MOST_ROWS) -> str:
    kinds = [' class="number"' if style else "" for style in sheet.styles]

    def line(cells: list[str] | tuple[str, ...], tags: list[str]) -> str:
        parts = zip(tags, kinds, cells, strict=True)
        return "<tr>" + "".join(f"<{t}{k}>{escape(c)}</{t[:2]}>" for t, k, c in parts) + "</tr>"

    head = line(sheet.columns, ['th scope="col"'] * len(kinds))
    tags = ['th scope="row"'] + ["td"] * (len(kinds) - 1)
    body = "".join(line(row, tags) for row in sheet.shown(most))
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
