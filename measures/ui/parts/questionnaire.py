"""A questionnaire in the workspace: choosing what to see of it, opening an item, and going back."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from measures.definitions import MEASURES
from measures.presentation.markup import markdown
from measures.presentation.results.questionnaire import (
    COMPARED,
    Form,
    Questionnaire,
    form_of,
    item_of,
    questionnaires_in,
    turned,
)
from measures.presentation.results.study import may_be_a_trial
from measures.presentation.results.view import View
from measures.presentation.sections.items import each_table
from measures.presentation.sections.items.statistics import offered
from measures.presentation.sentences.scoring import doubts_about
from measures.presentation.sentences.verdict import among_questions
from measures.presentation.teaching import questionnaire as example
from measures.presentation.wording.items import is_turned, named, some_named, title_of
from measures.table import Table
from measures.ui.parts import studies
from measures.ui.session import state
from measures.ui.shared import controls, navigation
from measures.workspace import Workspace

# The Table page is the default one, and so has no address of its own.
_PAGES_OF_A_TABLE = (
    *("", "overview", "sweep", "regions", "leave-one-out", "quasi-symmetry"),
    *("compare", "models"),
)
_MOST_BUTTONS = 3


def current() -> Questionnaire | None:
    """The one that holds the current table, or else the latest."""
    workspace = state.workspace()
    return state.questionnaire_of(workspace.table) or next(
        reversed(questionnaires_in(workspace.own)), None
    )


def view(whole: Questionnaire, measure: str = "") -> View:
    """Only a measure needs λ and the choice of interval, so one result serves all of those."""
    now = state.settings()
    if not measure:
        return View(whole.tables, 0.0, now.level, "wald")
    interval = "calibrated" if now.calibrated else "wald"
    return View(whole.tables, now.lam, now.level, interval).for_measures(measure)


def _keys(workspace: Workspace, tables: Sequence[Table]) -> list[str]:
    keys = dict(zip(map(id, workspace.own), workspace.own_keys, strict=True))
    return [keys[id(table)] for table in tables]


def _show(whole: Questionnaire, name: str, groups: Sequence[str]) -> None:
    """An item's tables in these groups, or in all if it has none of them."""
    own = whole.items[name]
    tables = [own[group] for group in groups if group in own] or list(own.values())
    first, *others = _keys(state.workspace(), tables)
    state.change(lambda now: now.showing(first, others))


def open_item(name: str) -> None:
    whole = current()
    if whole is None or name not in whole.items:
        return
    audience = whole.audience(state.settings().audience)
    _show(whole, name, [whole.audiences[audience]] if audience.startswith("group") else [])
    navigation.go("compare" if audience == COMPARED else "overview")


def opener(whole: Questionnaire) -> None:
    """What a click on the picture does, for the keyboard, and for finding one among a hundred."""
    name = st.selectbox(
        "Open one question on the other pages, or click its row in the picture",
        list(whole.questions),
        None,
        key=f"open-item-{hash(tuple(whole.items))}",
        placeholder="Choose a question",
        filter_mode="contains",
        width=470,
    )
    if name is not None:
        open_item(name)


def sum_opener(whole: Questionnaire) -> None:
    """Offer the sums' own pages, since no row of the picture leads to them."""
    if len(whole.sums) > _MOST_BUTTONS:
        name = st.selectbox(
            "Open one sum on the other pages",
            list(whole.sums),
            None,
            key=f"open-sum-{hash(tuple(whole.sums))}",
            placeholder="Choose a sum",
            width=470,
        )
        if name is not None:
            open_item(name)
        return
    with st.container(horizontal=True):
        for k, name in enumerate(whole.sums):
            label = markdown(f"Open {named(name)} on the other pages")
            if st.button(label, f"open-sum-{k}", type="tertiary", icon=":material/arrow_forward:"):
                open_item(name)


def way_back(address: str) -> None:
    """Above the pages of one table, when that is an item."""
    workspace = state.workspace()
    whole = state.questionnaire_of(workspace.table) if address in _PAGES_OF_A_TABLE else None
    if whole is None:
        return
    item, name = item_of(workspace.table), whole.name_of(workspace.table)
    groups = [x.item.group for x in workspace.selected if x.item and x.item.name == item.name]
    with st.container(horizontal=True, vertical_alignment="center", key="way-back"):
        st.page_link(
            navigation.page("questions"),
            label=f"Back to all {len(whole.questions)} questions",
            icon=":material/arrow_back:",
        )
        controls.bound(
            st.selectbox,
            "Question",
            f"item-{hash(tuple(whole.items))}",
            name,
            lambda other: _show(whole, other, groups),
            options=list(whole.items),
            label_visibility="collapsed",
            filter_mode="contains",
            width=520,
        )
    if remarks := _remarks(workspace.table):
        st.caption(markdown(" ".join(remarks)))


def _remarks(table: Table) -> list[str]:
    item, said = item_of(table), []
    if item.text:
        said.append(f"The question was: {item.text}")
    if item.key:
        said.append(f"The right answer is {named(item.key)}.")
    if item.parts:
        said.append(f"It adds up {some_named(item.parts, 8)}.")
    if is_turned(table):
        said.append("It is worded in reverse, so its scale has been turned round.")
    said += doubts_about(table)
    judged = state.view(compare=False).among
    if judged.net or judged.gap:
        what = "its change" if judged.net else "the groups’ difference"
        said.append(f"Taken alone, {what} would be clear. {among_questions(judged.questions)}")
    return said


def _edit(whole: Questionnaire, change: Callable[[Table], Table]) -> None:
    held = set(map(id, whole.tables))
    state.change(
        lambda now: replace(now, own=tuple(change(x) if id(x) in held else x for x in now.own))
    )


def bar(whole: Questionnaire) -> str:
    """The choices above the answer. It returns whose answers to show."""
    audience, every = (
        whole.audience(state.settings().audience),
        questionnaires_in(state.workspace().own),
    )
    if len(every) < 2 and len(whole.audiences) < 2:
        return audience
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(every) > 1:
            _which_questionnaire(whole, every)
        if len(whole.audiences) > 1:
            controls.choice("Show", "audience", whole.audiences, width=230)
        if audience == COMPARED:
            _allocation(whole)
    return audience


def _which_questionnaire(whole: Questionnaire, every: Sequence[Questionnaire]) -> None:
    titles = [
        f"{k}: {title_of(list(one.questions or one.items))}" for k, one in enumerate(every, 1)
    ]
    controls.bound(
        st.selectbox,
        "Questionnaire",
        f"questionnaire-{hash(tuple(titles))}",
        every.index(whole),
        lambda k: _show(every[k], next(iter(every[k].items)), []),
        options=range(len(every)),
        format_func=titles.__getitem__,
        width=290,
    )


def _allocation(whole: Questionnaire) -> None:
    if may_be_a_trial(whole.tables):
        studies.ask_if_random(whole.tables)
    studies.ask_for_control(whole.tables, whole.groups, whole.control)


def measure(whole: Questionnaire) -> str:
    """One of the papers' measures to add as a column, or blank."""
    titles = {
        name: one.title
        for name, one in MEASURES.items()
        if any(one.suits(table) for table in whole.tables)
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = "Add one of the papers’ measures as a column"
        chosen = controls.choice(label, "items_measure", {"none": "None", **titles}, width=440)
        if chosen in titles and MEASURES[chosen].takes_lambda:
            controls.lam()
        controls.level()
    return chosen if chosen in titles else ""


def statistics(whole: Questionnaire, audience: str) -> tuple[str, ...]:
    """Offer the columns that a reviewer expects, and return those that are chosen."""
    titles = offered(each_table(whole, audience))
    if not titles:
        return ()
    chosen = st.pills(
        "Add the figures that a reviewer may ask for",
        list(titles),
        format_func=titles.__getitem__,
        selection_mode="multi",
        key=f"item-statistics-{'-'.join(titles)}",
        persist_state="session",
        wrap=True,
    )
    return tuple(name for name in titles if name in chosen)


def _may_be_turned(whole: Questionnaire) -> list[str]:
    """List the ratings that are in no sum. A sum cannot be added again without the file."""
    added = {part for table in whole.tables for part in item_of(table).parts}
    return [
        name
        for name, own in whole.questions.items()
        if all(form_of(x) is Form.RATED and item_of(x).name not in added for x in own.values())
    ]


def reverse_wording(whole: Questionnaire) -> None:
    options = _may_be_turned(whole)
    if not options:
        return

    def store(names: list[str]) -> None:
        def as_chosen(table: Table) -> Table:
            name = whole.name_of(table)
            differs = name in options and (name in names) != item_of(table).reversed
            return turned(table) if differs else table

        _edit(whole, as_chosen)

    marked = (whole.name_of(table) for table in whole.tables if item_of(table).reversed)
    in_a_sum = " One that is in a sum can be marked only when the file is read."
    controls.bound(
        st.multiselect,
        "Questions that are worded in reverse",
        f"reversed-{hash(tuple(options))}",
        [name for name in dict.fromkeys(marked) if name in options],
        store,
        options=options,
        placeholder="None",
        select_all=False,
        help="Such as “I avoid writing code” among statements of confidence. Their scale is turned "
        f"round, so that up means the same on every question.{in_a_sum if whole.sums else ''}",
        width=470,
    )


def report_button(whole: Questionnaire) -> None:
    """The Save page reports on what is in view, which may since have become another table."""
    if st.button("Take all of this away as a report", icon=":material/download:"):
        if state.questionnaire_of(state.workspace().table) is None:
            _show(whole, next(iter(whole.items)), [])
        navigation.go("save")


def example_button(label: str = "Open an example: a simulated course of 20 questions") -> None:
    if not st.button(label, icon=":material/list_alt:"):
        return
    token = item_of(example.tables()[0]).questionnaire
    every = questionnaires_in(state.workspace().own)
    if held := [one for one in every if item_of(one.tables[0]).questionnaire == token]:
        _show(held[0], next(iter(held[0].items)), [])
    else:
        state.change(lambda now: now.add(example.tables()))
    navigation.go("questions")


def offer() -> None:
    st.markdown(
        "This page is for many questions that the same people answered twice. Upload the file, or "
        "the form from before and the form from after, and choose to read all the questions."
    )
    navigation.link("import")
    example_button()
