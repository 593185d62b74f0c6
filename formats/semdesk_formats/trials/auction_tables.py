"""The auction's bids, services, and volumes by period."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from semdesk_calc.problems import Problem, Severity
from semdesk_calc.trials.auction import Basis, Bid, Service, Terms
from semdesk_calc.trials.service_payments import TradingPeriods
from semdesk_formats.tables import Row, Table
from semdesk_formats.trials.layouts import (
    AVAILABILITY,
    BIDS,
    REQUIREMENTS,
    SERVICES,
    Names,
    amount,
    is_first,
    problems_of,
)

_RESERVE_SERVICES = ("POR", "SOR", "TOR1", "TOR2", "RRD", "RRS")
"""SEM-14-075, 2.2: these are paid on dispatch, so it is no surprise when they have no annual volume."""
_LOWEST_PRICE = -1e9


@dataclass(frozen=True)
class AuctionInput:
    bids: tuple[Bid, ...]
    services: tuple[Service, ...]
    periods: TradingPeriods
    problems: tuple[Problem, ...]


def read_auction(tables: Sequence[Table], earlier: Sequence[Problem] = ()) -> AuctionInput:
    """Raises `InputError` with every problem, the `earlier` too, if any is an error."""
    names, bidders = Names(), Names()
    service_rows, bid_rows = SERVICES.rows(tables), BIDS.rows(tables)
    problems_of(tables, earlier)
    absent = [layout.absent("auction") for layout, rows in ((BIDS, bid_rows), (SERVICES, service_rows)) if not rows]
    problems_of(tables, [*earlier, *absent])
    services = _services(service_rows, names)
    bids = _bids(bid_rows, services, names, bidders)
    periods = _periods(tables, names, bidders)
    others = list(earlier)
    if all(service.basis is Basis.DISPATCH for service in services.values()):
        fix = "Give at least one service a min, and a basis other than dispatch."
        others.append(Problem(Severity.ERROR, "No service is cleared in the annual auction.", fix=fix))
    return AuctionInput(bids, tuple(services.values()), periods, tuple(problems_of(tables, others)))


def _services(rows: Sequence[Row], names: Names) -> dict[str, Service]:
    services: dict[str, Service] = {}
    seen: dict[object, Row] = {}
    for row in rows:
        name = names.of(row.text("service", required=True))
        unlimited = row.blank("min") and row.blank("max")
        basis = row.text("basis").lower() or (Basis.DISPATCH if unlimited else Basis.AVAILABILITY)
        if basis not in list(Basis):
            row.error("basis", f"'{row.text('basis')}' is not a basis of payment.", f"Use {', '.join(Basis)}.")
            basis = Basis.AVAILABILITY
        if not name or not is_first(row, "service", name, seen, f"The service {name}"):
            continue
        if basis == Basis.DISPATCH:
            services[name] = Service(name, basis=Basis.DISPATCH)
            if row.blank("basis"):
                _say_paid_on_dispatch(row, name, "has no min or max")
            continue
        services[name] = service = Service(name, amount(row, "min"), amount(row, "max", math.inf), Basis(basis))
        if service.maximum < service.minimum:
            row.error("max", f"The max of {name} is below its min.", "Swap them, or correct one.")
        elif service.minimum == 0:
            message = f"The min of {name} is 0, so every bid that includes it loses."
            fix = "If it is paid on dispatch, leave min and max blank."
            row.table.problems.append(Problem(Severity.WARNING, message, row.place("min"), fix))
    return services


def _bids(rows: Sequence[Row], services: dict[str, Service], names: Names, bidders: Names) -> tuple[Bid, ...]:
    terms: dict[tuple[str, str], dict[str, Terms]] = {}
    seen: dict[object, Row] = {}
    bid_names = Names()
    for row in rows:
        bidder, bid, service = (row.text(heading, required=True) for heading in ("bidder", "bid", "service"))
        price, quantity = amount(row, "price", least=_LOWEST_PRICE), amount(row, "quantity", zero=False)
        years = amount(row, "years", math.nan, zero=False, most=100)
        if not (bidder and bid and service):
            continue
        key, service = (bidders.of(bidder), bid_names.of(bid)), names.of(service)
        if service not in services:
            services[service] = Service(service, basis=Basis.DISPATCH)
            _say_paid_on_dispatch(row, service, "is not in the services table")
        if is_first(row, "service", (key, service), seen, f"{service} in bid {bid} of {bidder}"):
            terms.setdefault(key, {})[service] = Terms(price, quantity, years)
    return tuple(Bid(*key, by_service) for key, by_service in terms.items())


def _say_paid_on_dispatch(row: Row, service: str, because: str) -> None:
    message = f"{service} {because}, so it is taken as paid on dispatch and stays out of the annual clearing."
    if service.upper() in _RESERVE_SERVICES:
        row.table.problems.append(Problem(Severity.NOTE, message, row.place("service")))
    else:
        fix = "If that is not meant, check its spelling and give it a min and a max."
        row.table.problems.append(Problem(Severity.WARNING, message, row.place("service"), fix))


def _periods(tables: Sequence[Table], services: Names, bidders: Names) -> TradingPeriods:
    required: dict[tuple[str, str], float] = {}
    available: dict[tuple[str, str, str], float] = {}
    seen: dict[object, Row] = {}
    periods = Names()
    for row in REQUIREMENTS.rows(tables):
        period, service = periods.of(row.text("period")), _known(row, "service", services)
        if service and is_first(row, "service", (period, service), seen, f"This period's {service} requirement"):
            required[period, service] = amount(row, "requirement")
    for row in AVAILABILITY.rows(tables):
        key = periods.of(row.text("period")), _known(row, "service", services), _known(row, "bidder", bidders)
        if all(key[1:]) and is_first(row, "service", key, seen, f"This period's {key[1]} from {key[2]}"):
            available[key] = amount(row, "available")
    return TradingPeriods(required, available)


def _known(row: Row, heading: str, names: Names) -> str:
    name = row.text(heading, required=True)
    if name and name not in names:
        message = f"No bid names the {heading} {name}, so this row is not used."
        row.table.problems.append(Problem(Severity.WARNING, message, row.place(heading), "Check its spelling."))
        return ""
    return name and names.of(name)
