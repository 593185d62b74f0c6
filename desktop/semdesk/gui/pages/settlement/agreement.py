"""How often each rule gave the stated figure."""

from collections.abc import Sequence

from semdesk.actions.reconcile import agreement_table
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import Card
from semdesk_calc.reconcile.agreement import Agreement

_DOUBT = "Probably our fault"
_COLUMNS = [
    Column("name", "Rule", Kind.NAME, stretch=True),
    Column("mod", "Version"),
    Column("paragraph", "Paragraph"),
    Column("grade", "Grade", Kind.GRADE),
    Column("checked", "Checked", Kind.COUNT),
    Column("reproduced", "Reproduced", Kind.COUNT),
    Column("at_implied_rate", "At another rate", Kind.COUNT, help="Reproduced only at a rate other than yours."),
    Column("percent", "Share", Kind.NUMBER, "%", places=1),
]
_MEANING = (
    "Each stated figure is worked again from the stated figures just beneath it, in all weeks. A rule that reproduces "
    "your statements has earned your trust, whatever its grade. A zero on both sides is not counted."
)


class AgreementCard(Card):
    def __init__(self) -> None:
        self.table = Table(_COLUMNS, filterable=True, empty_text="Add statements to see how often each rule agrees.")
        super().__init__("", self.table)
        self.body.insertWidget(0, label(_MEANING, "muted", wrap=True))

    def show_agreement(self, agreement: Sequence[Agreement]) -> None:
        # Rounded down, so that only a rule that never missed reads 100.
        percent = [one.reproduced * 1000 // one.checked / 10 for one in agreement]
        doubt = [_DOUBT * one.doubtful for one in agreement]
        doubts = [Column("doubt", "Caution", tones={_DOUBT: "bad"})] * any(doubt)
        self.table.set_frame(
            agreement_table(list(agreement)).assign(percent=percent, doubt=doubt), [*_COLUMNS, *doubts]
        )
