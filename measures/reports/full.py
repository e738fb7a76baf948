"""The full report: findings, data, analyses, methods, references, then the long tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from measures.inference.calibration import Progress
from measures.presentation.blocks import (
    Code,
    Text,
)
from measures.presentation.results.view import View
from measures.presentation.sentences.snippets import snippet
from measures.presentation.wording.pages import PAGE_HEADINGS
from measures.reports import SECTIONS, methods
from measures.reports.analyses import Analysis, analyses
from measures.reports.document import Item, Part, Report, Subheading
from measures.reports.figures import font_warning
from measures.reports.layout import FullLayout, cautions
from measures.reports.provenance import named_apart, title_of
from measures.reports.text import Italics


def full_report(
    view: View, sections: Sequence[str] | None = None, progress: Progress | None = None
) -> Report:
    """``sections`` are keys of ``SECTIONS``; by default, all."""
    sections = tuple(SECTIONS) if sections is None else sections
    view = replace(view, tables=named_apart(view.tables))
    found, layout = analyses(view, sections, progress), FullLayout(view)
    described = methods.parts(view, found)  # before the findings are moved to the front
    joint = list(_joint_findings(found))
    findings = [*joint, *layout.findings(found[0] if found else None, joint)]
    parts = [Part("Data", PAGE_HEADINGS["table"].question, tuple(layout.data()))]
    parts += [layout.part(analysis) for analysis in found]
    warning = font_warning(layout.charts)
    parts.insert(0, Part("Findings", "Findings", (*findings, *cautions(warning))))
    parts += described
    parts.append(Part("Long tables", "Appendix: the long tables", tuple(layout.appendix)))
    code = tuple(_code(view, found)) if "python" in sections else ()
    parts.append(Part("Python", "Appendix: the same results in Python", code))
    return Report(
        title_of(view.tables),
        methods.settings(view, found),
        tuple(part for part in parts if part.items),
        Italics(view.tables),
    )


def _joint_findings(found: Sequence[Analysis]) -> Iterator[Item]:
    for analysis in (one for one in found if not one.own):
        yield Subheading(analysis.topic.question)
        texts = (block for block in analysis.together if isinstance(block, Text))
        yield from (text for text in texts if text.role == "answer" or text.id == "drop-out")


def _code(view: View, found: Sequence[Analysis]) -> Iterator[Item]:
    """One script a table: the sections' snippets, with the table written out only once."""
    for table in found[0].own if found else ():
        opening = snippet([table]).source
        codes = (b for one in found for b in one.own.get(table, ()) if isinstance(b, Code))
        if len(view.tables) > 1:
            yield Subheading(table.name)
        yield Code(opening + "".join(code.source.removeprefix(opening) for code in codes))
    for one in (one for one in found if not one.own):
        yield Subheading(one.topic.question)
        yield from (block for block in one.together if isinstance(block, Code))
