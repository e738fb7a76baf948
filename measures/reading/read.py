"""The reader's public functions, and its one driver: open, guess what is open, count, check."""

from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, Unpack

import pandas as pd

from measures.errors import TableError
from measures.reading import checks, limits, recipe
from measures.reading.count import subjects, tables
from measures.reading.count.answers import Answers, no_answer
from measures.reading.count.crosstab.grid import Crosstab
from measures.reading.count.rows import load_rows
from measures.reading.count.sample import Sample
from measures.reading.count.scores import banding, marking, names, sums
from measures.reading.count.scores.points import points_on
from measures.reading.count.tables import CategoryOrder, SharedScale
from measures.reading.count.tally import Tally, answers_to, tally_of
from measures.reading.formats.columns import Form
from measures.reading.formats.headers import column_names, forms_of
from measures.reading.formats.parts import FilePart, Parts
from measures.reading.formats.sheets import TextSheet
from measures.reading.formats.sources import OpenFile, Sources, one_an_occasion, open_files
from measures.reading.guess import settling
from measures.reading.keywords import (
    SCALE_OPTIONS,
    ReadOptions,
    options_of,
    parse,
    plain,
    showing_options,
)
from measures.reading.labels.spelling import key, quoted, shortened
from measures.reading.plan import ROLES, Item, Plan, bind, left_over
from measures.reading.questions import MOST_CHOICES, PAIRED, Assumption, Choice, Question, error_in
from measures.reading.reading import Candidate, Reading
from measures.table import Table
from measures.table.sample import token_of

_MOST_TRIED = 2 * MOST_CHOICES
_MOST_SHEETS_COMPARED = 8  # each is opened in a child process of its own
_NAME_THE_ITEMS = (
    "Name the items yourself, with the columns of each. If each occasion has a row of its own, "
    "choose the subject and the occasion."
)


@showing_options
def read(source: Sources, **options: Unpack[ReadOptions]) -> Reading:
    """Read for a preview. Bad input is reported in ``problem``, not raised.

    Parameters
    ----------
    source : path, str, bytes, file, DataFrame, list or mapping
        As for ``read_table``.
    **options
        See ``ReadOptions``.

    Returns
    -------
    Reading
        The ``tables`` and what was chosen, or else the ``problem``. If that is a doubt, each of
        the ``candidates`` has the options that would settle it.

    Examples
    --------
    >>> from measures.reading import read
    >>> reading = read(",No,Yes\\nNo,20,7\\nYes,4,15")
    >>> reading.layout, reading.problem
    ('counts', None)
    >>> read(",No,Yes\\nNo,20,-7\\nYes,4,15").problem
    'The cell in row “No”, column “Yes” holds “-7”, but a count cannot be negative. Correct it.\'
    """
    try:
        plan = parse(options)
        files = open_files(source, plan.filename)
    except TableError as error:
        return Reading(problem=str(error))
    return with_candidates(files, plan).reading


@showing_options
def read_tables(source: Sources, **options: Unpack[ReadOptions]) -> list[Table]:
    """Read one table for each ``group``, each step between ``waves``, or each of the ``items``.

    Parameters
    ----------
    source : path, str, bytes, file, DataFrame, list or mapping
        As for ``read_table``.
    **options
        See ``ReadOptions``.

    Returns
    -------
    list of Table
        Groups and waves have the same categories, and so have the items of one scale. Items come
        in the file's order.

    Raises
    ------
    TableError
        As for ``read_table``.

    Examples
    --------
    >>> from measures import read_tables
    >>> cells = '''arm,pre,post,n
    ... Drug,No,No,8
    ... Drug,No,Yes,9
    ... Drug,Yes,Yes,5
    ... Placebo,No,No,14
    ... Placebo,Yes,No,2
    ... Placebo,Yes,Yes,4'''
    >>> [(table.name, table.n) for table in read_tables(cells, weight="n", group="arm")]
    [('Drug', 22), ('Placebo', 20)]
    """
    reading = read(source, **options)
    if reading.problem is not None:
        raise TableError(reading.problem)
    return list(reading.tables)


@showing_options
def read_table(source: Sources, **options: Unpack[ReadOptions]) -> Table:
    """Read the table in a file or in pasted text, with each decision made in its notes.

    The reader works out what it is not told, and refuses where the evidence is not clear.
    docs/reading.md describes the layouts and formats.

    Parameters
    ----------
    source : path, str, bytes, file, DataFrame, list or mapping
        A str that holds a line break is pasted text. Only a Path, or a str without one, is ever
        opened as a file. A list of sources, or a mapping from names to sources, holds one for each
        occasion.
    **options
        See ``ReadOptions``.

    Returns
    -------
    Table
        If it was counted from rows, its ``account`` says where every row went.

    Raises
    ------
    TableError
        If the data cannot be read, can be read in several ways, or make several tables; or if an
        option is unknown or at fault. The message names the cause and the remedy.

    See Also
    --------
    read_tables : For groups, waves and questionnaires.

    Examples
    --------
    >>> from measures import read_table
    >>> read_table(",No,Yes\\nNo,20,7\\nYes,4,15").counts.tolist()
    [[20.0, 7.0], [4.0, 15.0]]
    >>> subjects = "id,pre,post\\n1,No,Yes\\n2,No,No\\n3,Yes,Yes\\n4,No,Yes\\n5,Yes,"
    >>> table = read_table(subjects, rows="pre", columns="post")
    >>> table.counts.tolist(), table.account.drop_out.lost
    ([[1.0, 2.0], [0.0, 1.0]], 1.0)
    """
    tables = read_tables(source, **options)
    if len(tables) > 1 and tables[0].item:
        raise TableError("A questionnaire makes a table for each item. Use read_tables.")
    if len(tables) > 1 and options.get("group") is None:
        raise TableError("Waves make several tables, one for each step. Use read_tables.")
    if len(tables) > 1:
        raise TableError(
            f"The column “{options['group']}” makes {len(tables)} groups. Use read_tables to get "
            "one table a group, or leave the group out to pool them."
        )
    return tables[0]


@showing_options
def unmatched_ids(source: Sources, **options: Unpack[ReadOptions]) -> pd.DataFrame:
    """List the ids that some occasion lacks.

    Two that are one subject can then be paired with ``same_subject={"mistyped": "meant"}``.

    Parameters
    ----------
    source : path, str, bytes, file, DataFrame, list or mapping
        As for ``read_table``.
    **options
        See ``ReadOptions``.

    Returns
    -------
    DataFrame
        A column for each occasion, with up to a thousand of its ids.

    Raises
    ------
    TableError
        If the data cannot be read, or each row holds a whole pair.

    Examples
    --------
    >>> from measures.reading import unmatched_ids
    >>> forms = {
    ...     "Before": "id,Q1\\nAK10,No\\nBL22,No\\nCM31,Yes",
    ...     "After": "id,Q1\\nAK1O,Yes\\nBL22,Yes\\nCM31,Yes",
    ... }
    >>> unmatched_ids(forms, subject="id", answer="Q1").to_dict("list")
    {'Before': ['AK10'], 'After': ['AK1O']}
    """
    plan = parse(options)
    attempt = Attempt(open_files(source, plan.filename), plan)
    if not (lists := attempt.unmatched()):
        problem = attempt.reading.problem
        raise TableError(problem or "Each row holds a whole pair, so there are no ids to match.")
    return pd.DataFrame({x.occasion: pd.Series(x.ids, dtype="str") for x in lists})


def with_candidates(files: Sequence[OpenFile], plan: Plan) -> "Attempt":
    """Make an attempt and, if it ends in a question, find what each answer would lead to."""
    first, stated = Attempt(files, plan), options_of(plan)
    tried: list[tuple[Choice, Attempt]] = []
    fault = None  # of the likeliest guess: it says more than a doubt does
    for choice in first.choices[:_MOST_TRIED]:
        with suppress(TableError):  # the choice may not go with the user's options
            outcome = Attempt(files, parse({**stated, **choice.options}))
            if outcome.reading.tables or outcome.reading.question:
                tried.append((choice, outcome))
            elif "layout" in choice.options and choice is first.choices[0]:
                fault = outcome.reading.problem
        if len(tried) == MOST_CHOICES:
            break
    if _encoding_is_immaterial(first.choices, [outcome.reading for _, outcome in tried]):
        return tried[0][1]
    candidates = tuple(_candidate(choice, outcome.reading) for choice, outcome in tried)
    if fault and first.source is None and not any(x.sensible or x.question for x in candidates):
        first.reading = replace(first.reading, problem=fault, question=None)
    first.reading = replace(first.reading, candidates=candidates)
    return first


def _candidate(choice: Choice, outcome: Reading) -> Candidate:
    against = (f"Against: {doubt}." for doubt in outcome.doubts)
    reasons = tuple(dict.fromkeys([*choice.reasons, *against]))
    return Candidate(choice.title, choice.options, reasons, outcome.tables, outcome.question)


def _encoding_is_immaterial(choices: Sequence[Choice], outcomes: Sequence[Reading]) -> bool:
    """Tell whether a doubt about the encoding concerns only columns that are not used."""
    if len(choices) < 2 or "encoding" not in choices[0].options:
        return False
    tables = [tuple(table.replace(account=None) for table in x.tables) for x in outcomes]
    return len(tables) == len(choices[:MOST_CHOICES]) and all(tables) and len(set(tables)) == 1


def _with_items(scales: Sequence[SharedScale], kept: Container[str]) -> list[SharedScale]:
    """Narrow the scales to some items, by their names."""
    narrowed = (x._replace(items=[item for item in x.items if item.name in kept]) for x in scales)
    return [scale for scale in narrowed if scale.items]


class Attempt:
    """One pass from files to a ``reading``. After a fault or a question, it holds what was learnt.

    ``choices`` would settle a question. Unlike the reading, it holds subjects' rows.
    """

    def __init__(self, files: Sequence[OpenFile], stated: Plan) -> None:
        self.files, self.plan = files, stated
        self.parts: Parts = ()
        self.source: Sample | Crosstab | None = None
        self.scales: list[SharedScale] = []
        self._counted: list[SharedScale] = []  # the same, but with marks for keyed items' answers
        self.choices: Sequence[Choice] = ()
        self._faults: list[TableError] = []  # those for which items were left out
        try:
            self._open()
            self._guess()
            self.reading = self._checked(self._count())
        except TableError as error:
            self.reading = self._stopped_by(error, stated)

    @property
    def forms(self) -> list[Form]:
        return forms_of(self.parts, self.plan.header, self.plan.decimal)

    def unmatched(self) -> list[subjects.Unmatched]:
        """List the ids that lack an occasion, if rows were matched."""
        with suppress(TableError):  # the reading reports it
            if isinstance(self.source, Sample) and self.plan.used_items:
                return subjects.unmatched(self.source)
        return []

    def items_on_offer(self) -> int:
        return settling.items_on_offer(self.parts, self.plan)

    def _open(self) -> None:
        """Open the files. Of one workbook, take the first sheet with data, or the only one."""
        plan, (file, *more) = self.plan, self.files
        sheets = plan.sheet or (None,)
        if more or len(sheets) > 1:
            each = sheets * len(self.files) if len(sheets) == 1 else sheets
            self.parts = one_an_occasion(self.files, list(map(plan.format, each)))
            return
        parts = file.parts(plan.format(sheets[0]))
        self.parts = [(file.name, first := next(parts))]
        if plan.sheet or len(first.sheets) < 2 or self._holds_data(first):
            return
        holders = list(filter(self._holds_data, parts))
        if len(holders) > 1 and not plan.questionnaire:
            raise Question(
                f"No table was found on the sheet “{first.sheet}”, but you can choose another.",
                (Choice(f"The sheet “{x.sheet}”", {"sheet": x.sheet}) for x in holders),
            )
        self.parts = [(file.name, holders[0] if holders else first)]

    def _holds_data(self, part: FilePart) -> bool:
        plan, title = self.plan, self.files[0].name
        if not plan.is_complete:
            return settling.holds_data(title, part, plan)
        with suppress(TableError):
            if plan.shape != "counts":
                bind(plan, forms_of([(title, part)], plan.header, plan.decimal))
            return True
        return False

    def _guess(self) -> None:
        """Complete the plan. One that is stated in full goes nowhere near ``guess/``."""
        if self.plan.questionnaire and (self.plan.waves or self.plan.layout == "counts"):
            raise TableError(
                "The items of a questionnaire are read from subjects’ rows, at two occasions. "
                "Choose two occasions, or read one question at a time."
            )
        if len(self.parts) > 1 or not self.plan.allows("counts"):
            self.plan = bind(self.plan, self.forms)
        if not self.plan.is_complete:
            for plan in settling.settle(self.parts, self.plan):
                self.plan = plan
            if self.plan.shape != "counts":
                self.plan = bind(self.plan, self.forms)
        if self.plan.questionnaire:
            self._require_an_item()
            limits.check_items(len(self.plan.used_items))
        if self.plan.bands or self.plan.key or self.plan.sums:
            self.plan = names.bind_scores(self.plan)

    def _count(self) -> dict[str, Tally]:
        """Tally each item, by its name, scale by scale."""
        if self.plan.shape == "counts":
            return {"": self._count_crosstab()}
        sample = self._sample()
        answers, banded = {}, {}
        for item in self.plan.used_items:
            with self._for_item(item):
                if bands := self.plan.bands_for(item.name):
                    banded[item.name] = banding.cut_into_bands(item, sample, bands)
                    answers[item.name] = banded[item.name].answers
                else:
                    answers[item.name] = answers_to(item, sample)
        self.scales = self._scales(sample, answers, banded)
        tables.refuse_unknown_labels(self.scales)
        checks.check_rows(sample)
        tallies: dict[str, Tally] = {}
        counted = marking.mark(sample, self.scales) if self.plan.key else self.scales
        for scale in counted:
            with self._for_scale(scale):
                tallies |= self._count_scale(scale, sample)
        self._require_an_item()
        if self.plan.bands or self.plan.key or self.plan.sums:
            names.require_named_items(self.plan)
        self.scales, self._counted = (_with_items(x, tallies) for x in (self.scales, counted))
        return tallies

    def _count_crosstab(self) -> Tally:
        if isinstance(sheet := self.parts[0][1].data, TableError):
            raise sheet
        self.source = crosstab = Crosstab.of(sheet, self.plan)
        answers, item = crosstab.answers(), Item("")
        self.scales = [SharedScale([item], answers, self.plan.scale, crosstab.missing(answers))]
        self._counted = self.scales
        tables.refuse_unknown_labels(self.scales)
        return self._on_scale(crosstab.tally(self.plan.scale)[0], self.scales[0], item)

    def _sample(self) -> Sample:
        """Load the rows and match their ids, once for all the items."""
        plan, forms = self.plan, self.forms
        further = checks.columns_to_check(forms[0].records, plan) if len(forms) == 1 else []
        self.source = sample = Sample.of(load_rows(forms, plan, further), plan)
        if plan.shape != "long":
            return sample
        first = sample.of_item(plan.used_items[0])
        self.plan = replace(plan, occasions=tuple(first.occasions.labels))
        compared = first.compared_occasions
        if plan.waves:
            self.plan = replace(self.plan, waves=tuple(compared))
        else:
            sides: dict[str, Any] = {"rows": compared[0], "columns": compared[1]}
            self.plan = replace(self.plan.decided("declared", **sides), **sides)
        sample.plan = self.plan
        return sample

    def _scales(
        self, sample: Sample, answers: dict[str, Answers], banded: dict[str, SharedScale]
    ) -> list[SharedScale]:
        plan = self.plan
        if banded and not plan.questionnaire:
            return [banded[""]]
        if not plan.questionnaire:
            missing = no_answer(answers[""], plan.scale)
            return [SharedScale(plan.items, answers[""], plan.scale, missing)]
        named = [x for first, own in plan.scales.items() for x in (first, *own.get("items", ()))]
        known = [item.name for item in plan.items]
        # A choice for one of the file's items that is not read does no harm.
        columns = key(" ".join(self._column_names())) if plan.questionnaire != "all" else ""
        for name in (x for x in (*named, *plan.reversed_items) if x not in known):
            if key(name) not in columns:
                items = quoted((item.name for item in plan.used_items), 20) or "none"
                raise TableError(f"There is no item {quoted([name])}. The items are {items}.")
        self.plan = checks.review_items(plan, sample, answers)
        self._require_an_item()
        used = {item.name: item for item in self.plan.used_items}
        own = [scale._replace(items=[used[x]]) for x, scale in banded.items() if x in used]
        others = self.plan.leaving_out(dict.fromkeys(banded, ""))
        return [*tables.shared_scales(others, answers), *own]

    def _count_scale(self, scale: SharedScale, sample: Sample) -> dict[str, Tally]:
        if scale.missing.question:
            raise scale.missing.question
        tallies = {}
        for item in scale.items:
            with self._for_item(item):
                tally = tally_of(item, sample, scale.chosen, scale.missing)
                tallies[item.name] = self._on_scale(tally, scale, item)
            if self.plan.questionnaire and item.name in tallies:
                limits.check_items(
                    len(self.plan.used_items) + len(self.plan.sums), len(tally.counts)
                )
        if scale.labels:
            return tallies
        why = tallies and checks.not_a_scale(self.plan, [*tallies.values()], len(self.scales) == 1)
        if why:
            self.plan = self.plan.leaving_out(dict.fromkeys(tallies, why))
        return {} if why else tallies

    def _on_scale(self, tally: Tally, scale: SharedScale, item: Item) -> Tally:
        """Swap and rename as the plan says, then ask about what speaks against the table."""
        if self.plan.is_guessed and not self.plan.questionnaire and self.source:
            self._ask_about(checks.doubt_about(self.source, tally))
        tally = tables.renamed(tables.swapped(tally) if self.plan.swap else tally, scale)
        # On a scale that others share, an item's sides may well lack some of its categories.
        if not self.plan.questionnaire or item.remark:
            checks.check_sides(tally, scale)
        return tally

    def _ask_about(self, doubt: checks.Doubt | None) -> None:
        """Make a question of a doubt about a guess. The user can still insist."""
        if doubt is None:
            return
        options = {k: x for k, x in options_of(self.plan).items() if k in ("layout", *ROLES)}
        steps, text = recipe.steps_of(self.plan), f"{doubt.text[0].upper()}{doubt.text[1:]}."
        title = ": ".join(filter(None, (steps.shape.capitalize(), steps.columns)))
        insisting = Choice(title, options, (f"Against: {doubt.text}.",))
        raise Question(text if doubt.choices else f"{text} {PAIRED}", [*doubt.choices, insisting])

    @contextmanager
    def _for_item(self, item: Item) -> Iterator[None]:
        """Leave out a guessed item that has a fault. Otherwise the fault names its item."""
        try:
            yield
        except TableError as error:
            if not self.plan.questionnaire:
                raise
            if isinstance(error, Question) or self.plan.questionnaire != "all":
                raise error_in(item.name, error) from None
            self.plan = self.plan.leaving_out({item.name: str(error)})
            self._faults.append(error)

    @contextmanager
    def _for_scale(self, scale: SharedScale) -> Iterator[None]:
        try:
            yield
        except Question as question:
            choices = (self._scale_choice(choice, scale) for choice in question.choices)
            raise Question(question.doubt, choices) from None

    def _scale_choice(self, choice: Choice, scale: SharedScale) -> Choice:
        """Make a choice about answers hold for one scale of several: 9 may be a step of another."""
        earlier = plain(self.plan.scales)
        if not choice.options.keys() <= set(SCALE_OPTIONS) or not (self.scales[1:] or earlier):
            return choice
        own = dict(earlier.get(scale.key, {}))
        own.pop("order", None)  # it lists the old categories
        own |= choice.options
        title = f"{choice.title}, on the scale of {quoted([scale.key])}"
        return Choice(title, {"scales": {**earlier, scale.key: own}})

    def _require_an_item(self) -> None:
        plan = self.plan
        if plan.used_items:
            return
        if plan.questionnaire != "all":
            raise TableError("No item is chosen. Choose at least one.")
        if self._faults and len(self._faults) == len(plan.items):
            raise self._faults[0]
        if plan.items:
            why = recipe.left_out_notes(plan)[0]
            raise TableError(f"No item could be read. {why} {_NAME_THE_ITEMS}")
        raise TableError(
            "No question was found that was asked twice. Its columns would have names such as "
            f"“plan_pre” and “plan_post”, or one name in two files. {_NAME_THE_ITEMS}"
        )

    def _checked(self, tallies: dict[str, Tally]) -> Reading:
        """Build the tables, with what the checks have to say of them."""
        plan, learnt, first = self.plan, self._learnt(), next(iter(tallies.values()))
        source = self.source
        assert source is not None
        source.plan = plan  # which has learnt what items there are
        remarks = checks.remarks_on(source, first, self._counted[0])
        doubts = tuple(dict.fromkeys([*plan.doubts, *remarks.doubts]))
        notes = [*learnt.notes, *(f"Check this reading: {doubt}." for doubt in doubts)]
        if learnt.sheet and len(learnt.sheets) > 1:
            notes.insert(0, f"Read the sheet “{learnt.sheet}”, one of {len(learnt.sheets)}.")
        if plan.questionnaire == "all":
            notes += recipe.left_out_notes(plan, left_over(plan, self.forms))
        told = list(notes)
        if isinstance(source, Sample):
            notes += [*source.rows.notes, *recipe.source_notes(plan, learnt.column_names)]
        orders = [self._order(scale, tallies) for scale in self._counted]
        added, on_points = self._sums(orders)
        tallies = {
            name: replace(tally, notes=(*notes, *tally.notes, *remarks.notes))
            for name, tally in (tallies | {x.item.name: x.tally for x in added}).items()
        }
        built = self._tables(tallies, orders, added)
        headings = (*learnt.column_names, *learnt.sheets)
        storable = recipe.Storable.of(plan, headings, list(tallies.values()), built)
        assumptions = [
            assumption._replace(change=self._scale_choice(assumption.change, scale))
            for scale, order in zip(self._counted, orders, strict=True)
            for assumption in (*scale.missing.assumptions, *order.assumptions)
        ]
        # Keyed items, and sums, share the questions about their scales.
        assumptions = [*{x.change.title: x for x in (*assumptions, *on_points)}.values()]
        assumptions = [*self.parts[0][1].assumptions, *assumptions, *remarks.assumptions]
        if not plan.questionnaire:
            told = list(dict.fromkeys(note for table in built for note in table.notes))
        return replace(
            learnt,
            tables=storable.tables(built, len(self.files)),
            order_guessed=any(order.guessed for order in orders),
            notes=tuple(told),
            offers=(*(x.change for x in assumptions), *remarks.offers),
            assumptions=tuple(assumptions),
            weight_kind=first.weight_kind,
            doubts=doubts,
            private_filters=storable.private_filters,
        )

    def _order(self, scale: SharedScale, tallies: dict[str, Tally]) -> CategoryOrder:
        try:
            return tables.category_order(scale, [tallies[item.name] for item in scale.items])
        except TableError as error:
            raise (error_in(scale.key, error) if scale.key else error) from None

    def _sums(self, orders: Sequence[CategoryOrder]) -> tuple[list[sums.Sum], list[Assumption]]:
        """Add up each sum, and list the guesses about what its answers count."""
        added, assumptions = [], []
        for name, listed in self.plan.sums.items():
            assert isinstance(self.source, Sample)
            wanted = listed or [item.name for item in self.plan.used_items]
            parts: dict[str, sums.Part] = {}
            try:
                for scale, order in zip(self._counted, orders, strict=True):
                    if items := [item for item in scale.items if item.name in wanted]:
                        with self._for_scale(scale):
                            points = points_on(scale._replace(items=items), order)
                        parts |= {x.name: sums.Part(x, scale, points) for x in items}
                        assumptions += [
                            x._replace(change=self._scale_choice(x.change, scale))
                            for x in points.assumptions
                        ]
                added.append(sums.add_up(name, [parts[x] for x in wanted], self.source))
            except TableError as error:
                raise error_in(name, error) from None
        return added, assumptions

    def _tables(
        self, tallies: dict[str, Tally], orders: Sequence[CategoryOrder], added: Sequence[sums.Sum]
    ) -> list[Table]:
        plan, scales = self.plan, self._counted
        if not plan.questionnaire:
            name = self.files[0].name if len(self.files) == 1 else shortened(plan.answer[0], 80)
            built = tables.build_tables(tallies[""], orders[0], scales[0], plan, name or "Table")
            if plan.bands and plan.shape == "counts":
                return [table.band(plan.bands[""].as_option) for table in built]
            return built
        study = self.study
        # It is made from no count, since it stays with the other items when one is removed.
        tokens = study, token_of(study, *((name, x.groups) for name, x in tallies.items()))
        places = {item.name: k for k, scale in enumerate(scales) for item in scale.items}
        built = []
        for item in plan.used_items:
            order, scale = orders[places[item.name]], scales[places[item.name]]
            built += tables.item_tables(item, tallies[item.name], order, scale, plan, tokens)
        for one in added:
            tally = tallies[one.item.name]
            order = tables.category_order(one.scale, [tally])
            built += one.describe(
                tables.item_tables(one.item, tally, order, one.scale, plan, tokens)
            )
        return built

    @property
    def study(self) -> str:
        """Give a token that is the same for any reading of these files and tells nothing more."""
        names_and_lengths: list[object] = []
        for k in self.plan.compared if len(self.parts) > 1 else [0]:
            records = self.forms[k].records
            (first,) = records.load(records.names[:1]).values()
            names_and_lengths += [records.names, len(first.codes)]
        return token_of(*names_and_lengths)

    def _learnt(self) -> Reading:
        """Return what is known of the files and decided about them, with no tables."""
        if not self.parts:
            return Reading()
        plan, first, several = self.plan, self.parts[0][1], len(self.parts) > 1
        decided: dict[str, Any] = {k: x for k, x in options_of(plan).items() if k in ROLES and x}
        return Reading(
            layout="occasions" if several else plan.layout,
            sheets=first.sheets,
            sheet=None if several else first.sheet,
            column_names=self._column_names(),
            encoding=first.encoding,
            delimiter=first.delimiter,
            occasions=tuple(title for title, _ in self.parts) if several else plan.occasions,
            notes=tuple(dict.fromkeys(note for _, part in self.parts for note in part.notes)),
            **{role: x for role, x in decided.items() if role not in ("strata", "cluster")},
        )

    def _column_names(self) -> tuple[str, ...]:
        with suppress(TableError):
            if self.plan.shape != "counts":
                return tuple(dict.fromkeys(x for form in self.forms for x in form.records.names))
        with suppress(TableError):
            if isinstance(sheet := self.parts[0][1].data, TextSheet):
                return column_names(sheet, self.plan.header)
        return ()

    def _stopped_by(self, error: TableError, stated: Plan) -> Reading:
        learnt, problem = self._learnt(), str(error)
        other_sheets = len(learnt.sheets) > 1 and learnt.sheet and not stated.sheet
        if isinstance(error, Question):
            self.choices = error.choices
            maybe_counts = any("as_counts" in choice.options for choice in error.choices)
            learnt = replace(learnt, question=error.doubt, maybe_counts=maybe_counts)
        elif other_sheets:
            problem += f" This is the sheet “{learnt.sheet}”; you can choose another, or several."
        if other_sheets and not stated.roles and len(learnt.sheets) <= _MOST_SHEETS_COMPARED:
            sheets = self.files[0].parts(stated.format(None))
            self.choices = [*self.choices, *settling.alike_sheets(sheets, stated)]
        return replace(learnt, problem=problem)
