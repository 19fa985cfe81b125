"""Triggers, hedges and profiles against trees, dynamic programs and simulations of their own."""

import numpy as np
import pandas as pd
import pytest

import pathwise


def exercise_boundary(strike, rate, volatility, dates):
    """Of a put that can be exercised on so many dates of a year and today, on a binomial tree."""
    substeps = 100
    step = 1 / (dates * substeps)
    move = volatility * np.sqrt(step)
    prices = strike * np.exp(move * np.arange(-1500, 1501))
    up = (np.exp(rate * step) - np.exp(-move)) / (2 * np.sinh(move))
    values = np.maximum(strike - prices, 0)
    boundary = [strike]
    for _ in range(dates):
        for _ in range(substeps):
            values[1:-1] = np.exp(-rate * step) * (up * values[2:] + (1 - up) * values[:-2])
        gain = strike - prices - values
        last = np.flatnonzero(gain > 0)[-1]
        boundary.append(np.interp(0, gain[[last + 1, last]], prices[[last + 1, last]]))
        values = np.maximum(values, strike - prices)
    return np.array(boundary[::-1])


@pytest.mark.parametrize("spot, volatility, dates", [(36, 0.2, 50), (30, 0.4, 12)])
@pytest.mark.parametrize("model", ["two_factor", "factor_loadings"])
def test_a_puts_trigger_is_the_trees_exercise_boundary(model, spot, volatility, dates):
    loadings = pd.DataFrame({"commodity": "stock", "maturity": range(1, dates + 1), "factor": 1,
                             "loading": volatility})
    dynamics = ({"volatility": {"stock": {"long": volatility}}} if model == "two_factor"
                else {"commodities": ["stock"], "loadings": loadings})
    triggers = pathwise.run({
        "simulation": {"stages": dates + 1, "stages_per_year": dates, "evaluation_paths": 1000},
        "asset": {"plugin": "option", "payoff": "put", "underlyings": ["stock"], "strike": 40},
        "prices": {"plugin": model, "interest_rate": 0.06, **dynamics,
                   "curves": {"stock": {"spot": spot, "growth": 0.06}}},
        "methods": {"adaptive": {"plugin": "adaptive_lsm"}},
    }).triggers
    assert list(triggers["stage"]) == list(range(dates + 1))
    assert set(zip(triggers["below"], triggers["above"])) == {("exercise", "hold")}
    np.testing.assert_allclose(
        triggers["price"], exercise_boundary(40, 0.06, volatility, dates), rtol=1e-3)


class SolvedStore:
    """The fixture's store, solved on a grid of its one factor, and run on paths of its own."""

    CHANGES = np.array([0, 1, -1, -2])

    def __init__(self, market, paths=20_000):
        self.forwards, self.discount = market["forward"].values, market["discount"].values
        stages, step = len(market), 7 / 365
        self.decay = np.exp(-step)
        self.variances = 0.4**2 * (1 - self.decay ** (2 * np.arange(stages))) / 2
        shock = np.sqrt(self.variances[1])
        self.grid = np.linspace(-1.6, 1.6, 801)
        moves = np.exp(-((self.grid - self.decay * self.grid[:, None]) / shock) ** 2 / 2)
        moves /= moves.sum(axis=1, keepdims=True)
        ahead = np.where(np.arange(21) == 0, 0, -1e9) * np.ones((len(self.grid), 1))
        self.best = [None] * stages
        for stage in reversed(range(stages)):
            padded = np.pad(ahead, ((0, 0), (2, 1)), constant_values=-1e12)
            spots = self.spots(stage, self.grid)[:, None]
            values = np.array([self.cash(stage, change, spots) + padded[:, 2 + change:23 + change]
                               for change in self.CHANGES])
            self.best[stage] = self.CHANGES[values.argmax(axis=0)]
            ahead = moves @ values.max(axis=0)

        random = np.random.default_rng(7)
        factor, inventory, rows = np.zeros(paths), np.full(paths, 4), []
        for stage in range(stages):
            change = self.best[stage][np.rint((factor + 1.6) / 0.004).astype(int), inventory]
            inventory = inventory + change
            spots = self.spots(stage, factor)
            rows.append((spots, change, inventory, self.cash(stage, change, spots)))
            factor = self.decay * factor + shock * random.standard_normal(paths)
        self.prices, self.changes, self.inventories, cash = map(np.array, zip(*rows))
        self.cash_flows = cash.sum(axis=0)

    def spots(self, stage, factor):
        return self.forwards[stage] * np.exp(factor - self.variances[stage] / 2)

    def cash(self, stage, change, spots):
        return -self.discount[stage] * change * (spots + np.where(change > 0, 0.02, -0.03))


@pytest.fixture
def both(store):
    result = pathwise.run(store, {"simulation.evaluation_paths": 40_000})
    return result, SolvedStore(result.market)


def test_selling_the_hedges_removes_most_of_the_variance(both):
    result, solved = both
    days = pd.date_range("2027-04-01", periods=52 * 7).strftime("%Y-%m")
    gains = np.repeat(solved.discount[:, None] * (solved.prices - solved.forwards[:, None]), 7, 0)
    hedged = solved.cash_flows - sum(
        hedge.volume * gains[days == hedge.period].mean(axis=0)
        for hedge in result.hedges.itertuples())
    assert hedged.var() < 0.1 * solved.cash_flows.var()

    reported = result.cash_flow.set_index("hedge")
    for name, cash in (("none", solved.cash_flows), ("monthly", hedged)):
        # The relative standard error of a deviation, for each of two samples of that many pairs.
        error = np.sqrt((pd.Series(cash).kurt() + 2) / (4 * len(cash)))
        assert reported["deviation"][name] == pytest.approx(cash.std(), rel=4 * np.sqrt(2) * error)
        np.testing.assert_allclose(reported.loc[name, "p5":"p95"].astype(float),
                                   np.percentile(cash, [5, 25, 50, 75, 95]), atol=0.2 * cash.std())


def test_a_stores_profile_and_triggers_are_those_of_the_exact_policy(both):
    result, solved = both
    inventory = result.profile.query("quantity == 'inventory'")
    np.testing.assert_allclose(inventory["mean"], solved.inventories.mean(axis=1), atol=0.25)
    for percent in (5, 25, 50, 75, 95):
        level = inventory[f"p{percent}"].values[:, None]
        error = 4 * np.sqrt(percent * (100 - percent) / 2000)
        assert (100 * (solved.inventories < level).mean(axis=1) < percent + error).all()
        assert (100 * (solved.inventories <= level).mean(axis=1) > percent - error).all()
    agree = total = 0
    for band in result.action_map.itertuples():
        spots = solved.spots(band.stage, solved.grid)
        changes = solved.best[band.stage][(spots > band.low) & (spots < band.high),
                                          int(band.state.split()[1])]
        wanted = {"hold": 0, "inject": 1, "withdraw": -2 if band.volume == 2 else -1}[band.action]
        agree, total = agree + (changes == wanted).sum(), total + len(changes)
    assert len(result.triggers) > 52 and agree > 0.99 * total


def test_the_standard_errors_of_hedges_match_their_scatter_over_seeds(store):
    seeds = {"sweep.grid": {"simulation.seed": range(24)}, "simulation.evaluation_paths": 1000,
             "simulation.stages": 26, "asset.initial_inventory": 10}
    hedges = pathwise.run(store, seeds).hedges.groupby("period")
    ratios = hedges["volume"].std() / hedges["se"].mean()
    assert 0.7 < ratios.mean() < 1.3 and ratios.max() < 1.6


@pytest.mark.parametrize("shape", ["flat", "smooth"])
def test_a_contracts_hedge_is_the_derivative_of_the_value_in_its_quote(store, shape):
    quotes = {"2027-04": 2.8, "2027-06": 2.95, "Q3-27": 3.07, "2027-11": 3.5, "Q4-27": 3.47,
              "Win-27": 3.62}

    def run(changed):
        return pathwise.run(store, {
            "prices.curves.gas": {**quotes, **changed, "interpolate": True},
            "prices.interest_rate": 0, "methods": {"plan": {"plugin": "static"}},
            "asset.holding_cost": 1e-3, "prices.curve_shape": shape,
            "simulation.evaluation_paths": 4})

    result = run({})
    hedges = result.contract_hedges.set_index("price")["volume"]
    assert len(hedges) == len(quotes) and hedges.sum() == pytest.approx(4)
    assert result.hedges["volume"].sum() == pytest.approx(4)
    for name, price in quotes.items():
        slope = (run({name: price + 1e-6}).value - result.value) / 1e-6
        assert hedges[price] == pytest.approx(slope, abs=1e-4)


def test_a_contracts_price_is_scaled_as_the_curve_is(store):
    in_cents = {"file": 100 * store["prices"]["curves"]["gas"], "scale": 0.01}
    hedges = pathwise.run(store, {"prices.curves.gas": in_cents}).contract_hedges
    assert list(hedges["price"]) == pytest.approx(list(store["prices"]["curves"]["gas"]))


def test_a_peakers_start_price_is_found_among_the_spikes():
    settings = {
        "simulation": {"stages": 12, "stages_per_year": 8760, "training_paths": 1000,
                       "evaluation_paths": 1000},
        "asset": {"plugin": "generator", "output": "power", "max_output": 10, "variable_cost": 250},
        "prices": {"plugin": "multi_factor", "dynamics": "normal", "curves": {"power": 60},
                   "factors": {"power": {
                       "hours": {"volatility": 300, "mean_reversion": 1000},
                       "spikes": {"mean_reversion": 4000, "jumps_per_year": 60,
                                  "jump_mean": 300}}}},
        "methods": {"adaptive": {"plugin": "adaptive_lsm"}},
    }
    triggers = pathwise.run(settings).triggers.query("state == 'off'")
    assert list(triggers["price"]) == pytest.approx([250] * 12, abs=0.05)


def test_where_every_trade_ties_the_advice_is_to_hold(store):
    store["asset"] = {"plugin": "storage", "commodity": "gas", "capacity": 100,
                      "max_injection": 40, "max_withdrawal": 50, "final_inventory": 0}
    result = pathwise.run(store, {"simulation.stages": 12, "prices.curves.gas": 3,
                                  "prices.volatility.gas": {"long": 0.3},
                                  "prices.interest_rate": 0})
    assert result.answer["action"][0] == "hold" and result.triggers.empty
