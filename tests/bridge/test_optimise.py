"""The main job, on the paper's case and on small plans whose answers are plain."""

import pytest

from benchmarks.scaffolding import exact_time_cost, table2
from mdfa_bridge import InputError, NoFeasiblePlanError, check, optimise
from tests.bridge import second_opinion
from tests.bridge.sketch import LONG_AGO, SEVEN_DAYS, Crew, Task, day, mspdi, save, xer
from tests.paths import FIXTURES

both_tools = pytest.mark.parametrize("tool", [mspdi, xer])
ONE = {"Crane": Crew()}
LIFT = {"Crane": 1}


@pytest.fixture
def run(tmp_path):
    def go(tool, tasks, crews=ONE, project=None, **settings):
        outcome = optimise(save(tmp_path, tool, tasks, crews, **project or {}), evaluations=3000, **settings)
        assert not any(each.differs for each in check(outcome.output).activities)
        return outcome

    return go


def starts(outcome):
    return {each.uid: each.stored_start for each in check(outcome.output).activities}


def said(outcome, *words):
    return any(all(word in warning for word in words) for warning in outcome.warnings)


@pytest.mark.parametrize("name", ["scaffolding.xml", "scaffolding.p6.xml", "scaffolding.xer"])
def test_the_papers_front_is_matched_or_beaten(tmp_path, name):
    outcome = optimise(FIXTURES / name, output=tmp_path / name)
    front = [(each.time, each.cost / 1000, each.levelling) for each in outcome.front]
    for hours, cost, levelling in table2():
        assert any(t <= hours and c <= cost and round(v, 1) <= levelling for t, c, v in front)
    assert set(exact_time_cost()) <= {point[:2] for point in front}
    assert max(front)[0] <= 200
    assert max(second_opinion.peaks(outcome.output).values()) <= 10
    assert len(second_opinion.agreeing(outcome.output)) == 12


@pytest.mark.parametrize("name", ["turnaround.xml", "turnaround.p6.xml", "turnaround.xer"])
def test_the_file_costs_what_the_front_says(tmp_path, name):
    outcome = optimise(FIXTURES / name, output=tmp_path / name, evaluations=3000, reference="cheapest")
    (project,) = second_opinion.projects(outcome.output)
    rows = [float(each.getCost() or 0) for each in project.getResourceAssignments()]
    rows += [float(task.getFixedCost() or 0) for task in second_opinion.tasks(project)]
    assert outcome.modes_changed and sum(rows) == pytest.approx(outcome.front[outcome.chosen].cost, abs=1)
    limits = second_opinion.limits(outcome.output)
    assert all(peak <= limits[name] + 1e-6 for name, peak in second_opinion.peaks(outcome.output).items())
    stored, theirs = second_opinion.dates(project), second_opinion.scheduled(project)
    for _, uid in sorted((theirs[uid], uid) for uid in stored if stored[uid] != theirs[uid])[:1]:
        # The one excuse: MPXJ's P6 scheduler lets a constraint break a link that ends later the same day.
        dated = second_opinion.when(second_opinion.task(FIXTURES / name, uid).getConstraintDate())
        assert name != "turnaround.xml" and dated == theirs[uid][0] and dated.date() == stored[uid][0].date()


def test_threads_do_not_change_the_file(tmp_path):
    files = [
        optimise(
            FIXTURES / "turnaround.xer", output=tmp_path / f"{n}.xer", threads=n, evaluations=2000
        ).output
        for n in (1, 2)
    ]
    assert files[0].read_bytes() == files[1].read_bytes()


@both_tools
def test_a_feasible_plan_is_never_made_worse(run, tool):
    outcome = run(tool, [Task(8, uses=LIFT), Task(8, [1], LIFT), Task(8, [2])])
    assert outcome.front[0].time == outcome.before.time == 24
    assert outcome.front[0].levelling <= outcome.before.levelling and outcome.pins == 0


@both_tools
def test_limits_that_vary_by_date(run, tool):
    crews = {"Crane": Crew([(LONG_AGO, 1), (day(3, 0), 0), (day(9, 0), 2)])}
    outcome = run(tool, [Task(8, uses=LIFT) for _ in range(3)], crews, reference="fastest")
    assert sorted(starts(outcome).values()) == [day(2), day(9), day(9)]


@both_tools
def test_thirds_of_a_unit_add_up_to_one(run, tool):
    assert run(tool, [Task(9, uses={"Crane": 0.333333}) for _ in range(3)]).front[0].time == 9


@both_tools
def test_a_rate_rise_is_paid_by_the_work_that_waits(run, tool):
    crews = {"Crane": Crew(1, [(LONG_AGO, 10), (day(4, 0), 30)])}
    dated = [Task(16, uses=LIFT, raw=raw) for raw in [_dated(tool, day(2), day(3, 17))] * 2]
    outcome = run(tool, dated, crews, reference="fastest")
    assert (outcome.before.cost, outcome.front[0].cost) == (320, 640)
    costs = second_opinion.projects(outcome.output)[0].getResourceAssignments()
    assert sorted(float(each.getCost()) for each in costs) == [160, 480]


def _dated(tool, start, finish):
    names = ("Start", "Finish") if tool is mspdi else ("restart_date", "reend_date")
    return dict(zip(names, (start, finish), strict=True))


@both_tools
@pytest.mark.parametrize(
    ("limit", "hours"), [("Crane=2", 16), ("crane=none", 8), ("*=peak", 8), ("*=300%", 8)]
)
def test_limit_flags(run, tool, limit, hours):
    assert run(tool, [Task(8, uses=LIFT) for _ in range(3)], limits=[limit]).front[0].time == hours


@both_tools
def test_a_limit_below_one_activitys_need_is_raised_unless_it_was_asked_for(run, tool):
    tasks = [Task(8, uses={"Crane": 3}), Task(8, uses=LIFT)]
    outcome = run(tool, tasks)
    assert outcome.front[0].time == 16 and said(outcome, "Crane", "raised to 3")
    with pytest.raises(NoFeasiblePlanError, match=r"Task 1.*Crane"):
        run(tool, tasks, limits={"Crane": 2})


@both_tools
def test_the_limit_that_costs_time_is_named(run, tool):
    crews = {"Crane": Crew(), "Fitters": Crew(9)}
    outcome = run(tool, [Task(8, uses={"Crane": 1, "Fitters": 1}) for _ in range(3)], crews)
    assert said(outcome, "add 2.0 working days", '--limit "Crane=none"') and not said(outcome, "Fitters")


@both_tools
def test_deadline_budget_and_indirect_cost(run, tool):
    tasks = [Task(40, modes=("Fast; 8h; cost=1000", "Brisk; 24h; cost=300"))]

    def front(**settings):
        return [(each.time, each.cost) for each in run(tool, tasks, {}, **settings).front]

    assert front() == [(8, 1000), (24, 300), (40, 0)]
    assert front(deadline="2026-03-04") == [(8, 1000), (24, 300)]
    assert front(budget="$500") == [(24, 300), (40, 0)]
    assert front(indirect_cost=200) == [(8, 1200), (24, 900)]


@both_tools
def test_an_impossible_deadline_names_the_conflict_and_the_nearest_date(run, tool, tmp_path):
    with pytest.raises(NoFeasiblePlanError) as error:
        run(tool, [Task(8, uses=LIFT), Task(8, uses=LIFT)], deadline="current")
    assert all(
        word in str(error.value) for word in ("Task 1", "Task 2", "Crane", "--deadline 2026-03-03T17:00")
    )
    assert len(list(tmp_path.iterdir())) == 1


@both_tools
def test_an_impossible_budget_names_the_nearest(run, tool):
    with pytest.raises(NoFeasiblePlanError, match="--budget 80"):
        run(tool, [Task(8, uses=LIFT)], {"Crane": Crew(1, 10)}, budget=50)


@both_tools
def test_a_mandatory_date_that_the_limits_break_is_a_conflict(run, tool):
    tasks = [Task(8, uses=LIFT), Task(8, uses=LIFT), Task(8, [1, 2], constraint=("MSO", day(3)))]
    with pytest.raises(NoFeasiblePlanError, match=r"(?s)2026-03-03 08:00 on .?3 .Task 3.*Crane"):
        run(tool, tasks)


@both_tools
def test_a_date_already_missed_is_a_warning_and_gets_no_worse(run, tool):
    due = {"raw": {"Deadline": day(2, 17)}} if tool is mspdi else {"constraint": ("FNLT", day(2, 17))}
    outcome = run(tool, [Task(24, uses=LIFT), Task(16, uses=LIFT, **due)], reference="smoothest")
    assert starts(outcome)[2] == day(2) and said(outcome, "already missed", "Task 2")


def test_a_must_finish_by_that_the_limits_break_is_missed_by_the_least(run):
    outcome = run(xer, [Task(8, uses=LIFT), Task(8, uses=LIFT)], project={"plan_end_date": day(2, 17)})
    assert {each.time for each in outcome.front} == {16} and said(
        outcome, "must finish by", "2026-03-03 17:00"
    )


@both_tools
def test_progress(run, tool):
    done, going = (
        Task(8, uses=LIFT, started=day(2), finished=day(2, 17)),
        Task(24, uses=LIFT, started=day(3), left=16),
    )
    going.modes = ("Fast; 1h",)
    project = {"StatusDate": day(9)} if tool is mspdi else {"last_recalc_date": day(9)}
    outcome = run(tool, [done, going, Task(8, uses=LIFT), Task(8)], project=project, reference="fastest")
    assert starts(outcome) == {1: day(2), 2: day(3), 3: day(11), 4: day(9)}
    assert outcome.front[0].time == 64


def test_manual_tasks_are_held_and_named(run):
    manual = Task(8, uses=LIFT, raw={"Manual": 1, "Start": day(3), "Finish": day(3, 17)})
    outcome = run(mspdi, [manual, Task(16, uses=LIFT)], reference="fastest")
    assert starts(outcome) == {1: day(3), 2: day(4)} and said(outcome, "Manually", "Task 1")


@both_tools
def test_as_late_as_possible_stays_where_it_can(run, tool):
    outcome = run(
        tool, [Task(8, uses=LIFT, constraint=("ALAP",)), Task(40), Task(8, [1, 2])], reference="fastest"
    )
    assert starts(outcome)[1] == day(6) and outcome.pins == 0


@both_tools
def test_as_late_as_possible_gives_way_to_a_limit(run, tool):
    late = [Task(8, uses=LIFT, constraint=("ALAP",)) for _ in range(2)]
    outcome = run(tool, [*late, Task(40), Task(8, [1, 2, 3])], reference="fastest")
    assert outcome.front[0].time == 48 and not check(outcome.output).overloaded
    assert said(outcome, "As Late As Possible", "unpin")


def test_a_percent_lag_from_a_summary_is_refused_with_the_remedy(run):
    with pytest.raises(InputError, match=r"Task 1.*Task 3.*in days"):
        run(mspdi, [Task(0), Task(8, level=2), Task(8, [(1, "FS", "50%")])])


def test_a_plan_scheduled_from_its_finish_is_refused_with_the_remedy(run):
    with pytest.raises(InputError, match="Project Start Date"):
        run(mspdi, [Task(8)], project={"ScheduleFromStart": 0, "FinishDate": day(20, 17)})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"limits": ["Cran=2"]}, 'Did you mean "Crane"'),
        ({"limits": ["2"]}, "NAME=N"),
        ({"deadline": "03/04/2026"}, "year first"),
        ({"budget": "lots"}, "--budget"),
        ({"projects": ["SKETC"]}, 'Did you mean "SKETCH"'),
        ({"pin": "delay"}, "F9 would undo"),
        ({"reference": "2,0,0"}, "--reference"),
    ],
)
def test_bad_settings(run, settings, words):
    with pytest.raises(InputError, match=words):
        run(xer, [Task(8, uses=LIFT)], **settings)


@both_tools
@pytest.mark.parametrize("link", ["FS", "SS"])
def test_as_late_as_possible_is_never_after_a_successor_on_another_calendar(run, tool, link):
    weekend = Task(8, [(1, link, 0)], calendar=SEVEN_DAYS, constraint=("SNET", day(7)))
    late = Task(
        8 * (link == "SS"),
        constraint=("ALAP",),
        raw={"task_type": "TT_Mile"} if tool is xer and link == "FS" else {},
    )
    found = starts(run(tool, [late, weekend, Task(24, [2], calendar=SEVEN_DAYS)], {}))
    assert day(6) <= found[1] <= found[2] == day(7)


def test_a_crew_range_never_loses_the_planned_crew_or_changes_the_cost(run):
    tasks, crews = [Task(7, uses={"Gang": 3})], {"Gang": Crew(1, 1000)}
    front = run(xer, tasks, crews, crew_range="0.3:2").front
    assert front[0].time == 7 and {each.cost for each in front} == {21_000}
    front = run(xer, [Task(1, uses={"Gang": 3})], {"Gang": Crew(9, 1000)}, crew_range="2.3:2.4").front
    assert [(round(each.time * 60), each.cost) for each in front] == [(26, 3000)]


def test_an_overload_by_started_work_is_reported_and_raises_no_limit(run):
    going = Task(16, uses={"Crane": 3}, started=day(2), left=8)
    outcome = run(xer, [going, Task(8, uses=LIFT), Task(8, uses=LIFT)], project={"last_recalc_date": day(3)})
    assert outcome.front[0].finish == day(5, 17) and said(outcome, "still overloaded", "Task 1")


def test_raising_a_limit_keeps_a_known_shortage(run):
    crews = {"Crane": Crew([(LONG_AGO, 2), (day(3, 0), 1), (day(9, 0), 2)])}
    assert starts(run(mspdi, [Task(16, uses={"Crane": 3})], crews, reference="fastest"))[1] == day(9)


def test_a_constraint_that_holds_work_in_the_past_is_named(run):
    outcome = run(mspdi, [Task(8, constraint=("FNLT", day(3, 17)))], {}, project={"StatusDate": day(9)})
    assert said(outcome, "optimistic", "Task 1")
