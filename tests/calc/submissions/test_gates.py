from datetime import date, datetime, timedelta

import pytest

from semdesk.actions.offers import offers_in_force
from semdesk_calc.problems import InputError
from semdesk_calc.submissions.gates import next_gates
from semdesk_calc.submissions.rulebooks import MAE, SEM, SETTINGS, rulebook_named, setting_text
from support.submissions import (
    AT,
    COMPLEX,
    COSTS,
    FLAT,
    SIMPLE,
    availability,
    checked,
    desk_of,
    lines,
    offers,
    rules_of,
    send,
    standing_offers,
    write,
)

utc = datetime.fromisoformat
SECOND = timedelta(seconds=1)
EVENING = "2025-01-15 17:00,2025-01-15 19:00"
COMPLEX_STEPS = ("inc,100,70,1,2,3,4", "dec,100,55")
COMPLEX_WEEK = standing_offers(*(f"all,00:00,24:00,{step}" for step in COMPLEX_STEPS), more=COSTS)


@pytest.mark.parametrize(
    ("table", "rulebook", "sent", "gate"),
    [
        (SIMPLE, "sem", "", "2025-01-14T22:00Z"),
        (COMPLEX, "sem", "", "2025-01-14T13:30Z"),
        (COMPLEX, "sem", SIMPLE, "2025-01-14T13:30Z"),
        (FLAT, "sem", "", "2025-01-14T13:30Z"),
        (offers(*COMPLEX_STEPS, more=COSTS, span="2025-07-14 23:00,2025-07-15 23:00"), "sem", "", "2025-07-14T12:30Z"),
        (offers(*COMPLEX_STEPS, more=COSTS, span="2025-03-30 23:00,2025-03-31 23:00"), "sem", "", "2025-03-30T12:30Z"),
        (offers(*COMPLEX_STEPS, more=COSTS, span=EVENING), "sem", COMPLEX, "2025-01-15T16:00Z"),
        (offers(*COMPLEX_STEPS, more=COSTS, span=EVENING), "sem", COMPLEX_WEEK, "2025-01-15T16:00Z"),
        (lines("17:10,18:00,40,40"), "sem", FLAT, "2025-01-15T16:00Z"),
        (availability("17:00,19:00,50,40,0"), "sem", "", "2025-01-15T16:00Z"),
        (availability("17:00,19:00,50,40,0,Trip"), "sem", "", "2025-01-15T16:00Z"),
        (availability("17:00,19:00,50,40,0"), "mae", "", "2025-01-15T16:00Z"),
        (offers("inc,100,70", span=EVENING), "mae", "", "2025-01-15T16:00Z"),
        (offers("inc,100,70", span="2025-10-26 02:00,2025-10-26 03:00"), "mae", "", "2025-10-26T01:00Z"),
    ],
)
def test_one_second_before_the_gate_passes_and_the_gate_itself_does_not(table, rulebook, sent, gate, tmp_path):
    if sent:
        send(tmp_path, sent, rulebook=rulebook)
    assert checked(tmp_path, table, utc(gate) - SECOND, rulebook=rulebook).valid
    late = checked(tmp_path, table, utc(gate), rulebook=rulebook)
    assert not late.valid
    assert "gate-closed" in rules_of(late)


def test_a_standing_offer_that_missed_the_days_gate_does_not_make_a_change(tmp_path):
    send(tmp_path, COMPLEX_WEEK, utc("2025-01-14T13:30Z"))
    assert "gate-closed" in rules_of(checked(tmp_path, COMPLEX, utc("2025-01-14T14:00Z")))


def test_the_gate_opens_19_days_ahead(tmp_path):
    opens = utc("2024-12-26T23:00Z")
    assert checked(tmp_path, SIMPLE, opens).valid
    assert rules_of(checked(tmp_path, SIMPLE, opens - SECOND)) == ["gate-not-open"]


def test_mae_takes_a_redeclaration_after_the_gate(tmp_path):
    result = checked(tmp_path, availability("17:00,19:00,50,40,0,Trip"), utc("2025-01-15T17:29:59Z"), rulebook="mae")
    assert result.problems == ()


def test_a_file_built_later_than_the_clock_does_not_make_a_change(tmp_path):
    send(tmp_path, FLAT, AT)
    assert "notification-cover" in rules_of(checked(tmp_path, lines("17:00,18:00,40,40"), AT - SECOND))


def test_the_interim_gate_and_the_cap_are_settings(tmp_path):
    settings = str(write(tmp_path, "interim.toml", 'base = "mae"\ngate_minutes = 240\nvoll = 500'))
    table = offers("inc,100,500.01")
    assert rules_of(checked(tmp_path, table, utc("2025-01-14T18:59:59Z"), rulebook=settings)) == ["price-cap"]
    assert "gate-closed" in rules_of(checked(tmp_path, table, utc("2025-01-14T19:00Z"), rulebook=settings))


@pytest.mark.parametrize("rulebook", [SEM, MAE], ids=lambda rulebook: rulebook.name)
def test_every_setting_reads_back_from_its_text(rulebook):
    assert rulebook_named(rulebook.name, {key: setting_text(rulebook, key) for key in SETTINGS}) == rulebook


@pytest.mark.parametrize("settings", [{"gate": 1}, {"gate_minutes": -1}, {"voll": "nan"}, {"day_gate": "noon"}])
def test_a_bad_setting_is_named(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        rulebook_named("sem", settings)


def test_the_next_gates_are_still_open():
    before = next_gates(utc("2025-07-14T12:29:59Z"), SEM)
    assert [(gate.closes, gate.day) for gate in before] == [
        (utc("2025-07-14T12:30Z"), date(2025, 7, 14)),
        (utc("2025-07-14T12:30Z"), date(2025, 7, 15)),
    ]
    after = next_gates(utc("2025-07-14T12:30Z"), SEM)
    assert [gate.closes for gate in after] == [utc("2025-07-14T13:00Z"), utc("2025-07-15T12:30Z")]
    assert len(next_gates(AT, MAE)) == 1


def in_force(folder, at, day):
    """Each run as its first hour in UTC, its number of periods, its source and its price."""
    runs, problems = offers_in_force(desk_of(folder, "", rulebook="mae"), at, first_day=day)
    found = [
        (
            f"{run.span.start:%d %H:%M}",
            len(run.span.periods),
            run.source,
            run.offer and run.offer.curves[0].steps[0].price,
        )
        for _, run in runs
    ]
    return found, [problem.rule for problem in problems]


def test_the_latest_reoffer_holds_for_its_periods_only(tmp_path):
    week = standing_offers("Mon-Fri,07:00,23:00,inc,100,70", "all,23:00,07:00,inc,100,50")
    send(tmp_path, week, AT - timedelta(days=90), rulebook="mae")
    send(tmp_path, offers("inc,100,80", span=EVENING), AT - SECOND, rulebook="mae")
    send(tmp_path, offers("inc,100,90", span="2025-01-15 18:00,2025-01-15 18:30"), AT, rulebook="mae")
    night, evening = ("14 23:00", 16, "standing", 50), ("15 19:00", 8, "standing", 70)
    assert in_force(tmp_path, AT, date(2025, 1, 15)) == (
        [
            *(night, ("15 07:00", 20, "standing", 70), ("15 17:00", 2, "re-offer", 80)),
            *(("15 18:00", 1, "re-offer", 90), ("15 18:30", 1, "re-offer", 80), evening),
        ],
        [],
    )
    assert in_force(tmp_path, AT - SECOND, date(2025, 1, 15))[0][2] == ("15 17:00", 4, "re-offer", 80)
    assert in_force(tmp_path, AT, date(2025, 1, 22))[0][1] == ("22 07:00", 32, "standing", 70)
    assert in_force(tmp_path, AT + SECOND, date(2025, 1, 18)) == (
        [("17 23:00", 16, "standing", 50), ("18 07:00", 32, "none", None)],
        ["uncovered", "stale-standing"],
    )


@pytest.mark.parametrize(("day", "night"), [(date(2025, 3, 30), 14), (date(2025, 10, 26), 18)])
def test_standing_offers_follow_the_irish_clock_when_it_changes(day, night, tmp_path):
    send(tmp_path, standing_offers("all,07:00,23:00,inc,100,70", "all,23:00,07:00,inc,100,50"), rulebook="mae")
    assert [run[1] for run in in_force(tmp_path, AT, day)[0]] == [night, 32]


def test_a_new_standing_offer_reaches_only_periods_whose_gate_is_open(tmp_path):
    send(tmp_path, standing_offers("all,00:00,24:00,inc,100,70"), AT - timedelta(days=5), rulebook="mae")
    send(tmp_path, standing_offers("all,00:00,24:00,inc,100,75"), AT, rulebook="mae")
    runs, _ = in_force(tmp_path, AT, date(2025, 1, 14))
    assert runs == [("13 23:00", 29, "standing", 70), ("14 13:30", 19, "standing", 75)]
