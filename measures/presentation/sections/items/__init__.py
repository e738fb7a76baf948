"""A whole questionnaire: which items moved, in a sentence, a picture and a table.

The view holds all of its tables. ``audience`` says whose answers to show: see ``Questionnaire``.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from measures.presentation.blocks import Aside, Block, Blocks, Heading, Sheet, Switch, Text, id_of
from measures.presentation.charts import Chart
from measures.presentation.results.questionnaire import COMPARED, Questionnaire
from measures.presentation.results.view import View, joint
from measures.presentation.sections.items import pictures, sheets, statistics, sums
from measures.presentation.sections.items.account import account_sheets
from measures.presentation.sections.items.code import code
from measures.presentation.sentences import items as sentences
from measures.presentation.sentences import scoring
from measures.presentation.verdicts import items as verdicts
from measures.presentation.wording.items import CAVEATS, ItemWords
from measures.studies.items import is_sum
from measures.table import Table

ON_ONE_SCREEN = 25
"""Past so many items the picture is long, and nothing that matters should wait under it."""
QUESTION_BY_QUESTION = "Question by question"
FOR_A_REVIEWER = "Means, medians and their tests"
_PICTURES = (("ranked", "Who moved"), ("answers", "The answers before and after"))
_RATERS_PICTURES = (("ranked", "Agreement"), ("answers", "Each rater’s ratings"))


def question(whole: Questionnaire, audience: str) -> str:
    if whole.by_raters:
        return "Where do the raters agree?"
    return "Where did the groups differ?" if audience == COMPARED else "Which questions moved?"


@joint
def summary(view: View, audience: str, picture: str) -> Blocks:
    """Answer for the sums, if there are any, and then for the questions."""
    whole = Questionnaire(view.tables)
    of_sums, told = sums_summary(view, audience), story(view, audience)
    yield (of_sums or told)[0]
    for caveat in CAVEATS:
        if any(caveat in table.notes for table in view.tables):
            yield Text(caveat, "note")
    yield from of_sums[1:]
    if not told:
        return
    if of_sums:
        yield Heading(QUESTION_BY_QUESTION)
        yield replace(told[0], role="plain")
    long = len(whole.questions) > ON_ONE_SCREEN
    if long:
        yield from told[1:]
    if audience != COMPARED:
        ways = _RATERS_PICTURES if whole.by_raters else _PICTURES
        yield Switch("Picture", "items_picture", ways)
    yield from charts(view, audience, picture)
    if not long:
        yield from told[1:]


def in_two(blocks: Sequence[Block]) -> tuple[Sequence[Block], Sequence[Block]]:
    """Split a summary into the part on the sums, which ends in their table, and the rest."""
    end = next((k + 1 for k, block in enumerate(blocks) if id_of(block) == sums.SHEET), 0)
    return blocks[:end], blocks[end:]


def sums_summary(view: View, audience: str) -> list[Block]:
    """Tell the sums, the answer first. It is empty if there are none."""
    told = sums.story(view, audience)
    if not told:
        return []
    return [*told, *scoring.against_sums(Questionnaire(view.tables)), *sums.sheets(view, audience)]


def story(view: View, audience: str) -> list[Text]:
    """Tell the questions, the answer first. It is empty if nothing but sums is left."""
    whole = Questionnaire(view.tables)
    asked = [table for table in each_table(whole, audience) if not is_sum(table)]
    if not asked:
        return []
    words = ItemWords([table for table in view.tables if not is_sum(table)])
    if audience == COMPARED:
        gaps = verdicts.differences(view.tables, view.level)
        told = [sentences.which_differed(gaps, whole.control), *sentences.about_differences(gaps)]
    elif whole.by_raters:
        rows = verdicts.moves(whole.of(audience), view.level, True)
        told = [sentences.where_raters_agree(rows), *sentences.about_raters(rows, words)]
    else:
        rows = verdicts.moves(whole.of(audience), view.level, False)
        told = [sentences.which_moved(rows, words), *sentences.about_moves(rows)]
    return [*told, *scoring.about_keys(asked), *sentences.about_scales(view.tables)]


def charts(view: View, audience: str, picture: str, most_rows: int | None = None) -> list[Chart]:
    """``most_rows`` cuts a long picture into pieces that fit a page."""
    whole = Questionnaire(view.tables)
    if audience == COMPARED:
        gaps = verdicts.differences(view.tables, view.level)
        return pictures.differences(gaps, whole, view.level, most_rows)
    rows = verdicts.moves(whole.of(audience), view.level, whole.by_raters)
    if picture == "answers":
        return pictures.answers([row.table for row in rows])
    return pictures.ranked(rows, view.level, most_rows)


@joint
def numbers(view: View, audience: str, measure: str, extras: tuple[str, ...] = ()) -> Blocks:
    """List the figures, with a papers' ``measure`` and any ``statistics.CHOICES`` as columns."""
    whole = Questionnaire(view.tables)
    yield from measure_findings(view, audience, measure)
    yield from tables_of(view, audience, measure, extras)
    # Groups side by side leave no room for more columns, and sums are in no table here.
    if audience == COMPARED:
        yield from statistics.sheets(FOR_A_REVIEWER, each_table(whole, audience), extras)
    else:
        added = list(filter(is_sum, whole.of(audience)))
        yield from statistics.sheets("The sums in more numbers", added, extras)
    if accounts := account_sheets(whole):
        first = next(table.account for table in view.tables if table.account)
        steps = (Text(step, "note") for step in first.steps)
        yield Aside(f"From {first.source} to these tables", (*accounts, *steps))
    yield code(view, audience, measure, extras)


def measure_findings(view: View, audience: str, measure: str) -> list[Text]:
    if not measure or audience == COMPARED:
        return []
    found = verdicts.splits(Questionnaire(view.tables).of(audience), view.level)
    return list(sentences.about_splits(found))


def tables_of(view: View, audience: str, measure: str, extras: Collection[str] = ()) -> list[Sheet]:
    """Make a table for each form of question, in the order of the pictures."""
    whole = Questionnaire(view.tables)
    if audience == COMPARED:
        gaps = verdicts.differences(view.tables, view.level)
        return sheets.differences(view, gaps, whole, measure)
    rows = verdicts.moves(whole.of(audience), view.level, whole.by_raters)
    return sheets.ranked(view, rows, measure, extras)


def each_table(whole: Questionnaire, audience: str) -> list[Table]:
    """List the tables in view, the sums first: each group's own, if the groups are compared."""
    tables = whole.tables if audience == COMPARED else whole.of(audience)
    return sorted(tables, key=is_sum, reverse=True)
