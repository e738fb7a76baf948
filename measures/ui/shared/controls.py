"""Widgets that show part of the workspace and write back to it."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from measures.datasets import describe_dataset, list_datasets, study_of
from measures.definitions import MEASURES
from measures.presentation.results.questionnaire import questionnaires_in
from measures.presentation.wording import level_text
from measures.presentation.wording.items import title_of
from measures.presentation.wording.pages import PAGE_HEADINGS
from measures.ui.session import state
from measures.workspace import Workspace
from measures.workspace.settings import RANGES
from measures.workspace.workspace import MAX_COMPARED

_LEVELS = (0.8, 0.9, 0.95, 0.99)


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    store: Callable[[Any], object],
    **options: Any,
) -> Any:
    """A widget that always shows ``value``, and hands what the user enters to ``store``.

    A browser that draws a widget anew shows its default, and the next click would store that. The
    server cannot tell when, so every run either sets the value or makes it the default.
    """
    if st.session_state.get(key) != value:
        st.session_state[key] = value
    else:
        options |= _as_default(widget, value, options)
    widget(label, key=key, on_change=lambda: store(st.session_state[key]), **options)
    return value


def _as_default(
    widget: Callable[..., Any], value: Any, options: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the argument that makes this value the widget's default."""
    if widget in (st.selectbox, st.radio):
        offered = list(options["options"])
        return {"index": offered.index(value) if value in offered else None}
    if widget in (st.multiselect, st.pills):
        return {"default": value}
    return {"value": value}


def setting(widget: Callable[..., Any], label: str, name: str, **options: Any) -> Any:
    if name in RANGES:
        options = dict(zip(("min_value", "max_value"), RANGES[name], strict=True)) | options
    value = getattr(state.settings(), name)
    return bound(
        widget, label, f"setting-{name}", value, lambda new: state.choose(**{name: new}), **options
    )


def choice(
    label: str,
    name: str,
    titles: Mapping[Any, str],
    widget: Any = None,
    reset: Mapping[str, Any] | None = None,
    **options: Any,
) -> Any:
    """A setting that is one of ``titles``; the first stands in for a value that is not on offer.

    A new choice also applies the settings in ``reset``.
    """
    value = getattr(state.settings(), name)
    return bound(
        widget or st.selectbox,
        label,
        f"setting-{name}",
        value if value in titles else next(iter(titles)),
        lambda new: state.choose(**{name: new}, **(reset or {})),
        options=list(titles),
        format_func=titles.get,
        **options,
    )


def tabs(
    label: str, name: str, titles: Mapping[str, str], reset: Mapping[str, Any] | None = None
) -> str:
    return choice(
        label, name, titles, st.pills, reset, required=True, label_visibility="collapsed", wrap=True
    )


def heading(address: str, question: str | None = None) -> None:
    st.title(question or PAGE_HEADINGS[address].question, anchor=False)
    state.show_complaint()


def bar(*, compare: bool = True, method: bool = True) -> None:
    """The choices that carry over from page to page."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        pickers(compare=compare)
        level()
        if method:
            explained = (
                "On: intervals checked by simulation, which keep their level on small and sparse "
                "tables. Off: the papers’ Wald interval, estimate ± z × standard error."
            )
            setting(st.toggle, "Calibrated intervals", "calibrated", help=explained)


def level() -> None:
    levels = sorted({*_LEVELS, state.settings().level})
    choice("Confidence", "level", {x: level_text(x) for x in levels}, width=95)


def _own_titles(workspace: Workspace) -> dict[str, str]:
    """A questionnaire takes one line, or those of the item in view. It has a picker of its own."""
    titles = {id(table): table.name for table in workspace.own}
    in_view = set(map(id, workspace.selected))
    for whole in questionnaires_in(workspace.own):
        unseen = [own for own in whole.items.values() if in_view.isdisjoint(map(id, own.values()))]
        for table in (table for own in unseen for table in own.values()):
            del titles[id(table)]
        if len(unseen) == len(whole.items):
            titles[id(whole.tables[0])] = title_of(list(whole.questions or whole.items))
    own = zip(workspace.own_keys, map(id, workspace.own), strict=True)
    return {key: f"Yours · {titles[table]}" for key, table in own if table in titles}


def pickers(*, compare: bool) -> None:
    workspace = state.workspace()
    titles = _own_titles(workspace)
    # The browser remembers a choice by its title, so new titles need a new widget.
    version = hash(tuple(titles.items()))
    for entry in map(describe_dataset, list_datasets()):
        titles[entry.name] = f"Artificial · {entry.title}" if entry.artificial else entry.title
    bound(
        st.selectbox,
        "Table",
        f"table-{version}" if workspace.own else "table",
        workspace.current,
        lambda key: state.change(lambda now: now.showing(key)),
        options=list(titles),
        format_func=titles.get,
        width=290,
    )
    if compare:
        bound(
            st.multiselect,
            "Compare with",
            f"compare-{version}" if workspace.own else "compare",
            list(workspace.compared),
            lambda keys: state.change(lambda now: now.showing(now.current, keys)),
            options=[key for key in titles if key != workspace.current],
            format_func=titles.get,
            max_selections=MAX_COMPARED,
            placeholder="No other table",
            select_all=False,
            width=290,
        )


def suggest_comparison() -> None:
    """One click to set a shipped table beside the others of its study."""
    workspace = state.workspace()
    if workspace.compared or workspace.current in workspace.own_keys:
        return
    same = study_of(workspace.current)
    if len(same) > 1:
        st.button(
            "Compare with the rest of this study",
            icon=":material/compare_arrows:",
            on_click=state.change,
            args=(lambda now: now.showing(now.current, same),),
        )


def lam() -> None:
    explained = "How much a mild imbalance counts next to a total one. 0 is the usual choice."
    setting(st.slider, "Sensitivity λ", "lam", step=0.05, help=explained, width=290)


def suited(titles: Mapping[str, str], suits: Callable[[str], bool]) -> dict[str, str]:
    """Those choices that suit the current table, with a word on why others are missing."""
    offered = {name: title for name, title in titles.items() if suits(name)}
    if len(offered) < len(titles):
        table = state.workspace().table
        needs = "an order, and this table is nominal" if not table.ordered else "three categories"
        st.caption(f"Some choices are not offered: they need {needs}.")
    return offered


def measure(name: str = "measure") -> str:
    """Choose a measure, and λ if it has one."""
    table = state.workspace().table
    row = st.container(horizontal=True)
    titles = suited(
        {key: m.title for key, m in MEASURES.items()}, lambda key: MEASURES[key].suits(table)
    )
    with row:
        chosen = choice("Measure", name, titles, width=440)
        if MEASURES[chosen].takes_lambda:
            lam()
    return chosen


def reverse_form() -> bool:
    explained = "Accumulate from the last category instead of the first."
    return bool(setting(st.toggle, "Reverse form", "reverse", help=explained))
