"""The results of an experiment, as numbers and data frames."""

import html
import json
from functools import cached_property
from typing import Any

import pandas as pd

from .lib import _core

# Columns of text, which stay so even if they are empty throughout.
_TEXT_COLUMNS = {
    "case", "basis", "lp", "error", "unit", "mode", "method", "action", "rounding", "date",
    "stopped_by", "baseline", "baseline_case", "cut", "period", "commodity",
}


class Result:
    """What run() returns.

    Each frame covers all runs of a sweep, and starts with `run`, `case`, the grid's keys and any
    `replication`. Those that speak of a policy are of each run's best one. The single numbers need
    a single run.
    """

    __module__ = "pathwise"

    def __init__(self, runs: list[str]) -> None:
        self._runs = runs

    @property
    def runs(self) -> list["Result"]:
        """A result for each run of a sweep."""
        return [Result([run]) for run in self._runs]

    @cached_property
    def json(self) -> dict[str, Any]:
        """Everything, as runexp --json prints it."""
        return {"format": 1, "complete": True, "runs": [json.loads(run) for run in self._runs]}

    @property
    def value(self) -> float | None:
        """What the best policy earns."""
        return self._number("answer", "value")

    @property
    def lower(self) -> float | None:
        """The highest lower bound, which is the value."""
        return self._number("best", "lower")

    @property
    def dual(self) -> float | None:
        """The lowest dual bound. No policy is worth more."""
        return self._number("best", "dual")

    @property
    def gap(self) -> float | None:
        """(dual - lower) / abs(dual)."""
        return self._number("best", "gap")

    @property
    def interval(self) -> tuple[float | None, float | None]:
        """The interval to quote: from lower to dual, and three standard errors beyond each."""
        return self._number("answer", "low"), self._number("answer", "high")

    @property
    def model_risk(self) -> tuple[float | None, float | None]:
        """With [model_risk]: the lowest and the highest value under other calibrations."""
        return self._number("answer", "model_low"), self._number("answer", "model_high")

    @property
    def possible_error(self) -> float | None:
        """How large an error in a bound the run could have missed, if the interval rests on the
        expectations of a plugin that is not built in."""
        return self._number("answer", "possible_error")

    @property
    def intrinsic(self) -> float | None:
        """The value of the best fixed plan on today's curves."""
        return self._number("answer", "intrinsic")

    @property
    def extrinsic(self) -> float | None:
        """The value less the intrinsic value."""
        return self._number("answer", "extrinsic")

    @cached_property
    def answer(self) -> pd.DataFrame:
        """A row per run: the numbers above, their standard errors, and today's decision."""
        return self._frame("answer")

    @cached_property
    def bounds(self) -> pd.DataFrame:
        """A row per run and method."""
        return self._frame("bounds")

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row per case, point of the grid and method: means over the replications, their
        standard errors, and the differences from the baselines."""
        return self._frame("summary")

    @cached_property
    def trace(self) -> pd.DataFrame:
        """A row per run, method and checkpoint: the bounds against the seconds of fitting."""
        return self._frame("trace")

    @cached_property
    def deltas(self) -> pd.DataFrame:
        """By commodity and stage: the value's derivative in the forward price, and the trades."""
        return self._frame("deltas")

    @cached_property
    def hedges(self) -> pd.DataFrame:
        """By commodity and month: the volume to sell forward. A negative one is bought."""
        return self._frame("hedges")

    @cached_property
    def contract_hedges(self) -> pd.DataFrame:
        """The same hedge in the contracts that were quoted."""
        return self._frame("contract_hedges")

    @cached_property
    def cash_triggers(self) -> pd.DataFrame:
        """The cash prices at which today's decision changes, with the forward curve unchanged."""
        return self._frame("cash_triggers")

    @cached_property
    def triggers(self) -> pd.DataFrame:
        """By stage: where the decision changes, if the forward curve moves with the spot price.

        These are no rules for the cash price alone; see cash_triggers.
        """
        return self._frame("triggers")

    @cached_property
    def action_map(self) -> pd.DataFrame:
        """The ranges of the spot price between the triggers, under the same assumption."""
        return self._frame("action_map")

    @cached_property
    def profile(self) -> pd.DataFrame:
        """By stage: the inventory or the shares of the modes, and the cash flow so far."""
        return self._frame("profile")

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """Percentiles of the whole discounted cash flow, without and with the monthly hedges."""
        return self._frame("cash_flow")

    @cached_property
    def market(self) -> pd.DataFrame:
        """By commodity and stage: the forward price and the discount factor that methods saw."""
        return self._frame("market")

    @cached_property
    def backtest(self) -> pd.DataFrame:
        """With [backtest], by method, stage and commodity: the trade, and what it really earned."""
        return self._frame("backtest")

    @cached_property
    def backtest_hedges(self) -> pd.DataFrame:
        """By method, rebalancing and contract: the price, the volume sold, and the position."""
        return self._frame("backtest_hedges")

    @cached_property
    def backtest_summary(self) -> pd.DataFrame:
        """By run and method: promised and realised, beside intrinsic and foresight."""
        return self._frame("backtest_summary")

    @cached_property
    def backtest_means(self) -> pd.DataFrame:
        """By method: the means of those over a sweep's starts, with their standard errors."""
        return self._frame("backtest_means")

    def report(self) -> str:
        """The page that `out` gets as report.html."""
        return _core.report(self._runs)

    def latex(self) -> str:
        """The table that `out` gets as summary.tex."""
        return _core.latex(self._runs)

    def __repr__(self) -> str:
        return _core.text(self._runs).rstrip()

    def _repr_html_(self) -> str:
        return (
            '<iframe title="pathwise report" sandbox="allow-scripts allow-downloads" '
            'style="width: 100%; height: 800px; border: 0" '
            f'srcdoc="{html.escape(self.report())}"></iframe>'
        )

    def _number(self, table: str, name: str) -> float | None:
        if len(self._runs) > 1:
            raise ValueError(
                f"this sweep has {len(self._runs)} runs; result.answer has a row for each, and "
                "result.runs a result for each"
            )
        number = self.json["runs"][0][table].get(name)
        return None if number is None else float(number)

    def _frame(self, name: str) -> pd.DataFrame:
        headers, *rows = _core.table(self._runs, name)
        frame = pd.DataFrame(rows, columns=headers)
        for header in set(headers) - _TEXT_COLUMNS:
            if rows and headers.count(header) == 1 and frame[header].isna().all():
                frame[header] = float("nan")
        for header in {"date", "simulation.start", "simulation.end"} & set(headers):
            frame[header] = self._times(frame[header])
        return frame

    # Offsets change within a year, so times that have them are shown on the experiment's clock.
    def _times(self, texts: pd.Series) -> pd.Series:
        times = {text: pd.Timestamp(text) for text in texts.dropna().unique()}
        zones = {time.tzinfo for time in times.values()} - {None}
        if not zones:
            return pd.to_datetime(texts.map(times))
        settings = [run["settings"].get("simulation", {}) for run in self.json["runs"]]
        clocks = {simulation.get("time_zone") for simulation in settings}
        zones = (clocks - {None}) or zones
        moments = pd.to_datetime(texts.map(times), utc=True)
        return moments.dt.tz_convert(zones.pop()) if len(zones) == 1 else moments
