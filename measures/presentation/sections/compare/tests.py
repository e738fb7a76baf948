"""What stands behind the answer about groups: its figures, the tests and the models."""

from collections.abc import Sequence

from measures.models import MODELS
from measures.presentation.blocks import Aside, Blocks, Sheet, Text, notes, sheet
from measures.presentation.finding import Case, Finding, Kind
from measures.presentation.results import evidence
from measures.presentation.results.study import Allocation
from measures.presentation.results.view import View
from measures.presentation.sections.compare import common
from measures.presentation.sentences.models import model_title
from measures.presentation.verdicts.groups import Groups, fitting_model, further_gap
from measures.presentation.wording import Style, count, level_text, number, p_value, statistic
from measures.presentation.wording.apa import apa_joint
from measures.presentation.wording.vocabulary import Words
from measures.studies import JOINT_MODELS
from measures.studies.adjusted import ends_only
from measures.table import Table

_GAPS = {
    Kind.ADJUSTED_GAP: "Final category, adjusted for the start",
    Kind.FINAL_GAP: "Final category",
    Kind.START_GAP: "Starting category",
    Kind.NET_GAP: "Net change",
}
_GAPS_IN_POINTS = {
    Kind.ADJUSTED_GAP: "Final score, adjusted for the start",
    Kind.FINAL_GAP: "Final score",
    Kind.START_GAP: "Starting score",
    Kind.CHANGE_GAP: "Mean change",
}
_FINAL_TITLES = {"adjusted-trend": "Final answers, on average", "adjusted": "Final answers"}
_FINAL_HYPOTHESES = {
    "adjusted-trend": "The groups end equally high on average",
    "adjusted": "The groups end alike",
}


def in_numbers(view: View, tables: Sequence[Table], groups: Groups) -> Aside:
    names = ["adjusted-trend", "adjusted"]
    if tables[0].size == 2 or not all(table.ordered for table in tables):
        names = ["adjusted"]
    if groups.allocation is Allocation.NO_BASELINE:
        # With everyone in one stratum these are the usual tests of the final answers.
        ends = tuple(map(ends_only, tables))
        rows = [(_FINAL_TITLES[name], evidence.joint_test(ends, name)) for name in names]
        hypotheses = [_FINAL_HYPOTHESES[name] for name in names]
        said = []
    else:
        results = [evidence.joint_test(tuple(tables), name) for name in ("equal-change", *names)]
        rows, hypotheses = [(test.title, test) for test in results], None
        said = [f"{apa_joint(test)}." for test in results if test.df]
    listing = common.tests_sheet("The tests", rows, hypotheses=hypotheses)
    blocks = (listing, *notes(said), *common.own_notes((test for _, test in rows), tables))
    gaps = (gaps_sheet(view, groups),) if groups.contrasts else ()
    return Aside("The comparisons and the tests, in numbers", (*gaps, *blocks))


def gaps_sheet(view: View, groups: Groups) -> Sheet:
    level = level_text(view.level)
    columns: dict[str, Style | None] = {"Group": None, "Difference in": None, "Estimate": number}
    columns |= {f"Lower ({level})": number, f"Upper ({level})": number, "p": p_value}
    gaps = (gap for one in groups.contrasts for gap in (one.ended, one.net, one.started) if gap)
    titles, caption = _GAPS, f"Positive is {Words(groups.control).towards(down=False)}."
    if groups.in_points:
        titles, caption = _GAPS_IN_POINTS, "In points. Positive is higher."
    if len(groups.contrasts) > 1:
        caption += " Limits and p-values allow for the number of groups (Bonferroni)."
    return sheet(
        f"Each group minus {groups.control.name}",
        columns,
        ((x.names[0], titles[x.kind], x.value, x.low, x.high, x.p_value) for x in gaps),
        caption,
    )


def asymmetry(view: View, tables: Sequence[Table], groups: Groups) -> Blocks:
    """Whether the groups share one asymmetry, under the simplest model that fits them."""
    names = [x for x in JOINT_MODELS if all(map(MODELS[x].suits, tables))]
    if tables[0].size == 2:  # they are then one model
        names = names[:1]
    fits = [evidence.joint_fit(tuple(tables), name) for name in names]
    fitting = fitting_model(fits, view.level)
    lead = fitting or fits[-1]  # the most general
    gap = further_gap(lead, view.level, after_clear=groups.any_clear)
    text = _asymmetry_verdict(gap, lead.title.lower(), apa_joint(lead, "G²"))
    if lead.df and not fitting and not lead.f:  # a survey, with its F, has no test of fit
        text += " No model fits well, so read that as a rough summary."
    columns: dict[str, Style | None] = {"Model": None, "G², common": statistic, "df, common": count}
    columns |= {"G², separate": statistic, "df, separate": count, "p, equal asymmetry": p_value}
    rows = ((model_title(x.model), *x.common, *x.separate, x.p_value, x.method) for x in fits)
    listing = sheet("Common against separate asymmetry", columns | {"Method": None}, rows)
    said = common.own_notes(fits, tables)
    yield Aside("Is the asymmetry the same?", (Text(text, findings=(gap,)), listing, *said))


def _asymmetry_verdict(gap: Finding, model: str, said: str) -> str:
    if gap.case is Case.TOO_FEW:
        return "Too few kinds of move occur to compare the groups’ asymmetry."
    verdict = common.differ(gap, "the odds of a move against the move back", "group")
    return f"Under {model}, {verdict} ({said})."
