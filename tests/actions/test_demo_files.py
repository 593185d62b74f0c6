"""The sample's files: whole, the same every time, and never in place of a user's."""

import shutil
from datetime import date

import pytest

from semdesk.actions.demo.folder import write_sample
from semdesk.actions.demo.participant import own_figures
from semdesk.actions.load import load
from semdesk_calc.market_time import day_periods
from semdesk_calc.problems import InputError
from semdesk_calc.settlement import Settlement


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_refresh_restores_what_was_deleted_and_keeps_what_was_edited(demo_folder, tmp_path):
    folder = shutil.copytree(demo_folder, tmp_path / "sample")
    shutil.rmtree(folder / "statements")
    edited = folder / "own" / "standing.csv"
    edited.write_bytes(b"mine")
    (note,) = write_sample(folder)
    assert note.place.file == str(edited)
    assert contents(folder) == contents(demo_folder) | {edited.relative_to(folder): b"mine"}


@pytest.mark.parametrize("target", [".", "real.csv"])
def test_the_sample_is_never_written_among_a_users_files(tmp_path, target):
    (tmp_path / "real.csv").write_bytes(b"mine")
    with pytest.raises(InputError, match="not an empty folder"):
        write_sample(tmp_path / target)
    assert list(contents(tmp_path).values()) == [b"mine"]


def test_six_weeks_settle_in_both_currencies_with_nothing_missing(demo_folder):
    net = Settlement(load([demo_folder]).figures).net()
    assert net.groupby("currency")["week"].nunique().to_dict() == {"EUR": 6, "GBP": 6}
    assert net["complete"].all()


def test_the_sample_has_a_short_day_and_a_price_above_the_strike():
    rows = own_figures().rows
    prices = rows[rows["name"] == "PIMB"].set_index("period")["value"]
    assert len(prices) == 42 * 48 - 2
    assert prices[day_periods(date(2019, 4, 2))].max() > 1000
    assert 30 < prices.median() < 90


def test_dispatch_is_the_notification_plus_the_acceptances():
    rows = own_figures().rows
    sums = rows[rows["unit"].str.startswith("GU_")].pivot_table("value", ["unit", "period"], "name", "sum").fillna(0)
    assert (sums["QFPN"] + sums["QAO"] + sums["QAB"] - sums["QD"]).abs().max() < 0.005
    assert (sums["QAO"] > 0).sum() > 100
    assert (sums["QAB"] < 0).sum() > 100
