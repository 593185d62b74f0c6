"""The vocabulary of figures. Names without an underscore are the Code's; names with one are the product's."""

from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from typing import Any

from semdesk_calc.problems import InputError


class Level(StrEnum):
    """What a figure has one value for, within a unit's period."""

    PERIOD = "period"
    TRADE = "intraday trade"
    ACCEPTANCE = "acceptance"
    BAND = "acceptance and band"
    CONTRACT = "capacity contract"
    POSITION = "position in a list"


class Measure(StrEnum):
    ENERGY = "MWh"
    POWER = "MW"
    PRICE = "EUR/MWh"
    TARIFF = "EUR/MWh tariff"
    MONEY = "money"
    """In the unit's currency."""
    COST = "EUR"
    HOURLY_COST = "EUR/h"
    YEARLY_PRICE = "EUR/MW/year"
    FACTOR = "factor"
    FLAG = "0 or 1"
    RANK = "rank"
    HOURS = "h"
    MINUTES = "min"
    RAMP = "MW/min"
    FREQUENCY = "Hz"
    TEXT = "text"


class Market(StrEnum):
    """The bill on which a charge stands."""

    BALANCING = "BALIMB"
    CAPACITY = "CRM"
    OPERATOR = "MO"
    PART_A = "PART_A"
    """The market until September 2018. Never added to the others."""


@dataclass(frozen=True)
class Term:
    name: str
    title: str
    measure: Measure
    level: Level = Level.PERIOD
    default: float | None = None
    sparse: bool = False
    """An absent row is zero."""
    billed: Market | None = None
    """Set for the charges and payments that add up to a bill."""
    part_a: bool = False
    weekly: bool = False
    """Stamped on the billing week's first half-hour."""
    by_trading_day: bool = False
    """It has one value for a trading day, which begins at 23:00."""


TERMS: dict[str, Term] = {}


def _declare(measure: Measure, titles: dict[str, str], **traits: Any) -> None:
    for name, title in titles.items():
        TERMS[name] = Term(name, title, measure, **traits)


def _parameter(name: str, title: str, measure: Measure, default: float, **traits: Any) -> None:
    _declare(measure, {name: title}, default=default, **traits)


# Standing facts about a unit
_declare(
    Measure.TEXT,
    {
        "TYPE": "Unit type",
        "CMU": "Capacity Market Unit that the generator belongs to",
        "JURISDICTION": "Jurisdiction, ROI or NI",
        "CURRENCY": "Currency of the unit's bill, EUR or GBP",
        "PARTICIPANT": "Participant that holds the unit",
    },
)
_declare(Measure.FLAG, {"DISPATCHABLE": "Unit is dispatchable"})
_declare(Measure.FACTOR, {"FX_EUR_GBP": "Pounds to the euro, for the trading day"}, by_trading_day=True)
_declare(Measure.POWER, {"REGISTERED_MW": "Registered capacity", "AVAILABLE_MW": "Outturn availability"})
_parameter("FCLAF", "Combined loss adjustment factor", Measure.FACTOR, 1)

# Energy
_declare(
    Measure.ENERGY,
    {
        "QM": "Metered quantity",
        "QD": "Dispatch quantity",
        "QFPN": "Final physical notification quantity",
        "QMLF": "Metered quantity, loss-adjusted",
        "QDLF": "Dispatch quantity, loss-adjusted",
        "QFPNLF": "Notified quantity, loss-adjusted",
        "QUNDEL": "Undelivered quantity",
        "QBIAS": "Biased quantity",
        "OUTSIDE_TOLERANCE": "Undelivered quantity outside tolerance (Z)",
    },
)
_declare(Measure.ENERGY, {"QTDA": "Day-ahead trade quantity"}, sparse=True)
_parameter("QEX", "Ex-ante quantity", Measure.ENERGY, 0)
_declare(
    Measure.PRICE,
    {"PIMB": "Imbalance settlement price", "PTDA": "Day-ahead trade price", "PCURL": "Curtailment price"},
)
_declare(Measure.ENERGY, {"QTID": "Intraday trade quantity"}, level=Level.TRADE, sparse=True)
_declare(Measure.PRICE, {"PTID": "Intraday trade price"}, level=Level.TRADE)
_declare(Measure.RANK, {"TRADE_RANK": "Time order of an intraday trade"}, level=Level.TRADE)
_declare(Measure.RANK, {"BOA_RANK": "Time order of an acceptance"}, level=Level.ACCEPTANCE)
_declare(
    Measure.FLAG,
    {
        "BOA_COMPLEX": "Acceptance is priced on Complex offer data",
        "BOA_SYNC": "Acceptance is a synchronise instruction",
    },
    level=Level.ACCEPTANCE,
    sparse=True,
)
_declare(
    Measure.PRICE,
    {"PBO": "Bid or offer price", "PBO_DEC": "Bid price, where one band holds an offer and a bid"},
    level=Level.BAND,
)
_declare(
    Measure.ENERGY,
    {
        "QAO": "Accepted offer quantity",
        "QAB": "Accepted bid quantity",
        "QAOLF": "Accepted offer, loss-adjusted",
        "QABLF": "Accepted bid, loss-adjusted",
        "QAOOPOLF": "Offer that undoes an earlier action, loss-adjusted",
        "QABBPOLF": "Bid that undoes an earlier action, loss-adjusted",
        "QABNFLF": "Non-firm accepted bid, loss-adjusted",
        "QABCURLLF": "Curtailed accepted bid, loss-adjusted",
        "QAOTOTSOLF": "Offer traded against the TSO, loss-adjusted",
        "QABTOTSOLF": "Bid traded against the TSO, loss-adjusted",
        "OFFER_EXCLUDED": "Part of an offer that earns no premium (XO)",
        "BID_EXCLUDED": "Part of a bid that earns no discount (XB)",
        "OFFER_UNDONE": "Part of an offer settled as an undo (UO)",
        "BID_UNDONE": "Part of a bid settled as an undo (UB)",
        "BID_CURTAILED": "Part of a bid settled as curtailment (UC)",
        "OFFER_OUTSIDE": "Part of an offer undelivered outside tolerance (ZO)",
        "BID_OUTSIDE": "Part of a bid undelivered outside tolerance (ZB)",
        "QTB": "Balancing trade quantity",
    },
    level=Level.BAND,
    sparse=True,
)
_declare(
    Measure.ENERGY,
    {
        "QAOOPO": "Offer that undoes an earlier action",
        "QABBPO": "Bid that undoes an earlier action",
        "QABNF": "Non-firm accepted bid",
        "QABCURL": "Curtailed accepted bid",
        "QAOTOTSO": "Offer traded against the TSO",
        "QABTOTSO": "Bid traded against the TSO",
        "QAOUNDEL": "Undelivered accepted offer",
        "QABUNDEL": "Undelivered accepted bid",
        "QAOBIAS": "Biased accepted offer",
        "QABBIAS": "Biased accepted bid",
    },
    level=Level.BAND,
    sparse=True,
    default=0,
)
_declare(Measure.PRICE, {"BID_PRICE": "Price of an accepted bid", "PTB": "Balancing trade price"}, level=Level.BAND)
_declare(Measure.POWER, {"TOLOG": "Tolerance for over-generation", "TOLUG": "Tolerance for under-generation"})
_parameter("FRQAVG", "Average system frequency", Measure.FREQUENCY, 50)
_parameter("TOLENG", "Engineering tolerance", Measure.FACTOR, 0.01)
_parameter("TOLMW", "MW tolerance", Measure.POWER, 1)
_parameter("FUREG", "System per unit regulation factor", Measure.FACTOR, 0.04)
_parameter("FPUG", "Premium for under-generation factor", Measure.FACTOR, 0.2)
_parameter("FDOG", "Discount for over-generation factor", Measure.FACTOR, 0.2)
_declare(Measure.FLAG, {"UNDER_TEST": "Unit is under test"}, sparse=True)
_declare(Measure.MONEY, {"CIMB": "Imbalance payment or charge"}, billed=Market.BALANCING)
_declare(
    Measure.MONEY,
    {
        "CPREMIUM": "Premium payment",
        "CDISCOUNT": "Discount payment",
        "CAOOPO": "Offer undo payment or charge",
        "CABBPO": "Bid undo payment or charge",
        "CCURL": "Curtailment payment or charge",
        "CUNIMB": "Uninstructed imbalance charge",
        "CTEST": "Testing charge",
    },
    billed=Market.BALANCING,
    sparse=True,
)

# Fixed costs and make-whole
_declare(Measure.HOURLY_COST, {"NO_LOAD_COST": "No-load cost offered"})
_declare(
    Measure.COST,
    {
        "START_COST_HOT": "Hot start cost offered",
        "START_COST_WARM": "Warm start cost offered",
        "START_COST_COLD": "Cold start cost offered",
    },
)
_declare(
    Measure.HOURS, {"HOT_HOURS": "Hours off until a start is warm", "WARM_HOURS": "Hours off until a start is cold"}
)
_declare(Measure.FLAG, {"FIRST_COMPLEX": "The period's first acceptance is Complex"}, sparse=True)
_declare(
    Measure.MONEY,
    {
        "CSU": "Start-up cost payable",
        "CSUR": "Start-up cost recoverable",
        "CNL": "No-load cost payable",
        "CNLR": "No-load cost recoverable",
    },
    sparse=True,
    default=0,
)
_declare(
    Measure.MONEY,
    {
        "PERIOD_COST": "Make-whole cost of one half-hour",
        "PERIOD_REVENUE": "Make-whole revenue of one half-hour",
        "COCMWP": "Make-whole operating cost",
        "CREVMWP": "Make-whole revenue",
        "CMWP": "Make-whole payment",
    },
    sparse=True,
)
_declare(Measure.MONEY, {"CFC": "Fixed cost payment or charge"}, billed=Market.BALANCING, sparse=True, weekly=True)

# Capacity
_declare(Measure.POWER, {"CAPACITY_MW": "Contracted capacity, loss-adjusted"}, level=Level.CONTRACT)
_declare(Measure.YEARLY_PRICE, {"CAPACITY_PRICE": "Capacity contract price"}, level=Level.CONTRACT)
_declare(Measure.POWER, {"COMMISSIONED_MW": "Commissioned capacity, loss-adjusted"})
_declare(Measure.FACTOR, {"YEAR_PERIODS": "Half-hours in the capacity year"})
_declare(Measure.FACTOR, {"DERATING": "De-rating factor", "FSQC": "Capacity quantity scaling factor"})
_declare(Measure.PRICE, {"PSTR": "Strike price", "CMU_PTDA": "Day-ahead price of the Capacity Market Unit"})
_declare(
    Measure.ENERGY,
    {
        "CMU_QTDA": "Day-ahead quantity of the Capacity Market Unit",
        "CMU_QEX": "Ex-ante quantity of the Capacity Market Unit",
        "QCNET": "Net capacity quantity",
        "QCOB": "Obligated capacity quantity",
        "QDIFFDA": "Day-ahead difference quantity",
        "QDIFFTRACK": "Obligation met by trades (the last TB)",
        "QDIFFCNP": "Non-performance difference quantity",
    },
)
_parameter("QDIFFCSS", "Quantity held for reserve", Measure.ENERGY, 0)
_parameter("FSLLA", "Annual stop-loss limit factor", Measure.FACTOR, 1.5)
_parameter("FSLLB", "Billing week stop-loss limit factor", Measure.FACTOR, 0.5)
_parameter("NP_OPENING", "Non-performance charges earlier in the capacity year", Measure.COST, 0)
_declare(
    Measure.MONEY,
    {
        "CSLLA": "Annual stop-loss limit",
        "CSLLB": "Billing week stop-loss limit",
        "NP_UNCAPPED": "Non-performance charge before stop-loss",
    },
)
_declare(Measure.MONEY, {"CCP": "Capacity payment"}, billed=Market.CAPACITY)
_declare(
    Measure.MONEY,
    {
        "CDIFFCDA": "Day-ahead difference charge",
        "CDIFFCWD": "Within-day difference charge",
        "CDIFFCNP": "Non-performance difference charge",
    },
    billed=Market.BALANCING,
    sparse=True,
)

# Suppliers
_declare(
    Measure.TARIFF,
    {
        "PTESTTARIFF": "Testing tariff",
        "PIMP": "Imperfections price",
        "PREV": "Residual error volume price",
        "PCC": "Currency cost price",
        "PCCSUP": "Supplier capacity charge price",
        "PVMO": "Variable market operator price",
    },
)
_declare(
    Measure.FACTOR,
    {
        "FNIEP": "Non-interval share of demand",
        "RMVIP": "Residual meter volume interval proportion",
        "FQMCC": "Capacity charge metered quantity factor",
        "FSOCDIFFP": "Difference payment socialisation multiplier",
    },
)
_parameter("FCIMP", "Imperfections charge factor", Measure.FACTOR, 1)
_parameter("FCCA", "Currency adjustment charge factor", Measure.FACTOR, 1)
_declare(
    Measure.MONEY,
    {"CIMP": "Imperfections charge", "CREV": "Residual error volume charge", "CCA": "Currency adjustment charge"},
    billed=Market.BALANCING,
)
_declare(
    Measure.MONEY,
    {"CCC": "Capacity charge", "CSOCDIFFP": "Difference payment socialisation charge"},
    billed=Market.CAPACITY,
    sparse=True,
)
_declare(Measure.MONEY, {"CVMO": "Variable market operator charge"}, billed=Market.OPERATOR)
_declare(Measure.ENERGY, {"HEDGED_QUANTITY": "Purchases covered by ex-ante trades (the last T)"})
_declare(
    Measure.MONEY,
    {
        "CDIFFPDA": "Day-ahead difference payment",
        "CDIFFPID": "Intraday difference payment",
        "CDIFFPIMB": "Imbalance difference payment",
    },
    billed=Market.BALANCING,
    sparse=True,
)

# Settlement Net Demand. Demand and charges are positive here.
_declare(
    Measure.ENERGY,
    {
        "MD": "Metered demand",
        "MG": "Metered generation",
        "MDLF": "Metered demand, loss-adjusted",
        "MGLF": "Metered generation, loss-adjusted",
        "TOTAL_MGLF": "Generation in the jurisdiction, loss-adjusted",
        "TOTAL_MDLF": "Demand in the jurisdiction, loss-adjusted",
        "NIJI": "Net inter-jurisdictional import",
        "RESIDUAL_VOLUME": "Generation and imports less demand in the jurisdiction",
        "REVLF": "Residual error volume, loss-adjusted",
        "ND": "Net demand",
        "NDLF": "Net demand, loss-adjusted",
        "AIND": "Aggregate interval net demand",
        "ANIND": "Aggregate non-interval net demand",
        "NDA": "Net demand adjustment",
        "SND": "Settlement Net Demand",
        "SNDLF": "Settlement Net Demand, loss-adjusted",
    },
    part_a=True,
)
_declare(Measure.FLAG, {"WHOLE_MARKET": "Every unit of the jurisdiction is loaded"}, part_a=True)
_declare(
    Measure.FACTOR,
    {
        "NIEP": "Non-interval energy proportion",
        "FCPWF": "Fixed capacity payments weighting factor",
        "CPPF": "Capacity payments price factor",
    },
    part_a=True,
)
_parameter("IMPF", "Imperfections charge factor", Measure.FACTOR, 1, part_a=True)
_declare(
    Measure.PRICE,
    {
        "SMP": "System marginal price",
        "CPDP": "Capacity payments demand price",
        "CPDSP": "Capacity period demand scaling price",
    },
    part_a=True,
)
_declare(Measure.TARIFF, {"IMP": "Imperfections price", "VMOP": "Variable market operator price"}, part_a=True)
_declare(Measure.COST, {"CPPS": "Capacity period payment sum"}, part_a=True)
_declare(
    Measure.MONEY,
    {
        "ENC": "Energy charge",
        "CC": "Capacity charge",
        "IMPC": "Imperfections charge",
        "VMOC": "Variable market operator charge",
    },
    billed=Market.PART_A,
    part_a=True,
)

# Technical standing data, against which submissions are checked
_declare(Measure.TEXT, {"FUEL": "Primary fuel"})
_declare(
    Measure.POWER,
    {
        "MAX_MW": "Maximum generation",
        "MIN_MW": "Minimum output, negative for storage",
        "MIN_STABLE_MW": "Minimum stable generation",
        "FIRM_ACCESS_MW": "Firm access quantity",
        "MAX_DEMAND_MW": "Demand certified as dispatchable",
        "MAX_RESERVE_MW": "Most reserve that the unit can give",
    },
)
_declare(
    Measure.HOURS,
    {"MIN_ON_HOURS": "Minimum on time", "MIN_OFF_HOURS": "Minimum off time", "MAX_ON_HOURS": "Maximum on time"},
)
_declare(Measure.ENERGY, {"STORAGE_MIN_MWH": "Least energy stored", "STORAGE_MAX_MWH": "Most energy stored"})
for _state in ("HOT", "WARM", "COLD"):
    _start = f"{_state.lower()} start"
    _declare(Measure.HOURS, {f"START_HOURS_{_state}": f"Time to synchronise, {_start}"})
    _declare(Measure.POWER, {f"BLOCK_LOAD_{_state}": f"Block load, {_start}"})
    _declare(Measure.RAMP, {f"LOAD_RATE_{_state}": f"Loading rate, {_start}"}, level=Level.POSITION)
    _declare(Measure.POWER, {f"LOAD_BREAK_{_state}": f"Loading break point, {_start}"}, level=Level.POSITION)
    _declare(Measure.MINUTES, {f"SOAK_MINUTES_{_state}": f"Soak time, {_start}"}, level=Level.POSITION)
    _declare(Measure.POWER, {f"SOAK_TRIGGER_{_state}": f"Soak trigger point, {_start}"}, level=Level.POSITION)
for _way in ("UP", "DOWN"):
    _ramp = f"ramping {_way.lower()}"
    _declare(Measure.RAMP, {f"RAMP_{_way}_RATE": f"Rate, {_ramp}"}, level=Level.POSITION)
    _declare(Measure.POWER, {f"RAMP_{_way}_BREAK": f"Break point, {_ramp}"}, level=Level.POSITION)
    _declare(Measure.MINUTES, {f"DWELL_{_way}_MINUTES": f"Dwell time, {_ramp}"}, level=Level.POSITION)
    _declare(Measure.POWER, {f"DWELL_{_way}_TRIGGER": f"Dwell trigger point, {_ramp}"}, level=Level.POSITION)
_declare(Measure.RAMP, {"DELOAD_RATE": "Deloading rate"}, level=Level.POSITION)
_declare(Measure.POWER, {"DELOAD_BREAK": "Deloading break point"}, level=Level.POSITION)

CHARGES = tuple(name for name, term in TERMS.items() if term.billed)
"""The figures that add up to a bill, in the order that results list them."""

UNIT_TYPES = (
    *("generator", "supplier", "assetless", "demand_side", "storage", "interconnector"),
    *("autoproducer", "trading_site", "netting", "error_supplier"),
)
TEXT_CHOICES = {"TYPE": UNIT_TYPES, "JURISDICTION": ("ROI", "NI"), "CURRENCY": ("EUR", "GBP")}
"""The values that a text term may take, spelt as the rules expect them."""


def title_of(name: str) -> str:
    """A figure's name in words, or the name itself where the vocabulary lacks it."""
    return TERMS[name].title if name in TERMS else name


def nearest_name(name: str) -> str | None:
    matches = get_close_matches(name.upper(), TERMS, n=1, cutoff=0.6)
    return matches[0] if matches else None


def known_name(text: str) -> str:
    """The vocabulary's spelling of a name that a user typed."""
    name = text.strip().upper()
    if name not in TERMS:
        nearest = nearest_name(name)
        raise InputError.of(f"There is no figure named '{text}'.", fix=f"Did you mean {nearest}?" if nearest else "")
    return name
