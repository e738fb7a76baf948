"""What a questionnaire's verdicts mean for the pages and reports on one of its questions."""

from measures.presentation.finding import Case
from measures.presentation.results.questionnaire import Questionnaire, item_of
from measures.presentation.results.view import Among
from measures.presentation.verdicts.items import differences, moves
from measures.studies.items import is_sum
from measures.table import Table


def among(whole: Questionnaire, table: Table, level: float) -> Among:
    """Tell whether this question's findings are borderline only for being among many.

    A sum is not one of the questions, so its findings stand as they are.
    """
    if is_sum(table):
        return Among()
    peers = tuple(x for x in whole.tables if item_of(x).group == item_of(table).group)
    nets = [row.change for row in moves(peers, level, False) if row.table == table]
    gaps = []
    if len(whole.groups) > 1 and not whole.by_raters:
        rows = (x for x in differences(whole.tables, level) if x.name == whole.name_of(table))
        gaps = [gap.lead for row in rows for gap in row.gaps]
    net = any(x and x.case is Case.ONE_OF_MANY for x in nets)
    gap = any(x.case is Case.ONE_OF_MANY for x in gaps) and not any(x.clear for x in gaps)
    return Among(len(whole.questions), net, gap) if net or gap else Among()
