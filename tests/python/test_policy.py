"""Backtests as frames, and questions to a fitted policy."""

import numpy as np
import pandas as pd
import pytest

import pathwise


def test_todays_question_gets_todays_decision_and_its_triggers(store):
    result, policy = pathwise.run(store), pathwise.fit(store)
    assert policy.value == result.value
    decision = policy.decide("2027-04-01")
    assert (decision.action, decision.volume) == tuple(result.answer.loc[0, ["action", "volume"]])
    for trigger in result.cash_triggers.itertuples():
        assert policy.decide(stage=0, spot=trigger.price - 1e-3).action == trigger.below
        assert policy.decide(stage=0, spot={"gas": trigger.price + 1e-3}).action == trigger.above


def test_a_later_question_gets_the_action_of_the_map(store):
    policy = pathwise.fit(store)
    bands = pathwise.run(store).action_map.query("stage == 30")
    assert bands.action.nunique() > 1
    for band in bands.itertuples():
        inventory = np.float64(band.state.split()[-1])
        decision = policy.decide(band.date, inventory=inventory, spot=(band.low + band.high) / 2)
        assert (decision.stage, decision.action) == (30, band.action)
        assert decision.inventory == inventory - decision.sales["gas"]


@pytest.mark.parametrize("method", ["adaptive_lsm", "rolling_intrinsic"])
def test_the_quotes_decide_whether_a_spot_price_is_dear(store, method):
    store["prices"]["volatility"]["gas"] = {"long": 0.3, "short": 0.8, "mean_reversion": 6}
    policy = pathwise.fit(store, {"methods.adaptive.plugin": method,
                                  "simulation.evaluation_paths": 256})
    months = pd.period_range("2027-12", "2028-03", freq="M")

    def action(level):
        return policy.decide("2027-11-10", inventory=10, spot=3.5,
                             forwards=pd.Series(level, months)).action

    assert (action(2.5), action(5.0)) == ("withdraw", "inject")


@pytest.mark.parametrize("question, words", [
    ({"date": "2029-01-01", "inventory": 4}, "stages run from 2027-04-01"),
    ({"stage": 2, "inventory": 19}, "the nearest is 6"),
    ({"stage": 2}, '"inventory" is missing'),
    ({"stage": 2, "mode": "on"}, 'give "inventory"'),
    ({"stage": 2, "inventory": 4, "spot": {"gaz": 3}}, "has gas"),
    ({"stage": 2, "inventory": 4, "spot": 290}, "units differ"),
    ({"stage": 2, "inventory": 4, "forwards": [3, 3]}, "by period"),
    ({"stage": 2, "inventory": 4, "spot": float("nan")}, "finite"),
    ({"stage": 2, "inventory": 4, "forwards": {"2020-01": 3}}, "no price for a period"),
    ({"inventory": 4}, '"date" or "stage"'),
])
def test_a_question_that_the_fit_cannot_answer_is_refused(store, question, words):
    policy = pathwise.fit(store, {"methods.adaptive.plugin": "static"})
    with pytest.raises(pathwise.InputError, match=words):
        policy.decide(**question)


def test_a_method_without_a_policy_is_refused(store):
    with pytest.raises(pathwise.RunError, match="no policy"):
        pathwise.fit(store, {"methods.adaptive.plugin": "hindsight"})


@pytest.mark.filterwarnings("ignore::pathwise.PathwiseWarning")
def test_a_backtests_frames_agree(root):
    result = pathwise.run(root / "experiments/storage_history.toml", {
        "simulation.stages": 60, "backtest.refit": "never", "backtest.hedge_cost": 0.01,
        "sweep.grid.simulation.start": ["2024-07-10", "2024-11-10"]}, only="intrinsic")
    sums = result.backtest.groupby("run")[["physical", "hedges", "costs"]].sum()
    totals = (sums.physical + sums.hedges - sums.costs).to_numpy()
    assert result.backtest_summary.total.to_numpy() == pytest.approx(totals)
    assert result.backtest_means.total[0] == pytest.approx(totals.mean())
    assert result.backtest_hedges.date[0] == pd.Timestamp("2024-07-10")
