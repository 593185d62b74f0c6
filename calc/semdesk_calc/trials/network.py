"""The DC network and its piecewise-linear losses: CER/03/230, 3.4.1 and 3.4.4."""

from collections.abc import Mapping, Sequence

import numpy as np

from semdesk_calc.arrays import Floats
from semdesk_calc.trials.dispatch_case import Case, Line
from semdesk_calc.trials.programme import Programme, Terms, summed

BASE_MVA = 100
LOSS_SEGMENTS = 10
"""Equal straight pieces between no flow and a line's limit, each way."""
_NOISE = 1e-6


class Network:
    """What holds in every half-hour. Nodes, lines and islands are known by position."""

    def __init__(self, case: Case) -> None:
        self.lines = case.lines
        self.nodes = case.nodes
        self.position = {node: index for index, node in enumerate(self.nodes)}
        self.ends = [(self.position[line.from_node], self.position[line.to_node]) for line in self.lines]
        self.island = np.arange(len(self.nodes))
        """For each node, the first node of its island."""
        for start, end in self.ends:
            first, second = sorted((self.island[start], self.island[end]))
            self.island[self.island == second] = first
        load = np.zeros(len(self.nodes))
        for periods in case.demand.values():
            for demand in periods.values():
                load += self.by_node(demand)
        self.on_mainland = self.island == np.bincount(self.island, load).argmax()
        """Whether a node is joined to the island with the most demand."""
        self.loss_curves = {index: LossCurve(line) for index, line in enumerate(self.lines) if line.resistance}

    def by_node(self, values: Mapping[str, float]) -> Floats:
        return np.array([values.get(node, 0.0) for node in self.nodes], np.float64)

    def by_island(self, values: Floats) -> Floats:
        """For each node, the sum over its island."""
        return np.bincount(self.island, values)[self.island].astype(np.float64)


class LossCurve:
    """Chords of `resistance * flow² / 100`, from the limit one way to the limit the other."""

    def __init__(self, line: Line) -> None:
        self.flows = np.linspace(-line.limit_mw, line.limit_mw, 2 * LOSS_SEGMENTS + 1)
        self.losses = line.resistance * self.flows**2 / BASE_MVA
        self.width = line.limit_mw / LOSS_SEGMENTS
        self.slopes: list[float] = (np.diff(self.losses) / self.width).tolist()

    def at(self, flow: float) -> float:
        return float(np.interp(flow, self.flows, self.losses))

    def segment(self, flow: float) -> int:
        return min(max(int((flow - self.flows[0]) // self.width), 0), len(self.slopes) - 1)


class Flows:
    """The lines' part of one half-hour's programme. Each line's loss is drawn half from each end."""

    def __init__(self, programme: Programme, network: Network, balances: Sequence[Terms]) -> None:
        self._programme, self._network = programme, network
        free = np.where(network.island == np.arange(len(network.nodes)), 0.0, np.inf).tolist()
        angles = [programme.column(0, -bound, bound) for bound in free]
        self.flows = [programme.column(0, -line.limit_mw, line.limit_mw) for line in network.lines]
        self._losses: dict[int, int] = {}
        self._segments: dict[int, range] = {}
        for line, flow, (start, end) in zip(network.lines, self.flows, network.ends, strict=True):
            programme.row([(flow, line.reactance), (angles[start], -1), (angles[end], 1)], 0, 0)
            balances[start].append((flow, -1))
            balances[end].append((flow, 1))
        for index, curve in network.loss_curves.items():
            count = len(curve.slopes)
            self._losses[index] = loss = programme.column(0, -np.inf)
            self._segments[index] = segments = programme.columns([0.0] * count, [curve.width] * count)
            programme.row([*summed(segments), (self.flows[index], -1)], curve.flows[-1], curve.flows[-1])
            programme.row([*zip(segments, curve.slopes, strict=True), (loss, -1)], -curve.losses[0], -curve.losses[0])
            for node in network.ends[index]:
                balances[node].append((loss, -0.5))

    def losses(self, values: Floats) -> Floats:
        losses = np.zeros(len(self.flows))
        losses[list(self._losses)] = values[list(self._losses.values())]
        return losses

    def off_curve(self, values: Floats) -> list[int]:
        """Lines whose loss is not what their flow causes."""
        return [
            index
            for index, curve in self._network.loss_curves.items()
            if abs(values[self._losses[index]] - curve.at(values[self.flows[index]])) > _NOISE
        ]

    def return_to_curve(self, lines: Sequence[int], values: Floats, prices: Floats) -> None:
        """At a price of zero or less the programme gains by wasting energy in a line, as no real line can.

        Such a line's loss is held to the straight line through the piece in which its flow lies.
        """
        for index in lines:
            curve = self._network.loss_curves[index]
            count = len(curve.slopes)
            lower, upper = np.zeros(count), np.full(count, curve.width)
            if prices[list(self._network.ends[index])].sum() <= _NOISE:
                piece = curve.segment(values[self.flows[index]])
                lower[:piece], upper[piece:] = curve.width, 0
                lower[piece], upper[piece] = -piece * curve.width, (count - piece) * curve.width
            self._programme.set_bounds(self._segments[index], lower, upper)
