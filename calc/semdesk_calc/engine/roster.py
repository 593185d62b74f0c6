"""What each unit is on each day, and which Capacity Market Unit and jurisdiction it belongs to."""

from collections.abc import Sequence

import numpy as np

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.standing import Standing
from semdesk_calc.vocabulary import TEXT_CHOICES, UNIT_TYPES

JURISDICTIONS = TEXT_CHOICES["JURISDICTION"]
_PREFIXES = {"GU_": "generator", "DSU_": "demand_side", "SU_": "supplier", "AU_": "assetless", "TU_": "assetless"}
_PREFIXES |= {"IRCU_": "interconnector", "IEU_": "interconnector"}
WITHOUT_THEIR_RULES = {
    "demand_side": "Demand side units",
    "storage": "Storage units",
    "interconnector": "Interconnector units",
    "autoproducer": "Autoproducers",
    "trading_site": "Trading sites",
}


class Roster:
    """Tables with a row for each unit and a column for each day of the calendar."""

    def __init__(self, units: Sequence[str], standing: Standing, has_figures: Mask, has_part_a: Mask) -> None:
        named = np.array([unit != "" for unit in units])[:, None]
        cmu_names = standing.texts("CMU")
        cmu_names |= {unit for unit in units if unit.startswith("CMU")}
        is_jurisdiction = np.array([unit in JURISDICTIONS for unit in units])[:, None]
        by_prefix = np.array([_type_by_prefix(unit) for unit in units])[:, None]
        declared = standing.choices("TYPE", units, UNIT_TYPES)
        known = np.where(declared >= 0, declared, by_prefix)
        is_cmu = np.array([unit in cmu_names for unit in units])[:, None] & (known < 0)
        is_unit = named & ~is_cmu & ~is_jurisdiction
        self.type_assumed: Mask = is_unit & (known < 0)
        self.types: Ints = np.where(is_unit, np.maximum(known, 0), -1)
        """A place in `UNIT_TYPES`."""
        # A trading site or a storage unit may have a supplier unit, whose general rules are a supplier's.
        special = np.isin(self.types, [UNIT_TYPES.index(kind) for kind in WITHOUT_THEIR_RULES])
        self._also_supplier: Mask = special & (by_prefix == UNIT_TYPES.index("supplier"))
        self.sterling: Mask = standing.choices("CURRENCY", units, ["GBP"]) == 0

        supplier = self.of_type("supplier", "error_supplier")
        generator = is_unit & ~supplier & ~self.of_type("assetless")
        self.cmu: Ints = np.where(generator, standing.choices("CMU", units, units), -1)
        """A place in `units`, or -1."""
        dispatchable = standing.values[standing.rows("DISPATCHABLE", units)] != 0
        cmu_loaded = (is_cmu & has_figures) | _any_member(self.cmu, has_figures)

        error_supplier = self.of_type("error_supplier")
        takes_part = is_unit & (has_part_a.any(axis=1, keepdims=True) | error_supplier)
        self.jurisdiction: Ints = np.where(takes_part, standing.choices("JURISDICTION", units, units), -1)
        jurisdiction_loaded = (is_jurisdiction & has_part_a) | _any_member(self.jurisdiction, has_part_a)
        whole = jurisdiction_loaded & (standing.values[standing.rows("WHOLE_MARKET", units)] == 1)
        roles = {
            Role.GENERATOR: generator & has_figures,
            Role.DISPATCHABLE: generator & has_figures & dispatchable,
            Role.SUPPLIER: supplier & has_figures,
            Role.ASSETLESS: self.of_type("assetless") & has_figures,
            Role.CMU: cmu_loaded,
            Role.PART_A_SUPPLIER: self.of_type("supplier") & has_part_a,
            Role.PART_A_GENERATOR: generator & has_part_a,
            Role.ERROR_SUPPLIER: error_supplier & (has_part_a | _of_parent(self.jurisdiction, whole)),
            Role.JURISDICTION: jurisdiction_loaded,
            Role.WHOLE_MARKET: whole,
        }
        self.roles: Ints = np.zeros(has_figures.shape, np.int16)
        for role, mask in roles.items():
            self.roles[mask] |= role.value
        # A member with nothing loaded is laid out all the same, so that its parent's sums come out missing.
        self.laid_out: Mask = (self.roles != 0) | _of_parent(self.cmu, cmu_loaded)
        self.laid_out |= _of_parent(self.jurisdiction, whole)

    def of_type(self, *types: str) -> Mask:
        found = np.isin(self.types, [UNIT_TYPES.index(name) for name in types])
        return found | self._also_supplier if "supplier" in types else found

    def families(self) -> list[list[int]]:
        """The units that must be calculated together."""
        family = np.arange(len(self.roles))
        groups = [
            [unit, *np.unique(cmus[cmus >= 0])] for unit, cmus in enumerate(self.cmu) if cmus.max(initial=-1) >= 0
        ]
        part_a = ((self.roles & Role.PART_A.value) != 0).any(axis=1) | (self.jurisdiction >= 0).any(axis=1)
        for group in [*groups, np.flatnonzero(part_a).tolist()]:
            if group:
                family[np.isin(family, family[group])] = family[group].min()
        used = self.laid_out.any(axis=1)
        return [np.flatnonzero((family == number) & used).tolist() for number in np.unique(family[used])]


def _type_by_prefix(unit: str) -> int:
    return next((UNIT_TYPES.index(kind) for prefix, kind in _PREFIXES.items() if unit.startswith(prefix)), -1)


def _any_member(parents: Ints, mask: Mask) -> Mask:
    units, days = np.nonzero(mask & (parents >= 0))
    found = np.zeros(mask.shape, bool)
    found[parents[units, days], days] = True
    return found


def _of_parent(parents: Ints, mask: Mask) -> Mask:
    return (parents >= 0) & np.take_along_axis(mask, np.maximum(parents, 0), axis=0)
