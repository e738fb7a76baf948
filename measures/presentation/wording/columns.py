"""A column of numbers, all with the same decimals."""

import re
from collections.abc import Sequence

from measures.presentation.wording import Style, count, number, with_exponent

_PLAIN = re.compile(r"−?[\d,]*(?:\.(\d+))?(%?)")
_TINY = 1e-5  # written out, a smaller estimate would give its whole column its many decimals


def column_texts(style: Style, values: Sequence[float]) -> list[str]:
    """The most that any of them needs. Texts such as “< .001” stay as they are."""
    texts = [
        with_exponent(x) if style is number and 0 < abs(x) < _TINY else style(x) for x in values
    ]
    forms = [_PLAIN.fullmatch(text) for text in texts]
    decimals = max((len(form[1] or "") for form in forms if form), default=0)
    if (
        style is count
        and max((abs(x) for x, form in zip(values, forms, strict=True) if form), default=0) >= 10
    ):
        decimals = min(decimals, 2)  # weighted counts
    bare = any(text.startswith(".") for text in texts)  # p-values

    def aligned(value: float, unit: str) -> str:
        text = f"{round(value * (100 if unit else 1), decimals) + 0.0:,.{decimals}f}{unit}"
        return (text.removeprefix("0") if bare else text).replace("-", "−")

    return [
        aligned(x, form[2]) if form else text
        for x, form, text in zip(values, forms, texts, strict=True)
    ]
