"""Typed values as the text of a cell."""

import re


def cell_text(value: object) -> str:
    """A true 1.234 is written 1.234e0, which nobody can take for 1234."""
    if not isinstance(value, float):
        return str(value).replace("\r", " ")
    text = f"{value + 0.0:.15g}"
    return text + "e0" if "." in text and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
