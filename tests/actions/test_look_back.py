"""A workspace loads only what the chosen days rest on. The result must be that of loading everything."""

from datetime import date

import pytest
from pandas.testing import assert_frame_equal

import semdesk
from semdesk.actions.load import load
from semdesk.actions.settings import Settings, load_settings, save_settings
from semdesk.actions.settle import settle
from semdesk_calc.engine.scope import Scope
from semdesk_formats.workspace import Workspace
from support.bills import PLANT, idle, one_dear_offer, started, times, write_participant

FOURTH_WEEK = {"first_day": date(2019, 2, 10), "last_day": date(2019, 2, 16)}
MONTH = times(28)


def imported(tmp_path, figures, standing):
    semdesk.import_files(tmp_path / "workspace", write_participant(tmp_path / "in", figures, standing))
    return tmp_path / "workspace"


def total(bill, name):
    return bill.periods(every_figure=True).query("name == @name")["value"].sum()


@pytest.mark.parametrize(("warm_hours", "days_off", "cost"), [(9, 0.1, 1000), (9, 1, 5000), (300, 10, 3000)])
def test_warmth_looks_back_into_earlier_weeks(tmp_path, warm_hours, days_off, cost):
    start = 21 * 48 + 1
    figures = idle(MONTH) | started(MONTH[start - int(days_off * 48)]) | started(MONTH[start])
    workspace = imported(tmp_path, figures, {"GU_1": {**PLANT, "WARM_HOURS": warm_hours}})
    assert total(semdesk.settle(workspace, **FOURTH_WEEK), "CSU") == cost


def with_spikes(tmp_path, prices, **opening):
    """The limits are 7,500 a week and 15,000 a year."""
    spikes = {("", MONTH[day * 48], "PIMB", "", ""): price for day, price in prices.items()}
    contract = {"CAPACITY_MW": 100, "CAPACITY_PRICE": 100, "COMMISSIONED_MW": 100, "DERATING": 0.9, **opening}
    standing = {"": {"PSTR": 500, "FSQC": 1}, "GU_1": {**PLANT, "CMU": "CMU_1"}, "CMU_1": contract}
    return imported(tmp_path, idle(MONTH) | spikes, standing)


@pytest.mark.parametrize(("opening", "left"), [({}, 2500), ({"NP_OPENING": 0}, 2500), ({"NP_OPENING": 1000}, 1500)])
def test_the_yearly_stop_loss_counts_earlier_weeks(tmp_path, opening, left):
    """Weeks one and two use 7,500 and 5,000."""
    workspace = with_spikes(tmp_path, {1: 2000, 8: 600, 22: 2000}, **opening)
    assert total(semdesk.settle(workspace, units="CMU_1", **FOURTH_WEEK), "CDIFFCNP") == -left


def test_an_opening_sum_of_zero_does_not_load_the_whole_workspace(tmp_path):
    workspace = with_spikes(tmp_path, {22: 2000}, NP_OPENING=0)
    assert len(load([workspace], Scope(**FOURTH_WEEK)).figures.rows) < len(load([workspace]).figures.rows) / 2


@pytest.mark.parametrize(
    ("traded", "rate_at"), [(14 * 48 - 1, 14 * 48), (7 * 48 + 5, 7 * 48 - 2)], ids=["after", "before"]
)
def test_a_trading_days_rate_may_be_stamped_outside_the_week(tmp_path, traded, rate_at):
    figures = idle(MONTH) | started(MONTH[traded]) | {("", MONTH[rate_at], "FX_EUR_GBP", "", ""): 0.8}
    workspace = imported(tmp_path, figures, {"GU_1": {"CURRENCY": "GBP"}})
    assert total(semdesk.settle(workspace, first_day="2019-01-27", last_day="2019-02-02"), "CIMB") == 4000


def test_a_week_does_not_load_the_whole_workspace(tmp_path):
    workspace = imported(tmp_path, idle(MONTH, ("GU_1", "GU_2")), {"GU_1": PLANT})
    week = load([workspace], Scope(**FOURTH_WEEK, units=frozenset(["GU_1"])))
    assert len(week.figures.rows) < len(load([workspace]).figures.rows) / 3


def test_a_part_of_the_sample_is_the_same_from_its_workspace(demo_workspace):
    whole = settle(load([demo_workspace]))
    for scope in (
        Scope(date(2019, 4, 7)),
        Scope(date(2019, 3, 26), date(2019, 4, 2), frozenset(["CMU_900001"])),
        Scope(date(2019, 3, 31), date(2019, 3, 31), frozenset(["GU_900003", "SU_900004"])),
    ):
        part = settle(load([demo_workspace], scope)).totals("day")
        assert part["amount"].any()
        assert_frame_equal(part, whole.under(scope=scope).totals("day"))


def test_a_loose_file_wins_over_the_workspace(tmp_path):
    workspace = imported(tmp_path, idle(MONTH) | started(MONTH[-1]), {"GU_1": PLANT})
    (tmp_path / "price.csv").write_text(f"period_start,PIMB\n{MONTH[-1]},120\n")
    assert total(semdesk.settle([tmp_path / "price.csv", workspace], **FOURTH_WEEK), "CIMB") == 6000


def test_a_workspace_keeps_its_rule_dates_and_settles_by_them(tmp_path):
    semdesk.import_files(tmp_path / "workspace", one_dear_offer(tmp_path / "in"))
    workspace = Workspace.open(tmp_path / "workspace")
    settings = Settings(
        rule_dates={"mod_09_22": date(2019, 1, 1), "mod_07_19": None}, holidays=frozenset([date(2022, 9, 19)])
    )
    save_settings(workspace, settings)
    assert load_settings(workspace) == settings
    assert total(semdesk.settle(workspace.path), "CDIFFCWD") == 0
    assert total(semdesk.settle(workspace.path, off="mod_09_22"), "CDIFFCWD") == -8000


def billed_in_fourth_week(tmp_path, earlier_prices, charge):
    workspace = with_spikes(tmp_path, {**earlier_prices, 22: 2000})
    rows = f"unit,period_start,name,value,run\nCMU_1,{MONTH[22 * 48]},CDIFFCNP,{charge},INIT\n"
    (tmp_path / "billed.csv").write_text(rows)
    semdesk.import_files(workspace, tmp_path / "billed.csv")
    return workspace


@pytest.mark.parametrize(
    ("earlier_prices", "due", "loads_them"),
    [({1: 600}, 7500, False), ({1: 600, 8: 550}, 7500, False), ({1: 600, 8: 552}, 7400, True), ({1: 2000}, 7500, True)],
)
def test_a_check_leaves_out_earlier_charges_only_if_the_yearly_limit_is_out_of_reach(
    tmp_path, earlier_prices, due, loads_them
):
    """Each euro above the strike price costs 50, and 7,500 must be left for the fourth week."""
    workspace = billed_in_fourth_week(tmp_path, earlier_prices, -7000)
    findings = semdesk.reconcile(workspace, **FOURTH_WEEK).findings
    assert findings.query("name == 'CDIFFCNP'")["expected"].tolist() == [-due]
    sizes = [len(load([workspace], Scope(**FOURTH_WEEK), year_so_far=full).figures.rows) for full in (False, True)]
    assert (sizes[0] == sizes[1]) == loads_them


def test_an_earlier_stated_price_that_uses_up_the_yearly_limit_is_the_cause(tmp_path):
    """As stated, the first two weeks use 7,500 and 6,500, which leaves 1,000."""
    workspace = billed_in_fourth_week(tmp_path, {1: 510, 8: 510}, -1000)
    rows = f"period_start,name,value,run\n{MONTH[48]},PIMB,2000,INIT\n{MONTH[8 * 48]},PIMB,630,INIT\n"
    (tmp_path / "prices.csv").write_text(rows)
    semdesk.import_files(workspace, tmp_path / "prices.csv")
    findings = semdesk.reconcile(workspace, **FOURTH_WEEK).findings
    assert (set(findings["name"]), findings["impact"].sum()) == ({"PIMB"}, -6500)


def test_the_report_names_what_it_does_not_dispute(tmp_path, cli):
    folder = write_participant(tmp_path / "in", idle(times()) | started(MONTH[4]), {"GU_1": PLANT})
    rows = f"unit,period_start,name,value,run\nGU_1,{MONTH[4]},CSU,1000,INIT\nGU_1,{MONTH[4]},CIMB,5000,INIT\n"
    (folder / "billed.csv").write_text(rows)
    assert "not disputed, since an input is not loaded: CSU." in cli("reconcile", folder).out
