"""The blank input workbooks. Each kind is a module here with a `TEMPLATE`, loaded only when it is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from semdesk_templates.input_template import InputTemplate

TEMPLATE_KINDS = {
    "figures": "Any half-hourly figures, one to a row",
    "standing": "Standing data: unit types, loss factors, costs, contracts and tariffs",
    "make-whole": "All that the make-whole calculation needs",
    "offers": "Simple, Complex, demand and reserve offers",
    "standing-offers": "Default offers by day of week and time of day",
    "notifications": "Physical notifications",
    "availability": "Forecast availability and re-declarations",
    "technical": "Technical standing data: limits, ramp rates and start times",
    "meter": "Half-hourly meter data for SEM-MDP files",
    "auction": "Bid trial: the system services auction",
    "dispatch": "Bid trial: nodal dispatch with reserves",
}
"""What each kind is for. Its module has the same name, with `_` for `-`."""


def template_of(kind: str) -> "InputTemplate":
    template: InputTemplate = import_module(f"{__name__}.{kind.replace('-', '_')}").TEMPLATE
    return template
