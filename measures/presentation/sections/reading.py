"""A reading of the user's data, in the terms that they can check it by."""

from collections.abc import Sequence
from itertools import zip_longest

from measures.presentation.blocks import Sheet, sheet
from measures.presentation.results.questionnaire import Questionnaire
from measures.presentation.results.study import Study
from measures.presentation.wording import count, quoted
from measures.presentation.wording.items import ItemWords, some_named
from measures.presentation.wording.vocabulary import Words
from measures.reading.count.subjects import Unmatched
from measures.reading.count.tables import SharedScale
from measures.reading.labels.spelling import BLANK, shortened
from measures.table import Table

_CORNER = 6  # categories


def subjects(tables: Sequence[Table]) -> str:
    """How many subjects the tables hold, counting each once however many waves they were in."""
    if tables[0].n is None:
        return "proportions"
    if tables[0].item:
        items = Questionnaire(tuple(tables)).items.values()
        sizes = [sum(table.n or 0 for table in own.values()) for own in items]
        least, most = count(min(sizes)), count(max(sizes))
        return f"{least} subjects" if least == most else f"{least} to {most} subjects"
    return f"{count(sum(unit[0].n or 0 for unit in Study(tuple(tables)).units))} subjects"


def summary(tables: Sequence[Table]) -> str:
    """What was read, in a sentence or two: subjects, groups, variables and categories."""
    first = tables[0]
    if first.item:
        return _questionnaire(Questionnaire(tuple(tables)))
    units = Study(tuple(tables)).units
    size = subjects(tables).capitalize()
    if first.survey:
        size += f" (effective size {sum(x[0].effective_n or 0 for x in units):,.0f})"
    if len(units) > 1:
        size += f" in {len(units)} groups"
    sides = zip(("rows", "columns"), Words(first).variables, Words(first).named, strict=True)
    named = [f"{side} are {name}" for side, name, known in sides if known]
    if len(steps := units[0]) > 1:
        named = [
            f"{len(steps) + 1} waves, from {quoted(first.row_name)} "
            f"to {quoted(steps[-1].column_name)}"
        ]
    kind = f"{first.size} {'ordered' if first.ordered else 'nominal'} categories"
    return f"{size}; {', '.join(named)}. {kind}." if named else f"{size}; {kind}."


def _questionnaire(whole: Questionnaire) -> str:
    number, words = len(whole.questions), ItemWords(whole.tables)
    groups = f" in {len(whole.groups)} groups" if len(whole.groups) > 1 else ""
    first, second = map(quoted, words.titles)
    text = f"{number} question{'s' if number > 1 else ''}, from {first} to {second}"
    text += f"; {subjects(whole.tables)}{groups} answered each both times."
    nominal = [whole.name_of(x) for x in whole.tables if not x.ordered and x.size > 2]
    if nominal:
        text += f" Without an order, there is no net change for {some_named(nominal)}."
    return text


def corner(table: Table) -> Sheet:
    """Enough of a table to recognise it by."""
    labels, more = table.labels[:_CORNER], table.size > _CORNER
    rows = ((label, *row[:_CORNER]) for label, row in zip(labels, table.counts, strict=False))
    caption = f"The first {_CORNER} of {table.size} categories." if more else ""
    return sheet(table.name, [(" ", None), *((label, count) for label in labels)], rows, caption)


def answers_sheet(scale: SharedScale, values: Sequence[str]) -> Sheet:
    """List each value with its counts and, if any is not taken as it stands, what becomes of it."""
    answers, same = scale.answers, scale.chosen.same
    counts = {**answers.counts, "": answers.blanks}
    missing = {*scale.missing.labels, *{""} - same.keys()}
    fates = {x: "no answer" if x in missing else same.get(x, "") for x in values}
    columns = [("Answer", None), *((shortened(wave, 30), count) for wave in answers.waves)]
    if not any(fates.values()):
        return sheet("The answers", columns, ((x, *counts[x]) for x in values))
    rows = ((x or BLANK, *counts[x], fates[x]) for x in values)
    return sheet("The answers", [*columns, ("Read as", None)], rows)


def unmatched_sheet(sides: Sequence[Unmatched]) -> Sheet:
    only = "Only at" if len(sides) == 2 else "At"
    columns = [(f"{only} {quoted(side.occasion)}: {side.number:,}", None) for side in sides]
    return sheet("Unmatched ids", columns, zip_longest(*(side.ids for side in sides), fillvalue=""))
