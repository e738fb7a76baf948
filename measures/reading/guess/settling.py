"""From an open plan to a complete one, a step at a time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from measures.errors import TableError
from measures.reading.count.crosstab.locating import find_block
from measures.reading.count.rows import meets
from measures.reading.formats.columns import Form
from measures.reading.formats.headers import forms_of, records_of
from measures.reading.formats.parts import FilePart, Parts
from measures.reading.formats.sheets import FaultyTable, TextSheet
from measures.reading.guess import long, matched, questionnaire, wide
from measures.reading.guess.crosstab import BEYOND_DOUBT, guess_counts
from measures.reading.guess.profiles import FileProfile
from measures.reading.guess.ranking import ENOUGH, Guess, choose, leaders
from measures.reading.keywords import parse
from measures.reading.labels.spelling import key, quoted
from measures.reading.plan import Plan, bind
from measures.reading.questions import Choice, Question
from measures.reading.relations import association
from measures.table import MAX_CATEGORIES

_MOST_EXPLAINED = 100  # columns: of a wider file, an error does not say what is wrong with each


def settle(parts: Parts, plan: Plan) -> Iterator[Plan]:
    """Yield ever fuller plans, so that after a question or a fault the last holds what is known."""
    if plan.questionnaire:
        yield from _settle_items(forms_of(parts, plan.header, plan.decimal), plan)
    elif len(parts) == 1:
        yield from _follow(_guesses(parts, plan), plan)
    else:
        matching = matched.matching_of(forms_of(parts, plan.header, plan.decimal), plan)
        yield parse({"subject": matching.option}, plan, "guessed")
        yield from _follow(matched.guesses(matching, plan), plan)


def _follow(guesses: Sequence[Guess], plan: Plan) -> Iterator[Plan]:
    """Yield the plan with what all the leading guesses agree on, then with the one to follow."""
    close = leaders(guesses)
    options = close[0].options
    agreed = {x: options[x] for x in options if all(y.options.get(x) == options[x] for y in close)}
    yield parse(agreed, plan, "guessed")
    best = choose(guesses, close)
    yield replace(parse(best.options, plan, "guessed"), doubts=tuple(best.doubts))


def _guesses(parts: Parts, plan: Plan) -> list[Guess]:
    """List every shape's guesses for one file or sheet. There is at least one, or else an error."""
    sheet, as_table = parts[0][1].data, []
    if isinstance(sheet, TextSheet) and plan.allows("counts"):
        as_table = [guess_counts(block)] if (block := find_block(sheet, plan.header)) else []
    if as_table and as_table[0].points >= BEYOND_DOUBT:
        return as_table
    try:
        forms = forms_of(parts, plan.header, plan.decimal)
        return as_table + _guesses_of_rows(FileProfile.of(forms[0], bind(plan, forms)))
    except TableError:
        if as_table and as_table[0].points >= 0:
            return as_table
        raise


def _guesses_of_rows(file: FileProfile) -> list[Guess]:
    keys = long.row_keys(file)
    if guesses := wide.guesses(file, keys) + long.guesses(file, keys):
        return guesses
    if len(file.free) > _MOST_EXPLAINED:
        raise TableError(
            f"Among {len(file.rows.records.names):,} columns, only you can say which hold the two "
            "answers. Choose them as the rows and the columns."
        )
    unfit = [name for name in file.free if name not in file.variables]
    why = (
        " Not usable, as ids, continuous measurements, empty, or with more than "
        f"{MAX_CATEGORIES} categories: {quoted(unfit)}."
    )
    raise TableError(
        f"No two columns among {quoted(file.free, 8)} have the same categories. Paired data have "
        "the two answers of each pair side by side, or in two rows with a column for the subject "
        f"and one for the occasion.{why if unfit else ''} Choose the columns, or another layout."
    )


def _settle_items(forms: Sequence[Form], plan: Plan) -> Iterator[Plan]:
    plan = questionnaire.with_shape(forms, plan)
    if plan.shape == "wide" and not plan.item:
        plan = replace(plan, occasions=questionnaire.marks_in(forms[0].records, plan))
    yield plan
    if plan.questionnaire != "mapped":
        yield (plan := questionnaire.with_items(plan, questionnaire.find_items(forms, plan)))
    if not plan.used_items:
        return
    if plan.item:
        yield from _settle_by_first_item(forms[0], plan)
        return
    measure = partial(_association_in, forms[0]) if plan.shape == "wide" else None
    if plan.shape == "matched":
        matching = matched.matching_of(forms, plan)
        ids = {name for names in matching.names for name in names}
        # In a small class, the id may have passed for an item.
        items = (x for x in plan.items if plan.questionnaire != "all" or ids.isdisjoint(x.columns))
        plan = parse({"subject": matching.option}, replace(plan, items=tuple(items)), "guessed")
        yield plan
        options = {"layout": "occasions", "subject": matching.option}
        guess = Guess(f"Match the rows by {matching}", options, matching.evidence)
        plan = replace(plan, doubts=tuple(choose([guess], [guess]).doubts))
        measure = partial(matched.Matching.association, matching)
    if plan.questionnaire == "all":
        plan = plan.leaving_out(questionnaire.doubts_from_data(forms, plan, measure))
    yield plan


def _association_in(form: Form, first: str, second: str) -> float:
    return association(*form.records.load([first, second]).values())


def _settle_by_first_item(form: Form, plan: Plan) -> Iterator[Plan]:
    """Where the items lie one under another, the first one's rows show the shape of all."""
    name, single = plan.item or "", replace(plan, questionnaire=None, items=())
    file = FileProfile.of(form, single)
    own = meets(name, file.rows.whole[name], plan.used_items[0].columns)
    try:
        yield from _follow(_guesses_of_rows(replace(file, rows=file.rows.keeping(own, name))), plan)
    except Question as question:  # items compare two occasions
        two = (choice for choice in question.choices if "waves" not in choice.options)
        raise Question(question.doubt, two) from None


def holds_data(title: str, part: FilePart, plan: Plan) -> bool:
    """Tell whether a sheet has something that this plan could be completed for."""
    if plan.questionnaire:
        return bool(items_on_offer([(title, part)], plan))
    try:
        return max(guess.points for guess in _guesses([(title, part)], plan)) >= ENOUGH
    except FaultyTable:
        return True
    except TableError:
        return False


def items_on_offer(parts: Parts, plan: Plan) -> int:
    """Count the items that these files seem to hold, for a user who has not asked for them."""
    with suppress(TableError):
        forms = forms_of(parts[:2], plan.header, plan.decimal)
        plain = questionnaire.with_shape(forms, bind(Plan(questionnaire="all"), forms))
        if plain.shape == "wide":
            return len(questionnaire.families(forms[0].records, plain))
        return len(questionnaire.find_items(forms, plain))
    return 0


def alike_sheets(parts: Iterator[FilePart], plan: Plan) -> list[Choice]:
    """Offer to match the sheets that share most column names, as one for each occasion."""
    names = {}
    for part in parts:
        with suppress(TableError):
            if (records := records_of(part, plan.header, plan.decimal)).named:
                names[part.sheet or ""] = set(map(key, records.names))
    for own in names.values():
        alike = [sheet for sheet, x in names.items() if len(own & x) > max(1, len(own | x) / 2)]
        if len(alike) > 1:
            return [Choice(f"Match the sheets {quoted(alike)}", {"sheet": alike})]
    return []
