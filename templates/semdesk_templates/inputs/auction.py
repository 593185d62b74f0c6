"""The system services auction: bids, volumes, and some trading periods to be paid for."""

from semdesk_calc.trials.auction import AUCTION_CAVEAT, MAX_OUTCOMES, Basis
from semdesk_templates.input_template import DataSheet, Field, InputTemplate
from semdesk_templates.styles import GENERAL, TEXT

_SERVICES = (
    *("SIR", "FFR", "POR", "SOR", "TOR1", "TOR2", "RRD", "RRS"),
    *("RM1", "RM3", "RM8", "SRP", "DRR", "FPFAPR"),
)
_BIDDER = Field("bidder", "You, or a rival.", TEXT, width=16)
_SERVICE = Field("service", "The service's short name.", TEXT, _SERVICES, other_values=True)
_PERIOD = Field("period", "Any name for a trading period. Blank means every period.", TEXT, width=14)

TEMPLATE = InputTemplate(
    "Bid trial: the system services auction",
    [
        AUCTION_CAVEAT,
        "Fill in 'Bids' and 'Services', save the workbook, and open it on the Bid trials page or name it to "
        "'semdesk trial auction'. The other two sheets are only for revenue by trading period.",
        f"Each outcome takes one bid from every bidder. There may be at most {MAX_OUTCOMES:,} outcomes.",
    ],
    [
        DataSheet(
            "Bids",
            "One row for each service in each bid. A bidder wins with one bid at most, in all its services or none.",
            [
                _BIDDER,
                Field("bid", "The bid's name. Rows with the same bidder and bid stand or fall together.", TEXT),
                _SERVICE,
                Field("price", "Euro for each unit of the service.", GENERAL),
                Field("quantity", "The volume offered in a year. It is accepted whole or not at all.", width=14),
                Field("years", "The length of contract asked for. It does not affect who wins."),
            ],
            [
                ("Us", "Small", "FFR", 12, 400_000, 1),
                ("Us", "Small", "POR", 2.5, 300_000, 1),
                ("Us", "Large", "FFR", 14.5, 700_000, 8),
                ("Us", "Large", "POR", 2.5, 300_000, 1),
                ("Rival", "R1", "FFR", 13, 600_000, 5),
                ("Rival", "R1", "POR", 3, 350_000, 1),
            ],
        ),
        DataSheet(
            "Services",
            "One row for each service. A service that is left out is taken as paid on dispatch.",
            [
                _SERVICE,
                Field("min", "The least volume to buy in a year. Blank for a service paid on dispatch.", width=14),
                Field("max", "The most volume to buy in a year. Blank means no limit.", width=14),
                Field("basis", "What is paid for. Blank means availability.", TEXT, [basis.value for basis in Basis]),
            ],
            [("FFR", 1_000_000, 1_400_000, "availability"), ("POR", None, None, "dispatch")],
        ),
        DataSheet(
            "Requirements",
            "Optional. What the system operator needs of a service in a trading period.",
            [_PERIOD, _SERVICE, Field("requirement", "The volume needed in the period.")],
            [("Night", "POR", 12), ("Peak", "POR", 30)],
        ),
        DataSheet(
            "Availability",
            "Optional. What each bidder can give in a trading period.",
            [_PERIOD, _BIDDER, _SERVICE, Field("available", "The volume available in the period. Write 0 for none.")],
            [(None, "Us", "FFR", 20), (None, "Us", "POR", 15), (None, "Rival", "FFR", 30), (None, "Rival", "POR", 18)],
        ),
    ],
)
