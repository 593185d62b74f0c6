"""The market clearing engine for one half-hour: CER/03/230, 3.4 and 3.5."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.trials.dispatch_case import Case, ReserveClass, UnitOffer, top_mw
from semdesk_calc.trials.network import Flows, Network
from semdesk_calc.trials.programme import Programme, Solution, Terms, summed
from semdesk_calc.trials.unit_model import NOISE_MW, TIE_BREAK, UnitModel, UnitState

_NUDGE_MW = 1e-4
_LOSS_ROUNDS = 25
_NO_OFFER = UnitOffer()


@dataclass(frozen=True, eq=False)
class Cleared:
    """MW and prices, by the position of each unit, node, line and reserve class."""

    mw: Floats
    held: Floats
    """Reserve: a row for each class, a column for each unit."""
    infeeds: Floats
    fixed_demand: Floats
    reduced: float
    """Dispatchable demand that was turned down: the MW of demand offers "accepted", in appendix A's words."""
    overoffered: Floats
    """Demand offered beyond the forecast, which should include it."""
    shed: Floats
    surplus: Floats
    prices: Floats
    flows: Floats
    losses: Floats
    reserve_short: Floats
    reserve_prices: Floats
    offered_cost: float
    """An hour's cost of what was taken, at offer prices, less the value of the demand offers served."""
    tied: frozenset[str]
    """Units whose offers tie at the margin, so that another split between them would cost the same."""
    losses_settled: bool


class HalfHour:
    """`interruptible` names the units that offer only reserve."""

    def __init__(
        self,
        case: Case,
        network: Network,
        offers: Mapping[str, UnitOffer],
        demand: Mapping[str, float],
        states: Sequence[UnitState],
        interruptible: Collection[str],
    ) -> None:
        self._case, self._network = case, network
        self.programme = programme = Programme()
        self._units = [
            UnitModel(programme, unit, offers.get(unit.name, _NO_OFFER), state)
            for unit, state in zip(case.units, states, strict=True)
        ]
        self._nodes: Ints = np.array([network.position[unit.node] for unit in case.units], np.int64)
        forecast = network.by_node(demand)
        flexible = self._at_nodes([0 if model.unit.storage else top_mw(model.offer.demand) for model in self._units])
        self._overoffered = np.maximum(flexible - np.maximum(forecast, 0), 0)
        self._fixed = forecast - flexible + self._overoffered
        self._sheddable = np.maximum(self._fixed, 0) + self._at_nodes([model.forced_load for model in self._units])
        self._penalty = case.voll + TIE_BREAK
        self._balance_nodes()
        joined = [model for model, node in zip(self._units, self._nodes, strict=True) if network.on_mainland[node]]
        self._at_risk = [model for model in joined if model.unit.can_trip and model.offer.generation]
        for model in joined:
            model.offer_reserve(case.reserves, model.unit.name in interruptible)
        self._short = programme.columns([self._penalty] * len(case.reserves), [np.inf] * len(case.reserves))
        self._requirements = [self._require(*pair) for pair in zip(case.reserves, self._short, strict=True)]

    def clear(self, earlier: "HalfHour | None") -> Cleared:
        self.programme.load(earlier.programme if earlier else None)
        solution = self._settle()
        values = solution.values
        prices, reserve_prices = self._prices(values)
        held = [[model.held(values, wanted.name) for model in self._units] for wanted in self._case.reserves]
        mw = values[[model.net for model in self._units]]
        violations = values[[*self._shed, *self._surplus, *self._short]].sum()
        return Cleared(
            mw=mw,
            held=np.array(held).reshape(len(held), len(mw)),
            infeeds=np.where([model in self._at_risk for model in self._units], np.maximum(mw, 0), 0),
            fixed_demand=self._fixed,
            reduced=sum(
                top_mw(model.offer.demand) + net
                for model, net in zip(self._units, mw.tolist(), strict=True)
                if model.offer.demand and not model.unit.storage
            ),
            overoffered=self._overoffered,
            shed=values[self._shed],
            surplus=values[self._surplus],
            prices=prices,
            flows=values[self._flows.flows],
            losses=self._flows.losses(values),
            reserve_short=values[list(self._short)],
            reserve_prices=reserve_prices,
            offered_cost=float(values @ np.array(self.programme.costs) - violations * self._penalty),
            tied=self._tied(solution, prices, reserve_prices),
            losses_settled=not self._flows.off_curve(values),
        )

    def _at_nodes(self, values: Sequence[float]) -> Floats:
        return np.bincount(self._nodes, values, len(self._network.nodes)).astype(np.float64)

    def _balance_nodes(self) -> None:
        """3.4.3: with demand that can be shed and output that can be spilt, there is always a solution."""
        count = len(self._network.nodes)
        self._shed = list(self.programme.columns([self._penalty] * count, self._sheddable.tolist()))
        self._surplus = list(self.programme.columns([self._penalty] * count, [np.inf] * count))
        balances: list[Terms] = [
            [(shed, 1), (spilt, -1)] for shed, spilt in zip(self._shed, self._surplus, strict=True)
        ]
        for model, node in zip(self._units, self._nodes, strict=True):
            balances[node].append((model.net, 1))
        self._flows = Flows(self.programme, self._network, balances)
        self._balances = [self.programme.row(terms, mw, mw) for terms, mw in zip(balances, self._fixed, strict=True)]

    def _require(self, wanted: ReserveClass, short: int) -> int:
        """A unit that trips takes its own reserve with it, so the others must cover both."""
        cover = self.programme.column(0, wanted.minimum_mw)
        for model in self._at_risk if wanted.share else ():
            own = summed(model.reserves.get(wanted.name, ()), -1)
            self.programme.row([(cover, 1), (model.net, -wanted.share), *own], lower=0)
        held = [column for model in self._units for column in model.reserves.get(wanted.name, ())]
        return self.programme.row([*summed(held), (short, 1), (cover, -1)], lower=0)

    def _settle(self) -> Solution:
        """Solve until the losses and the reserve are ones that the plant could really give."""
        rounds = 0
        while True:
            solution = self._serve_demand_first()
            astray = self._flows.off_curve(solution.values) if rounds < _LOSS_ROUNDS else []
            if astray:
                rounds += 1
                self._flows.return_to_curve(astray, solution.values, solution.duals[self._balances])
            elif not sum(model.withdraw_unusable_reserve(solution.values) for model in self._units):
                return solution

    def _serve_demand_first(self) -> Solution:
        """With both penalties at VoLL, shedding demand would be the cheap way out of a shortage of reserve."""
        nothing = np.zeros(len(self._shed))
        self._shed_limits = self._sheddable
        self.programme.set_bounds(self._shed, nothing, self._shed_limits)
        solution = self.programme.solve()
        if not self._short or solution.values[self._shed].sum() <= NOISE_MW:
            return solution
        self.programme.set_costs(self._short, [0.0] * len(self._short))
        self._shed_limits = np.maximum(self.programme.solve().values[self._shed], 0)
        self.programme.set_bounds(self._shed, nothing, self._shed_limits)
        self.programme.set_costs(self._short, [self._penalty] * len(self._short))
        return self.programme.solve()

    def _prices(self, values: Floats) -> tuple[Floats, Floats]:
        """At a breakpoint any price between two steps fits the dispatch, so a nudge to demand picks one.

        Energy takes the next increment's price (1.5). Where nothing more is offered but nothing is short, it takes the
        last one's, since VoLL is for shortages (2.4). Reserve takes the price of the last MW held.
        """
        network = self._network
        supplied = network.by_island(self._at_nodes([bool(m.offer.generation or m.offer.demand) for m in self._units]))
        live = (supplied > 0) | (network.by_island(np.abs(self._fixed)) > 0)
        short = network.by_island(values[self._shed]) > NOISE_MW
        nudged = self._nudged(extra := np.where(live, _NUDGE_MW, 0.0))
        exhausted = ~short & (network.by_island(nudged.values[self._shed]) > NOISE_MW)
        if exhausted.any():
            served = network.by_island(np.maximum(self._fixed, 0)) > 0
            nudged = self._nudged(np.where(exhausted & served, -extra, extra))
        voll = self._case.voll
        prices = np.where(live, nudged.duals[self._balances], np.nan)
        return np.clip(prices, -voll, voll), np.clip(nudged.duals[self._requirements], 0, voll)

    def _nudged(self, extra: Floats) -> Solution:
        programme, count = self.programme, len(self._requirements)
        programme.set_row_bounds(self._balances, self._fixed + extra, self._fixed + extra)
        programme.set_bounds(self._shed, np.zeros(len(extra)), self._shed_limits + np.maximum(extra, 0))
        programme.set_row_bounds(self._requirements, np.full(count, -_NUDGE_MW / 10), np.full(count, np.inf))
        return programme.solve()

    def _tied(self, solution: Solution, prices: Floats, reserve_prices: Floats) -> frozenset[str]:
        classes = dict(zip((wanted.name for wanted in self._case.reserves), reserve_prices.tolist(), strict=True))
        steps: dict[tuple[str, float], list[tuple[str, float, float]]] = {}
        for model, node_price in zip(self._units, prices[self._nodes].tolist(), strict=True):
            for product, curve, columns in model.curves():
                for index, (mw, price) in enumerate(curve):
                    if abs(price - classes.get(product, node_price)) < 2 * TIE_BREAK:
                        step = (model.unit.name, solution.values[columns[index]], mw - top_mw(curve[:index]))
                        steps.setdefault((product, price), []).append(step)
        return frozenset(
            giver
            for equal in steps.values()
            for giver, given, room in equal
            for taker, taken, width in equal
            if giver != taker and max(min(given, width - taken), min(taken, room - given)) > NOISE_MW
        )
