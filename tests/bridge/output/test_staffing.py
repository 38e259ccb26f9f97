"""What the summary and the report share about the staffing plans."""

import pytest

from mdfa_bridge._output.staffing import leading_plan, notes_beside
from mdfa_bridge._plan.note_kinds import NoteKind
from mdfa_bridge._plan.notes import note


@pytest.mark.parametrize(("own", "number"), [(5, 0), (10, 0), (25, 1), (30, 0)])
def test_the_leading_plan_keeps_the_date_that_the_limits_cost_or_is_the_soonest(own, number):
    assert leading_plan([10, 20, 30], own) == number


@pytest.mark.parametrize(("plans", "told"), [(0, True), (1, True), (2, False)])
def test_that_limits_cost_time_is_told_unless_there_are_plans_to_choose_from(plans, told):
    lost = note(NoteKind.LIMITS_COST_TIME, ["Crane"], days=2, date="2027-01-04", names="Crane", flags="")
    assert notes_beside(range(plans), [lost]) == [lost] * told
