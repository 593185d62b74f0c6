"""Build then read returns what went in, for every kind, on days of 46, 48 and 50 periods."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semdesk_calc.problems import errors_in
from semdesk_calc.submissions.checks import file_problems
from semdesk_calc.submissions.records import (
    DEMAND_UNIT_COSTS,
    GENERATOR_COSTS,
    RESERVE_DETAILS,
    RESERVES,
    Availability,
    Characteristic,
    Curve,
    Detail,
    Kind,
    Line,
    Offer,
    OfferType,
    Span,
    Step,
    Submission,
    Weekly,
)
from semdesk_calc.submissions.rulebooks import RULEBOOKS
from semdesk_calc.submissions.technical import MOST_VALUES, SERIES, SINGLE_VALUES
from semdesk_formats.files import InputFile
from semdesk_formats.submissions.bids_offers import SUBMISSION_KINDS
from semdesk_formats.submissions.documents import NOTICE, render
from semdesk_formats.submissions.grids import grid_headings, grid_rows, read_grid
from semdesk_formats.submissions.readers import read_built
from semdesk_formats.submissions.xml_writer import submission_xml

DAYS = {46: date(2025, 3, 30), 48: date(2025, 7, 15), 50: date(2025, 10, 26)}
NAMES = st.text("ABÉ_09&<>'\"", min_size=1, max_size=9).map(lambda text: f"GU_{text}")


def scaled(low, high, places):
    return st.integers(low * 10**places, high * 10**places).map(lambda whole: Decimal(whole).scaleb(-places))


def rising(numbers, count):
    return st.lists(numbers, min_size=count, max_size=count, unique=True).map(sorted)


@st.composite
def cuts(draw, last):
    """Neighbouring pairs from 0 to `last`. The first hours are favoured, since the clocks change in them."""
    inner = st.one_of(st.integers(1, last - 1), st.integers(1, last // 5))
    return list(pairwise([0, *sorted(draw(st.sets(inner, max_size=3))), last]))


@st.composite
def curves(draw, name):
    count = draw(st.sampled_from([1, 2, 10]))
    prices = draw(rising(scaled(100, 9000, 2) if name == "inc" else scaled(-1000, 99, 2), count))
    steps = map(Step, draw(rising(scaled(0, 500, 3), count)), prices[::-1] if name == "demand" else prices)
    values = draw(rising(scaled(1, 500, 3), 5)) if name in RESERVES else ()
    return Curve(name, tuple(steps), tuple(map(Detail, RESERVE_DETAILS, values)))


@st.composite
def offered(draw, whens, rulebook, demand_unit):
    found = []
    for when in whens:
        optional = [name for name in ("demand", *RESERVES) if draw(st.booleans())]
        held = tuple(draw(curves(name)) for name in ["inc", *(optional if rulebook == "mae" else ["dec"])])
        names = (DEMAND_UNIT_COSTS if demand_unit else GENERATOR_COSTS) if rulebook == "sem" else ()
        costs = tuple(Detail(name, draw(scaled(0, 99999, 2))) for name in names) if draw(st.booleans()) else ()
        found.append(Offer(when, held, OfferType.COMPLEX if costs else OfferType.SIMPLE, costs))
    return tuple(found)


@st.composite
def technical(draw):
    numbers = [name for name in SINGLE_VALUES[2:] if not name.startswith("MAX")]
    values = {name: [value] for name, value in zip(numbers, draw(rising(scaled(0, 99, 3), len(numbers))), strict=True)}
    values |= {name: [draw(scaled(100, 999, 3))] for name in SINGLE_VALUES if name.startswith("MAX")}
    values |= {"JURISDICTION": [draw(st.sampled_from(["ROI", "NI"]))], "FUEL": [draw(NAMES)]}
    for series in SERIES:
        count = draw(st.sampled_from([series.most, 1]))
        values[series.values] = [draw(scaled(1, 60, 3)) for _ in range(count)]
        values[series.levels] = draw(rising(scaled(0, 400, 3), count - series.rates))
    return tuple(
        Characteristic(name, value, order) for name in MOST_VALUES for order, value in enumerate(values[name], 1)
    )


@st.composite
def submissions(draw, kind, day):
    whole = Span.of_trading_day(day)
    rulebook = draw(st.sampled_from(list(RULEBOOKS)))
    sent_at = whole.start - timedelta(hours=10, seconds=draw(st.integers(0, 10**6)))
    held = Submission(kind, draw(NAMES), day, sent_at=sent_at, participant=draw(NAMES), rulebook=rulebook)
    step = timedelta(minutes=1 if kind is Kind.NOTIFICATION else 30)
    pairs = draw(cuts((whole.end - whole.start) // step))
    spans = [Span(whole.start + first * step, whole.start + last * step) for first, last in pairs]
    if kind is Kind.TECHNICAL:
        return replace(held, technical=draw(technical()))
    if kind is Kind.NOTIFICATION:
        level = scaled(-300, 500, 3)
        return replace(
            held, lines=tuple(Line(s.start, s.end, draw(level), draw(level), draw(st.booleans())) for s in spans)
        )
    if kind in (Kind.AVAILABILITY, Kind.REDECLARATION):
        reason = draw(NAMES) if kind is Kind.REDECLARATION else ""
        declared = [Availability(span, *draw(rising(scaled(-50, 500, 3), 3))[::-1], reason) for span in spans]
        return replace(held, availability=tuple(declared))
    days = tuple(sorted(draw(st.sets(st.integers(0, 6), min_size=1))))
    whens = spans if kind is Kind.OFFER else [Weekly(days, first * 30, last * 30) for first, last in draw(cuts(48))]
    demand_unit = draw(st.booleans())
    return replace(held, offers=draw(offered(whens, rulebook, demand_unit)), demand_unit=demand_unit)


@pytest.mark.parametrize("periods", DAYS)
@pytest.mark.parametrize("kind", Kind)
@settings(max_examples=12)
@given(data=st.data())
def test_build_then_read_returns_what_went_in(kind, periods, data):
    day = DAYS[periods]
    assert len(Span.of_trading_day(day).periods) == periods
    submission = data.draw(submissions(kind, day))
    rulebook = RULEBOOKS[submission.rulebook]
    assert errors_in(file_problems(submission, None, rulebook)) == []

    rendered = render(SUBMISSION_KINDS[kind], submission_xml(submission), "file.xml")
    assert rendered.problems == ()
    assert NOTICE.encode() in rendered.content
    assert read_built(InputFile.of_bytes("file.xml", rendered.content)) == submission

    grid = Kind.AVAILABILITY if kind is Kind.REDECLARATION else kind
    headings = grid_headings(grid, rulebook)
    (draft,), problems = read_grid(grid, headings, grid_rows([submission], headings), day)
    assert problems == []
    stamps = ("day", "sent_at", "participant", "rulebook", "demand_unit")
    assert replace(draft, **{name: getattr(submission, name) for name in stamps}) == submission


@pytest.mark.parametrize("kind", SUBMISSION_KINDS.values(), ids=lambda kind: kind.name)
def test_each_schema_says_that_it_is_not_the_operators(kind):
    for path in (kind.xsd, kind.xsd.with_name("common.xsd")):
        assert "built to semdesk's schema, not yet checked against the operator's" in path.read_text(encoding="utf-8")
