"""What a user does with a live workbook. The amounts are worked by hand, or come with the shared cases."""

import math
import re
from collections import defaultdict
from csv import DictReader

import pytest
from openpyxl import load_workbook

from semdesk.actions.export import export
from semdesk.actions.load import load
from semdesk_templates.reports.summary import UNRELIABLE
from support.live_workbooks import AGREES, exported, input_cells, sheet_totals, status, summary_lines
from support.settling import Inputs, at, half_hours
from support.workbooks import filled_template, libreoffice, recalculated, records, sheet_rows, typed_into

DAY, NOON = half_hours("2025-09-07"), at("2025-09-07 12:00")
LIKE_FORMULAS = ("=1+1", "+GU", "-GU*", "@SUM(A1)")
MAKE_WHOLE = "Make-whole payments by unit, before costs are recovered, EUR"


def one_start(*units):
    """Started for a half-hour. Cost: 5,000 + 2,000 / 2 + 50 at 60 = 9,000. Revenue: 50 at 100."""
    inputs = Inputs().give("", DAY, PIMB=100)
    for unit in units:
        inputs.give(unit, DAY, QM=0, QD=0, QFPN=0).give(unit, NOON, QM=50, QD=50)
        inputs.give(unit, NOON, 1, 1, QAO=50, PBO=60).give(unit, NOON, 1, BOA_COMPLEX=1, BOA_SYNC=1)
        inputs.stand(unit, TYPE="generator", NO_LOAD_COST=2000, START_COST_COLD=5000, HOT_HOURS=8, WARM_HOURS=48)
    return inputs


def one_offer():
    """40 MWh accepted at 700, against a strike price of 500, with the imbalance price at 200."""
    inputs = Inputs().give("", DAY, PIMB=200, FSQC=1).give("GU_1", DAY, QM=0, QFPN=0)
    inputs.give("GU_1", NOON, 1, 1, QAO=40, PBO=700).stand("GU_1", CMU="CMU_1").stand("", PSTR=500)
    return inputs.stand("CMU_1", CAPACITY_MW=100, CAPACITY_PRICE=40000, COMMISSIONED_MW=200, DERATING=0.9)


def idle_on_three_sundays():
    """The last Sunday's noon costs 50 MWh at 100. A week's stop-loss is half of the year's."""
    inputs = Inputs(standing=one_offer().standing)
    for day in ("2025-09-07", "2025-09-14", "2025-09-21"):
        inputs.give("", half_hours(day), PIMB=200, FSQC=1).give("GU_1", half_hours(day), QM=0, QFPN=0, QTDA=0)
    return inputs.give("", at("2025-09-21 12:00"), PIMB=600)


def one_supplier():
    """Its share of a published residual of 10: 10 * (0.2 * 20 / 200 + 0.8 * 80 / 100) = 6.6."""
    inputs = Inputs().give("SU_1", DAY, MD=0, NIEP=0.8).give("SU_1", NOON, MD=100).give("", DAY, SMP=50)
    inputs.give("ROI", DAY, REVLF=10, AIND=200, ANIND=100)
    return inputs.stand("SU_1", JURISDICTION="ROI").stand("", RMVIP=0.2)


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    libreoffice()
    folder, paths = tmp_path_factory.mktemp("workbooks"), {}

    def add(name, kind, inputs, **edits):
        path = paths[name] = exported(kind, inputs, folder / f"{name}.xlsx")
        cells = input_cells(path, inputs)
        for edit, (key, value) in edits.items():
            paths[edit] = typed_into(path, folder / f"{edit}.xlsx", {cells[key]: value})

    price, dispatch = ("", NOON, "PIMB", None, None), ("GU_1", NOON + 1, "QD", None, None)
    edits = {"dearer": (price, 120), "emptied": (price, None), "text": (price, "n/a"), "longer": (dispatch, 5)}
    add("start", "make-whole", one_start("GU_1"), **edits)
    add("offer", "difference", one_offer(), scarce=(price, 600))
    idle, noons = idle_on_three_sundays(), [at(f"2025-09-{day} 12:00") for day in ("07", "14", "21")]
    add("late start", "difference", idle.without(periods=[*range(DAY[0], NOON), *range(noons[1] + 1, noons[1] + 24)]))
    add("two gaps", "difference", idle.without("PIMB", periods=noons[:2]))
    add("three gaps", "difference", idle.without("PIMB", periods=noons))
    add("supplier", "net-demand", one_supplier(), demand=(("SU_1", NOON, "MD", None, None), 50))
    add("names", "make-whole", one_start(*LIKE_FORMULAS))
    paths["template"] = folder / "template.xlsx"
    export("make-whole", load([filled_template("make-whole", folder / "inputs.xlsx")]), paths["template"])
    return dict(zip(paths, recalculated(list(paths.values()), folder / "recalculated"), strict=True))


def test_make_whole_follows_a_changed_price_and_the_programs_value_stands(books):
    assert summary_lines(books["start"], MAKE_WHOLE) == {"GU_1 *": [4000, 4000, 0, 4000, 4000, 0, "ok"]}
    assert summary_lines(books["dearer"], MAKE_WHOLE) == {"GU_1 *": [3000, 3000, 0, 4000, 4000, 0, "differs"]}
    assert status(books["start"]) == AGREES
    assert status(books["dearer"]).startswith("Some formula totals differ")


def test_each_operating_period_shows_both_versions(books):
    (period,) = records(books["start"], "Operating periods")
    assert [str(period[f"{end}, Irish time"]) for end in ("From", "Until")] == [
        "2025-09-07 12:00:00",
        "2025-09-07 12:30:00",
    ]
    for side in ("BEFORE", "WITH"):
        assert [period[f"{name}_{side}"] for name in ("COCMWP", "CREVMWP", "CMWP")] == [9000, 5000, 4000]


def test_an_emptied_price_is_missing_and_not_zero(books):
    assert summary_lines(books["emptied"], MAKE_WHOLE)["GU_1 *"][:3] == ["incomplete"] * 3


@pytest.mark.parametrize("edit", ["text", "longer"])
def test_a_change_that_the_formulas_cannot_follow_raises_the_alarm(books, edit):
    assert status(books[edit]) == UNRELIABLE


def test_difference_charges_follow_a_price_past_the_strike(books):
    def charges(name):
        return [line[:3] for line in summary_lines(books[name], "Difference charges by kind, EUR").values()]

    assert charges("offer") == [[0, 0, 0], [-8000, 0, 8000], [0, 0, 0], [-8000, 0, 8000]]
    # At 600 the modification no longer helps, and the 10 MWh not delivered cost 100 each.
    assert charges("scarce") == [[0, 0, 0], [-8000, -8000, 0], [-1000, -1000, 0], [-9000, -9000, 0]]


@pytest.mark.parametrize(("name", "charge"), [("late start", -5000), ("two gaps", math.nan), ("three gaps", math.nan)])
def test_the_stop_loss_passes_over_what_is_not_loaded_but_is_in_doubt_after_a_gap(books, name, charge):
    totals = sheet_totals("difference", books[name])
    assert totals["CMU_1", "2025-09-21", "CDIFFCNP"] == pytest.approx(charge, nan_ok=True)
    assert status(books[name]) == AGREES


def test_net_demand_follows_a_changed_reading(books):
    assert summary_lines(books["supplier"], "Demand by unit, MWh")["SU_1 *"] == [*[100, 6.6, 106.6] * 2, "ok"]
    assert summary_lines(books["demand"], "Demand by unit, MWh")["SU_1 *"][:3] == [50, 3.3, 53.3]
    assert summary_lines(books["demand"], "Charges by unit, EUR")["SU_1 *"] == [2665, 2665, 5330, 5330, "differs"]


def test_names_that_look_like_formulas_or_patterns_stay_text(books):
    paid = {label: line[0] for label, line in summary_lines(books["names"], MAKE_WHOLE).items()}
    assert paid == {f"{unit} *": 4000 for unit in LIKE_FORMULAS} | {"All units *": 16000}
    for sheet in ("Weeks", "Operating periods", "Half-hours", "Acceptances", "Starts paid"):
        assert {record["Unit"] for record in records(books["names"], sheet)} == set(LIKE_FORMULAS)


def test_the_filled_template_gives_its_examples_payment(books):
    assert summary_lines(books["template"], MAKE_WHOLE) == {"GU_400010 *": [4000, 4000, 0, 4000, 4000, 0, "ok"]}


@pytest.mark.parametrize(
    ("kind", "market", "answer"),
    [
        ("make-whole", one_start("GU_1"), "€4,000.00 with or without Mod_34_18"),
        ("difference", one_offer(), "-€8,000.00 without Mod_09_22 and €0.00 with it: €8,000.00 better for you"),
        ("net-demand", one_supplier(), "106.600 MWh, with an adjustment of 6.600 MWh"),
    ],
)
def test_a_workbook_has_its_answer_in_a_preview_a_chart_notes_and_styled_inputs(tmp_path, kind, market, answer):
    path = exported(kind, market, tmp_path / "out.xlsx")
    book = load_workbook(path)
    assert answer in book["Summary"]["A4"].value
    assert len(book["Summary"]._charts) == 1
    headings = {"What stays fixed", "What was assumed, and what is missing", "Rules", "Source files"}
    assert headings <= {row[0] for row in sheet_rows(path, "Notes")}
    assert {sheet.freeze_panes[1:] for sheet in book.worksheets[2:]} == {"5"}
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    formulas = [cell for cell in cells if cell.data_type == "f"]
    input_fill = book["Market"]["B5"].fill.start_color.rgb
    assert input_fill not in {cell.fill.start_color.rgb for cell in formulas}
    assert "General" not in {cell.number_format for cell in cells if isinstance(cell.value, int | float)}
    functions = {name for cell in formulas for name in re.findall(r"([A-Z.]+)\(", cell.value)}
    excel_2007 = (
        "ABS AND COUNTA COUNTIF DATE IF IFERROR ISBLANK ISNA ISTEXT MAX MIN NA ROUND SIGN SUM SUMIFS SUMPRODUCT"
    )
    assert functions <= {*excel_2007.split(), "SUMSQ"}


def test_what_could_make_the_answer_wrong_stands_beneath_it(tmp_path):
    path = exported("make-whole", one_start("GU_1").without("QFPN"), tmp_path / "out.xlsx")
    assert any("Make-whole may be wrong" in row[0] for row in sheet_rows(path, "Summary")[4:8])


def published(path, name):
    sums = defaultdict(float)
    with path.open(encoding="utf-8") as rows:
        for row in DictReader(rows):
            if row["name"] == name:
                sums[row["unit"]] += float(row["value"])
    return dict(sums)


def test_the_shared_cases_recalculate_to_their_expected_figures(shared, tmp_path):
    libreoffice()
    week, market = shared / "cases" / "scarcity_week", shared / "cases" / "net_demand"
    then, later = week / "expected.csv", week / "expected_with_all_mods.csv"
    jobs = [
        ("make-whole", week, [], {"CFC_BEFORE": then, "CMWP_BEFORE": then}),
        ("make-whole", week, ["mod_07_19"], {"CFC_WITH": later, "CMWP_WITH": later}),
        (
            "difference",
            week,
            [],
            {"CDIFFCDA": then, "CDIFFCWD_WITHOUT": then, "CDIFFCWD_WITH": later, "CDIFFCNP": then},
        ),
        ("net-demand", market, [], dict.fromkeys(["NDA", "ENC", "CC", "IMPC", "VMOC"], market / "expected.csv")),
    ]
    paths = [tmp_path / f"{number}.xlsx" for number in range(len(jobs))]
    for (kind, case, on, _), path in zip(jobs, paths, strict=True):
        export(kind, load([case / "inputs"]), path, on=on)
    for (kind, _, _, columns), path in zip(jobs, recalculated(paths, tmp_path / "recalculated"), strict=True):
        totals = sheet_totals(kind, path)
        assert status(path) == AGREES
        for column, expected in columns.items():
            found = {unit: amount for (unit, _, its), amount in totals.items() if its == column and amount}
            assert found and found == pytest.approx(published(expected, column.split("_")[0]), abs=0.005), column
