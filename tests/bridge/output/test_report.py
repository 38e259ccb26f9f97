"""The report in a real browser, against what Python chose and what the written plans hold."""

import random
import re
import shutil
from datetime import datetime
from itertools import product

import pytest

from mdfa import choose
from mdfa_bridge import check, optimise, select
from mdfa_bridge._explain.mode_changes import changes_of_mode
from tests.bridge.output.page import MARKUP, amount, card, exported, on_show, rows, run_command
from tests.bridge.sketch import Crew, Task, day, mspdi, save, xer
from tests.paths import FIXTURES


@pytest.fixture(scope="module")
def scaffolding(tmp_path_factory):
    plan = shutil.copy(FIXTURES / "scaffolding.xml", tmp_path_factory.mktemp("report") / "my plan.xml")
    return optimise(plan, evaluations=20_000)


def points(outcome):
    return [(each.time, each.cost, each.levelling) for each in outcome.front]


def test_it_opens_on_the_plan_that_was_written(opened, scaffolding):
    page, chosen = opened(scaffolding), scaffolding.front[scaffolding.chosen]
    assert on_show(page) == scaffolding.chosen
    assert f"{chosen.finish.day} {chosen.finish:%b %Y}" in card(page, "Finish")
    assert f"${chosen.cost:,.0f}" in card(page, "Cost")
    assert "was $1,298,000" in card(page, "Cost")
    assert "lower bound" in card(page, "Finish")
    assert [row[:3] + row[5:] for row in rows(page, "peaks")] == [
        ["Crew", "10", "25", "–"],
        ["Equipment", "10", "14", "–"],
    ]
    assert page.locator("#front .point:not(.steady)").count() == 3 * len(scaffolding.front)
    assert page.locator("#front .stood").count() == 3


def test_a_slider_moves_the_choice_and_its_command_writes_that_plan(opened, scaffolding, monkeypatch):
    page = opened(scaffolding)
    page.fill("#level-0", "0.2")
    page.press("#level-1", "End")
    assert on_show(page) == choose(points(scaffolding), (0.2, 1, 0.5)) != scaffolding.chosen
    assert page.inner_text("#command").endswith("--reference 0.2,1,0.5")
    assert run_command(page, scaffolding, monkeypatch)["chosen"] == on_show(page)
    page.click("text=Fastest")
    assert scaffolding.front[on_show(page)].time == min(each.time for each in scaffolding.front)
    page.click("#reset")
    assert on_show(page) == scaffolding.chosen


@pytest.mark.parametrize(("algorithm", "rule"), [("mdfa", "shortfall"), ("paper", "absolute")])
def test_the_page_chooses_as_python_does(opened, tmp_path, algorithm, rule):
    outcome = optimise(
        FIXTURES / "scaffolding.xer", output=tmp_path / "out.xer", algorithm=algorithm, evaluations=5000
    )
    page, chance = opened(outcome), random.Random(1)
    front = page.evaluate("tradeOff.map(plan => [plan.time, plan.cost, plan.levelling])")
    assert [each[1] for each in front] == [each.cost for each in outcome.front]
    levels = [[chance.choice([0, 1, chance.randrange(101) / 100]) for _ in range(3)] for _ in range(1000)]
    expected = [choose(front, each, rule=rule) for each in levels]
    assert len(set(expected)) > 3
    assert page.evaluate("levels => levels.map(choose)", levels) == expected


def test_a_click_shows_the_plan_that_its_command_writes(opened, scaffolding, monkeypatch):
    page, last = opened(scaffolding), len(scaffolding.front) - 1
    bars = page.get_attribute("#histograms svg:nth-child(2) .use", "d")
    page.locator(f'.point[data-plan="{last}"]').first.click()
    assert on_show(page) == last != scaffolding.chosen
    assert page.get_attribute("#histograms svg:nth-child(2) .use", "d") != bars
    written = run_command(page, scaffolding, monkeypatch)
    assert written["chosen"] == last

    before = {each.id: each for each in check(FIXTURES / "scaffolding.xml").activities}
    after = {each.id: each for each in check(written["output"]).activities if each.id != "1"}
    changes = {row["ID"]: (row["Start"], row["Finish"]) for row in exported(page)}
    for key, each in after.items():
        dates = (
            map(datetime.fromisoformat, changes[key])
            if key in changes
            else (before[key].start, before[key].finish)
        )
        assert tuple(dates) == (each.stored_start, each.stored_finish)

    boxes = [bar.bounding_box() for bar in page.locator("#bars .bar").all()]
    edges = [edge for box in boxes for edge in (box["x"], box["x"] + box["width"])]
    times = [time.timestamp() for each in after.values() for time in (each.stored_start, each.stored_finish)]
    pixels = (max(edges) - min(edges)) / (max(times) - min(times))
    assert edges == pytest.approx([min(edges) + (time - min(times)) * pixels for time in times], abs=2)


def test_the_steadiest_plan_is_a_preset_that_the_sliders_pass_over(opened, scaffolding, monkeypatch):
    page, front = opened(scaffolding), scaffolding.front
    changes = [int(each.split()[-2]) for each in page.locator("#plans option").all_inner_texts()]
    assert changes[: len(front)] == [each.changes for each in front]
    page.click("#steadiest")
    assert changes[on_show(page)] == min(changes) < min(each.changes for each in front)
    assert page.locator(f'.point.steady[data-plan="{on_show(page)}"]').count() == 3
    assert page.inner_text("#command").endswith("--reference steadiest")
    written = run_command(page, scaffolding, monkeypatch)
    assert (written["chosen"], written["front"][-1]["changes"]) == (on_show(page), min(changes))
    levels = list(product([0, 0.3, 0.6, 1], repeat=3))
    expected = [choose(points(scaffolding), each) for each in levels]
    assert page.evaluate("levels => levels.map(choose)", list(map(list, levels))) == expected


def test_levelling_is_a_percentage_and_cost_has_its_bound(opened, scaffolding):
    page, chosen = opened(scaffolding), scaffolding.front[scaffolding.chosen]
    shown = float(re.search(r"([\d.]+)%", card(page, "Levelling"))[1])
    assert shown == pytest.approx(100 * chosen.levelling / scaffolding.before.levelling, abs=0.5)
    assert f"{chosen.levelling:,.0f}" not in page.inner_text("#plans") + card(page, "Levelling")
    left = int(re.search(r"more than \$([\d,]+) .* cheaper", card(page, "Cost"))[1].replace(",", ""))
    assert chosen.cost - min(each.cost for each in scaffolding.front) <= left < chosen.cost


def test_mode_changes_are_listed_with_their_gain_and_reason(opened, scaffolding, monkeypatch):
    page, changes = opened(scaffolding), scaffolding.mode_changes
    assert 1 < len(changes) <= 10 and page.is_hidden("#modes-why")
    assert [
        (row[0], row[2].split("\n")[0], amount(row[4]), amount(row[5])) for row in rows(page, "modes")
    ] == [(each.id, each.mode, each.days_saved, each.added_cost) for each in changes]
    total = amount(page.inner_text("#modes tfoot td:last-child"))
    assert total == scaffolding.front[scaffolding.chosen].cost - scaffolding.before.cost

    def with_reasons(model, schedule):
        return [each._replace(reason=MARKUP) for each in changes_of_mode(model, schedule)]

    for module in ("publish", "report.data"):
        monkeypatch.setattr(f"mdfa_bridge._output.{module}.changes_of_mode", with_reasons)
    page = opened(select(scaffolding.run, pick=scaffolding.chosen))
    assert [row[6] for row in rows(page, "modes")] == [MARKUP] * len(changes)


def test_only_the_written_plan_has_reasons_for_very_many_changes(opened, scaffolding, monkeypatch):
    monkeypatch.setattr("mdfa_bridge._output.report.data.MOST_REASONS", 0)
    page = opened(select(scaffolding.run, pick=0))
    assert all(row["Reason"] for row in exported(page)) and page.is_visible("#moves-why")
    page.click("#next")
    assert [row["Reason"] for row in exported(page)] == [""] * scaffolding.front[1].changes
    assert "write this plan" in page.inner_text("#moves-note") and page.is_hidden("#moves-why")
    assert all(row[2] for row in rows(page, "chain"))


def test_every_plan_can_be_reached_by_keyboard(opened, scaffolding):
    page = opened(select(scaffolding.run, pick=1))
    assert on_show(page) == 1
    assert page.inner_text("#command").endswith("--pick 1")
    page.press("#plans", "Home")
    for index in range(len(scaffolding.front)):
        assert page.text_content("#showing").startswith(f"Plan {index} ")
        page.keyboard.press("ArrowDown")


@pytest.mark.parametrize(
    ("writer", "prefix", "constraint"),
    [(mspdi, "task ", "Start No Earlier Than"), (xer, "A", "Start On or After")],
)
def test_the_reasons_the_chain_and_the_histogram(opened, tmp_path, writer, prefix, constraint):
    tasks = [
        Task(8, uses={"Crane": 1}, constraint=("SNET", day(3)), name="Lift tank"),
        Task(40, after=[1], name="Pipe up"),
        Task(16, uses={"Crane": 1}, constraint=("SNET", day(3)), name="Lift roof"),
        Task(32, after=[3], name="Clad"),
    ]
    page = opened(
        optimise(save(tmp_path, writer, tasks, {"Crane": Crew(1)}), reference="fastest", evaluations=500)
    )
    waits = f"Waits for Crane, held by {prefix}1{{}} until 3 Mar 2026 17:00"
    assert [row[1:3] for row in rows(page, "chain")] == [
        ["Lift tank", f"Is held by its {constraint} constraint"],
        ["Lift roof", waits.format("")],
        ["Clad", f"Follows {prefix}3"],
    ]
    assert "1 working day for Crane" in page.inner_text("#chain-note")
    assert [row[-2:] for row in rows(page, "moves")] == [
        ["+1", waits.format(" “Lift tank”")],
        ["+1", f"Follows {prefix}3 “Lift roof”"],
    ]
    assert "1 working day later" in card(page, "Finish")
    assert rows(page, "peaks") == [["Crane", "1", "2", "1", "8", "–"]]
    assert [bool(each.get_attribute("d")) for each in page.locator("#histograms .excess").all()] == [
        True,
        False,
    ]
    page.fill("#moves-search", "crane WAITS")
    assert [row["Activity"] for row in exported(page)] == ["Lift roof"]


def test_names_stay_text(opened, tmp_path):
    names = [MARKUP, "=1+1", "a\tb\nc", '<!--{time}"$&']
    tasks = [
        Task(8, uses={MARKUP: 2}, name=name, modes=(f'"{MARKUP}"; 4h', "@x; 9h; cost=1")) for name in names
    ]
    plan = save(tmp_path, mspdi, tasks, {MARKUP: Crew(1)}, Title=MARKUP, CurrencySymbol="<b>")
    page = opened(optimise(plan, reference="fastest", evaluations=500))
    shown = [MARKUP, "=1+1", "a b c", names[3]]
    assert page.inner_text("h1") == MARKUP
    assert MARKUP in page.inner_text("#warnings")
    assert [row[0].split(" ", 1)[1] for row in rows(page, "bars")] == shown
    assert [row[1:3] for row in rows(page, "modes")] == [[each, MARKUP] for each in shown]
    assert page.locator("img").count() == 0
    assert [row["Activity"] for row in exported(page)] == [MARKUP, "'=1+1", "a b c", names[3]]


def test_a_plan_with_nothing_to_gain(opened, tmp_path):
    page = opened(optimise(save(tmp_path, mspdi, [Task(8), Task(0, after=[1])]), evaluations=100))
    assert "nothing to trade" in page.inner_text("#front-note")
    assert "changes nothing" in page.inner_text("#changes")
    assert page.locator("#staffing, #new-modes:visible, .card[data-name=Levelling]").count() == 0
    assert "NaN" not in page.inner_html("main")


def test_long_lists_come_in_pages_and_print_whole(opened, tmp_path):
    page = opened(optimise(FIXTURES / "turnaround.xer", output=tmp_path / "out.xer", evaluations=500))
    everything = [row["ID"] for row in exported(page)]
    page.click("#moves-pager >> text=Next")
    assert [row[0] for row in rows(page, "moves")] == everything[50:100]
    page.evaluate(
        "addEventListener('beforeprint', () => window.printed = byId('moves').tBodies[0].rows.length)"
    )
    page.pdf()
    assert page.evaluate("printed") == len(everything) > 50
    assert [row[0] for row in rows(page, "moves")] == everything[50:100]
    page.fill("#bars-search", "h-101 firebox")
    assert [row[0].split(" ", 1)[1] for row in rows(page, "bars")] == [
        "H-101 Open firebox",
        "H-101 Close firebox",
    ]
