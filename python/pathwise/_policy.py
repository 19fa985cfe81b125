"""A fitted policy, which can be asked what to do without a new fit."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ._errors import InputError
from ._labels import is_time, time_text
from .lib import _core


@dataclass(frozen=True)
class Decision:
    """What a policy does at one stage."""

    __module__ = "pathwise"

    stage: int
    date: str | None
    action: str
    volume: float | None
    """The size of the change in the inventory, if the asset has one."""
    inventory: float | None
    """The inventory after the trade."""
    next_mode: str | None
    """Without an inventory: the mode of the next decision, if there is one."""
    sales: dict[str, float]
    """By commodity: what is sold at the spot price. A purchase is negative."""


class Policy:
    """What fit() returns."""

    __module__ = "pathwise"

    def __init__(self, fit: _core.SingleFit) -> None:
        self._fit = fit

    @property
    def value(self) -> float:
        """What it earns from the start, on average: its lower bound."""
        return self._fit.value()

    def decide(
        self,
        date: Any = None,
        *,
        stage: int | None = None,
        inventory: float | None = None,
        mode: str | None = None,
        spot: Any = None,
        forwards: Any = None,
    ) -> Decision:
        """The decision on a date, or at a stage.

        inventory, mode: the asset's state before the decision; whichever it has.
        spot: that stage's prices, by commodity.
        forwards: by commodity, that day's quotes: a dict or a Series by period, such as "2025-01".

        With one commodity, its name can be left out of both. Prices that are not given move with
        those that are, as the model expects. Raises InputError.
        """
        if (date is None) == (stage is None):
            raise InputError('decide(): give either "date" or "stage"')
        if isinstance(spot, pd.Series):
            spot = spot.to_dict()
        if isinstance(forwards, pd.DataFrame):
            forwards = {name: curve.dropna() for name, curve in forwards.items()}
        if forwards is not None and not _is_curve(forwards):
            raise InputError('decide(): "forwards" must be a dict or a Series by period')
        if spot is not None and not isinstance(spot, Mapping):
            spot = {self._only_commodity("spot"): spot}
        if forwards is not None and not all(_is_curve(curve) for _, curve in forwards.items()):
            forwards = {self._only_commodity("forwards"): forwards}
        question = {
            "date": None if date is None else _label(date),
            "stage": _plain(stage),
            "inventory": _plain(inventory),
            "mode": mode,
            "spot": {str(name): _plain(price) for name, price in (spot or {}).items()},
            "forwards": {
                str(name): {_label(period): _plain(price) for period, price in curve.items()}
                for name, curve in ({} if forwards is None else forwards).items()
            },
        }
        given = {name: value for name, value in question.items() if value is not None}
        return Decision(**json.loads(self._fit.decide(given)))

    def _only_commodity(self, argument: str) -> str:
        names = self._fit.commodities()
        if len(names) > 1:
            raise InputError(f'decide(): "{argument}" must be a dict by commodity: {names}')
        return names[0]


def _is_curve(value: object) -> bool:
    return isinstance(value, (Mapping, pd.Series))


def _label(value: object) -> str:
    return time_text(value) if is_time(value) else str(value)


# NumPy's numbers become Python's. What is no number becomes text, which the core refuses by name.
def _plain(value: Any) -> Any:
    scalar = value.item() if hasattr(value, "item") else value
    return scalar if scalar is None or isinstance(scalar, (int, float)) else str(scalar)
