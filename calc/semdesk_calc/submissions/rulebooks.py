"""The two rulebooks, as data. Every limit and time is a setting."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import time
from decimal import Decimal, InvalidOperation
from typing import Any

from semdesk_calc.problems import InputError, Place, Problem, Severity
from semdesk_calc.submissions.records import DEC, DEMAND, INC, RESERVES, decimal_text


@dataclass(frozen=True)
class Rulebook:
    """`SETTINGS` explains the fields that a user can change."""

    name: str
    title: str
    curves: tuple[str, ...]
    required_curves: tuple[str, ...]
    cumulative: bool
    """Quantities run from 0 to a certified maximum, not from `MIN_MW` to `MAX_MW`."""
    complex_offers: bool
    late_redeclaration: bool
    equal_prices: bool
    inc_not_below_dec: bool
    price_floor: Decimal | None
    price_cap: Decimal | None
    voll: Decimal | None
    opens_days: int | None
    day_gate: time | None
    gate_minutes: int = 60
    max_steps: int = 10
    price_warning: Decimal = Decimal(10_000)
    price_places: int = 2
    quantity_places: int = 3
    stale_days: int = 90
    implausible_ratio: Decimal = Decimal(8)

    @property
    def price_limits(self) -> tuple[Decimal | None, Decimal | None]:
        """The floor and the cap. Each is VoLL's where it is not set itself."""
        floor = -self.voll if self.price_floor is None and self.voll is not None else self.price_floor
        return floor, self.voll if self.price_cap is None else self.price_cap


SEM = Rulebook(
    "sem",
    "Today's balancing market",
    curves=(INC, DEC),
    required_curves=(INC, DEC),
    cumulative=False,
    complex_offers=True,
    late_redeclaration=False,
    equal_prices=True,
    inc_not_below_dec=True,
    price_floor=Decimal(-1000),
    price_cap=None,
    voll=None,
    opens_days=19,
    day_gate=time(13, 30),
)
MAE = Rulebook(
    "mae",
    "The Market Arrangements for Electricity of 2003 (CER/03/230)",
    curves=(INC, DEMAND, *RESERVES),
    required_curves=(),
    cumulative=True,
    complex_offers=False,
    late_redeclaration=True,
    equal_prices=False,
    inc_not_below_dec=False,
    price_floor=None,
    price_cap=None,
    # The paper leaves the figure to the regulator.
    voll=Decimal(10_000),
    opens_days=None,
    day_gate=None,
)
RULEBOOKS = {rulebook.name: rulebook for rulebook in (SEM, MAE)}


@dataclass(frozen=True)
class Setting:
    """A number lies from `low` to `high`. An optional setting is unset by the word `none`."""

    title: str
    type: type
    low: int = 0
    high: int = 10**7
    optional: bool = False


SETTINGS = {
    "max_steps": Setting("Most steps in a curve", int, 1, 100),
    "price_floor": Setting("Lowest price, EUR/MWh", Decimal, -(10**7), optional=True),
    "price_cap": Setting("Highest price, EUR/MWh", Decimal, optional=True),
    "price_warning": Setting("Price that draws a warning while there is no cap", Decimal),
    "voll": Setting("Value of Lost Load, which limits prices both ways", Decimal, optional=True),
    "equal_prices": Setting("Neighbouring steps may have the same price", bool),
    "inc_not_below_dec": Setting("Refuse an inc price below the dec price at the same MW", bool),
    "price_places": Setting("Decimal places in a price or cost", int, 0, 2),
    "quantity_places": Setting("Decimal places in a quantity", int, 0, 3),
    "opens_days": Setting("Days ahead that the gate opens", int, 1, 366, optional=True),
    "day_gate": Setting("Gate on the day before, for Complex data and the first notification", time, optional=True),
    "gate_minutes": Setting("Minutes before a period that its gate closes", int, 0, 1440),
    "stale_days": Setting("Age in days at which a standing offer draws a warning", int, 1, 3660),
    "implausible_ratio": Setting("Multiple of the last offer that draws a warning", Decimal, 2, 1000),
}
_UNSET = "none"
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def rulebook_named(name: str, settings: Mapping[str, object] | None = None, place: Place | None = None) -> Rulebook:
    """A rulebook with some settings changed. Values may be text, as `setting_text` writes them."""
    if name.lower() not in RULEBOOKS:
        raise InputError.of(f"There is no rulebook called '{name}'.", place, f"Choose {' or '.join(RULEBOOKS)}.")
    changes: dict[str, Any] = {}
    faults = []
    for key, value in (settings or {}).items():
        if key not in SETTINGS:
            faults.append((f"A rulebook has no setting called '{key}'.", f"Choose from {', '.join(SETTINGS)}."))
            continue
        try:
            changes[key] = _parsed(SETTINGS[key], str(value).strip().lower())
        except (ValueError, KeyError, InvalidOperation):
            faults.append((f"The setting {key} cannot be '{value}'.", f"Give {_wanted(SETTINGS[key])}."))
    if faults:
        raise InputError(Problem(Severity.ERROR, message, place or Place(), fix) for message, fix in faults)
    return replace(RULEBOOKS[name.lower()], **changes)


def setting_text(rulebook: Rulebook, key: str) -> str:
    value = getattr(rulebook, key)
    if isinstance(value, time):
        return value.strftime("%H:%M")
    return decimal_text(value) if isinstance(value, Decimal) else str(value).lower()


def _parsed(setting: Setting, text: str) -> object:
    if setting.optional and text in (_UNSET, ""):
        return None
    if setting.type is bool:
        return _TRUTHS[text]
    if setting.type is time:
        return time.fromisoformat(text).replace(tzinfo=None)
    number = setting.type(text)
    if not setting.low <= number <= setting.high:
        raise ValueError(text)
    return number


def _wanted(setting: Setting) -> str:
    number = f"a {'whole ' if setting.type is int else ''}number from {setting.low:,} to {setting.high:,}"
    words: dict[type, str] = {bool: "true or false", time: "a time such as 13:30"}
    return words.get(setting.type, number) + (f", or '{_UNSET}'" if setting.optional else "")
