"""The one loop that chooses a method, on tables whose costs are made up."""

import pytest

from sage_rank1 import TooLargeError
from sage_rank1.residues.planner.laurent import LAURENT
from sage_rank1.residues.planner.low_terms import LOW_TERMS
from sage_rank1.residues.planner.one_coefficient import ONE_COEFFICIENT
from sage_rank1.residues.planner.whole_series import WHOLE_SERIES
from sage_rank1.residues.plans import NAMES, Estimate, Method, always, choose, offers

HUGE = 10**20


def never(*arguments):
    return False


def row(name, seconds, size=0, applies=always, **fields):
    return Method((name,) if name else (), applies, lambda problem: Estimate(seconds, size), **fields)


def unplanned(**fields):
    return Method(("series",), always, lambda problem: pytest.fail("this row was planned"), **fields)


def refuse(problem):
    raise TooLargeError("too large to plan")


def test_the_default_takes_the_fastest_that_applies_and_fits():
    table = [row("waves", 3), row("roots", 1, HUGE), row("packing", 0, applies=never), row(None, 2), row("series", 4)]
    assert choose(table, None).seconds == 2
    assert choose([row("waves", 1, 2 * HUGE), row("roots", 2, HUGE)], None).seconds == 2


def test_a_row_is_planned_only_if_it_may_matter():
    assert choose([row("waves", 1, enough=lambda problem: 1), unplanned()], None).seconds == 1
    assert choose([row("waves", 1), unplanned(may_win=lambda problem, best: best.seconds > 1)], None).seconds == 1
    assert choose([row("waves", 1), row(None, 5, is_decisive=True), unplanned()], None).seconds == 5


def test_a_name_overrules_the_costs_and_falls_back_where_it_has_no_meaning():
    table = [row("waves", 1), row("roots", 2, applies=never), row("truncation", 9, may_win=never)]
    assert [choose(table, None, name).seconds for name in ("truncation", "roots")] == [9, 1]
    assert [(name, plan().seconds) for name, plan in offers(table, str).items()] == [("truncation", 9), ("waves", 1)]


def test_a_refusal_to_plan_stands_unless_there_is_a_hopeful_plan():
    refusing = Method(("roots",), always, refuse)
    assert choose([row("waves", 1), refusing, unplanned()], None).seconds == 1
    for table in ([refusing], [row("waves", 1, HUGE), refusing], [row("waves", 1e9), refusing]):
        with pytest.raises(TooLargeError):
            choose(table, None)


def test_the_list_of_names_is_that_of_the_tables():
    tables = WHOLE_SERIES, ONE_COEFFICIENT, LAURENT, LOW_TERMS
    assert {name for table in tables for method in table for name in method.names} == set(NAMES)
