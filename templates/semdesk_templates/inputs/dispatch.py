"""The nodal dispatch: offers and demand, and optionally units, a network and reserve requirements."""

from datetime import datetime

from semdesk_calc.submissions.rulebooks import MAE
from semdesk_calc.trials.dispatch import DISPATCH_CAVEAT
from semdesk_formats.trials.dispatch_tables import RESERVE_CLASSES
from semdesk_templates.input_template import DataSheet, Field, InputTemplate
from semdesk_templates.styles import PRICE, TEXT, TIME

_FROM, _LATER, _TO = datetime(2026, 1, 14, 17), datetime(2026, 1, 14, 17, 30), datetime(2026, 1, 14, 18)
_YES_NO = ("yes", "no")
_NO_DETAILS = (None,) * 6
_UNIT = Field("unit", "Your unit, or a rival's.", TEXT, width=16)
_NODE = Field("node", "Where it is on the network. Not needed if there are no lines.", TEXT, width=14)

_OFFERS = DataSheet(
    "Offers",
    "One row for each step of each curve, under the mae rulebook. The five after price are for a reserve curve's "
    "first row.",
    [
        _UNIT,
        Field("from", "When the offer starts, in Irish time.", TIME),
        Field("to", "When it ends.", TIME),
        Field("curve", "inc is generation. demand is dispatchable demand or pumping.", TEXT, MAE.curves),
        Field("quantity", "The total MW reached at this step, counting from 0."),
        Field("price", "Euro a MWh, or for reserve euro a MW for an hour. Demand prices fall; the rest rise.", PRICE),
        Field("min_energy_mw", "The least dispatch at which the unit can give this reserve."),
        Field("range_min_mw", "The bottom of the operating range in which it can."),
        Field("range_max_mw", "The top of that range, which energy and reserve share."),
        Field("response_ratio", "The most reserve for each MW of energy dispatched."),
        Field("response_seconds", "How soon the reserve is delivered."),
        Field("trial", "Leave it empty. The heading keeps these from being taken for real offers.", TEXT),
    ],
    [
        ("Ours", _FROM, _TO, "inc", 150, 48, *_NO_DETAILS),
        ("Ours", _FROM, _TO, "inc", 300, 66, *_NO_DETAILS),
        ("Ours", _FROM, _TO, "reserve_primary", 40, 3, 50, 50, 300, 0.5, 5, None),
        ("Rival", _FROM, _TO, "inc", 400, 35, *_NO_DETAILS),
        ("Factory", _FROM, _TO, "demand", 20, 60, *_NO_DETAILS),
    ],
)
_DEMAND = DataSheet(
    "Demand",
    "One row for each half-hour and node. These are the half-hours that are dispatched.",
    [
        Field("period_start", "The start of the half-hour, in Irish time.", TIME),
        _NODE,
        Field("demand_mw", "The medium forecast. It includes dispatchable demand, and leaves out pumping."),
        Field("low_mw", "The low forecast. Blank means 5% below medium, unless you choose another spread."),
        Field("high_mw", "The high forecast. Blank means as far above medium."),
    ],
    [(_FROM, "East", 380, None, None), (_LATER, "East", 450, 420, 490)],
)
_UNITS = DataSheet(
    "Units",
    "One row for each unit. With no lines, only units that have something to declare need a row.",
    [
        _UNIT,
        _NODE,
        Field("own", "Whether its revenue counts as yours. Blank means no.", TEXT, _YES_NO),
        Field("ramp_up", "MW a minute. Blank means no limit."),
        Field("ramp_down", "MW a minute. Blank means no limit."),
        Field(
            "initial_mw", "Its output before the first half-hour, negative for a load. Blank lets it start anywhere."
        ),
        Field("can_trip", "No for a fleet, such as wind, that is never lost at once. Blank means yes.", TEXT, _YES_NO),
        Field("storage_mwh", "For storage: the energy that a full reservoir can generate."),
        Field("stored_mwh", "For storage: what it holds at the start."),
        Field("efficiency", "For storage: energy generated for each MWh pumped, such as 0.75."),
    ],
    [
        ("Ours", "East", "yes", 6, 6, 100, None, None, None, None),
        ("Rival", "West", *(None,) * 8),
        ("Factory", "East", *(None,) * 8),
    ],
)
_LINES = DataSheet(
    "Lines",
    "Optional. With no lines the system is one node.",
    [
        Field("line", "A name. Only lines that join the same two nodes need one.", TEXT, width=16),
        Field("from_node", "A flow away from this node is positive.", TEXT),
        Field("to_node", "The other end.", TEXT),
        Field("reactance", "Per unit on 100 MVA. Only its size against the other lines' matters."),
        Field("limit_mw", "The most that it carries either way. Blank means no limit."),
        Field("resistance", "Per unit on 100 MVA. Blank means no losses."),
    ],
    [("Link", "West", "East", 0.1, 250, 0.01)],
)
_RESERVES = DataSheet(
    "Reserves",
    "Optional. One row for each class of reserve that must be held.",
    [
        Field("reserve", "The class.", TEXT, RESERVE_CLASSES),
        Field("share", "The share of the largest infeed to cover: 1 for all of it, 0 for none."),
        Field("minimum_mw", "The least to hold, however small the largest infeed. Blank means 0."),
        Field("within_seconds", "Slower offers are not used. Blank takes them all."),
    ],
    [("primary", 0, 30, 5)],
)

TEMPLATE = InputTemplate(
    "Bid trial: nodal dispatch with reserves",
    [
        DISPATCH_CAVEAT,
        "Fill in 'Offers' and 'Demand', save the workbook, and open it on the Bid trials page or name it to "
        "'semdesk trial dispatch'. Mark your own units on the sheet 'Units'.",
    ],
    [_OFFERS, _DEMAND, _UNITS, _LINES, _RESERVES],
)
