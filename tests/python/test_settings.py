"""Series, frames and dates mean what they would in a file."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pathwise

QUICK = {"methods": {"plan": {"plugin": "static"}}, "simulation.evaluation_paths": 4}


def market(settings, changes):
    return pathwise.run(settings, {**QUICK, **changes}).market


def monthly(store, curve, **changes):
    return list(market(store, {"simulation.step": "month", "simulation.stages": 6,
                               "prices.curves.gas": curve, **changes})["forward"])


PRICES = [3.125, 2.5, 1e3 / 3, 4.0, 1234.567, 2.001]


@pytest.mark.parametrize("index", [
    None,
    pd.period_range("2027-04", periods=6, freq="M"),
    pd.date_range("2027-04-01", periods=6, freq="MS"),
    pd.date_range("2027-04-01", periods=6, freq="M"),
    [datetime.date(2027, month, 1) for month in range(4, 10)],
    ["Apr-27", "May-27", "Jun-27", "Jul-27", "Aug-27", "Sep-27"],
    range(202704, 202710),
    pd.interval_range(pd.Timestamp("2027-04-01"), periods=6, freq="MS", closed="left"),
])
def test_a_curve_may_be_a_series(store, index):
    series = pd.Series(PRICES, index)
    assert monthly(store, series) == PRICES
    assert monthly(store, series.to_frame("gas")) == PRICES
    series = series.rename_axis("stage" if index is None else None)
    assert monthly(store, series[::-1]) == PRICES
    assert monthly(store, series.to_frame("gas").assign(oil=70.5)[::-1]) == PRICES


def test_fiscal_quarters_keep_their_months(store):
    quarters = pd.period_range("2027-01-01", periods=3, freq="Q-MAR")
    assert monthly(store, pd.Series([1.0, 2.0, 3.0], quarters)) == [2, 2, 2, 3, 3, 3]


def test_a_gap_is_refused_unless_it_is_to_be_filled(store):
    series = pd.Series([1, 2, np.nan, 4, 5, 6], pd.period_range("2027-04", periods=6, freq="M"))
    with pytest.raises(pathwise.InputError, match=r"^prices\.curves\.gas-\w+\.csv:4:.*interpolate"):
        monthly(store, series)
    assert monthly(store, {"file": series, "interpolate": True}) == [1, 2, 3, 4, 5, 6]


def test_hours_keep_their_clock_when_it_goes_back(store):
    hours = pd.date_range("2027-10-30", periods=72, freq="H", tz="Europe/Berlin")
    curve = pd.Series(np.arange(72) + 1.0, hours)
    seen = market(store, {"simulation": {"start": hours[0], "step": "hour", "end": hours[-1]},
                          "prices.curves.gas": curve})
    assert list(seen["forward"]) == list(curve)
    assert list(seen["date"]) == list(hours) and str(seen["date"].dt.tz) == "Europe/Berlin"


def test_a_history_may_be_a_frame(root):
    file = root / "experiments/storage_history.toml"
    frame = pd.read_csv(root / "experiments/data/simulated_gas_history.csv", comment="#",
                        index_col=0, parse_dates=True)
    expected = pathwise.run(file, QUICK).json["runs"][0]["market"]
    long = frame.stack().rename_axis(["date", "contract"]).rename("settle").reset_index()
    for history in (frame, frame.rename_axis(None), frame.reset_index(), long[::-1]):
        seen = pathwise.run(file, {**QUICK, "prices.history.gas": history}).json["runs"][0]
        for part in ("curves", "calibration"):
            assert seen["market"][part] == expected[part]


def test_a_spot_history_may_be_a_series_and_has_a_model_risk(root):
    file = root / "experiments/storage_history.toml"
    series = pd.read_csv(root / "experiments/data/simulated_gas_spot.csv", comment="#",
                         index_col=0, parse_dates=True)["price"]
    changes = {**QUICK, "simulation.stages": 60, "model_risk.resamples": 1}
    result = pathwise.run(file, {**changes, "prices.spot_history.gas": series})
    low, high = result.model_risk
    assert low <= result.value <= high and low < high
    assert result.model_risk == pathwise.run(file, changes).model_risk


def test_terms_dates_and_numbers_of_other_libraries(store):
    costs = pd.Series([0.0, 0.5], pd.to_datetime(["2027-04-01", "2027-06-03"]))
    given = {"asset.injection_cost": costs, "asset.capacity": np.int64(12),
             "asset.max_withdrawal": pd.DataFrame([[0, 1], [6, 2]]),
             "asset.max_injection": np.ones(52),
             "simulation.start": np.datetime64("2027-04-01")}
    plain = ["asset.injection_cost={2027-04-01=0.0, 2027-06-03=0.5}", "asset.capacity=12",
             "asset.max_withdrawal=[[0,1],[6,2]]"]
    store["asset"]["holding_cost"] = None
    assert pathwise.run(store, given).value == pathwise.run(store, plain).value


def test_what_could_be_misread_is_refused(store):
    with pytest.raises(pathwise.InputError, match="indexed by fractions"):
        monthly(store, pd.Series(PRICES, np.arange(6) / 4))
    with pytest.raises(pathwise.InputError, match="changed, not removed"):
        pathwise.run(store, {"asset.final_inventory": None})
    with pytest.raises(pathwise.InputError, match="changed, not removed"):
        pathwise.run({**store, "sweep": {"cases": {"free": {"asset.final_inventory": None}}}})


def test_numbered_months_beside_other_columns_still_date_the_rows(store):
    months = range(202702, 202710)
    frame = pd.DataFrame({"commodity": "gas", "price": [9.5, 9.25] + PRICES}, months)
    assert monthly(store, frame) == PRICES


def test_an_end_at_midnight_is_that_moment(store):
    hours = {"simulation.step": "hour", "simulation.end": pd.Timestamp("2027-04-02")}
    assert len(market(store, hours)) == 25
    assert len(market(store, {**hours, "simulation.end": datetime.date(2027, 4, 2)})) == 48
    assert len(market(store, {**hours, "simulation.step": "day", "asset.max_withdrawal": 4})) == 2


def test_a_sweep_over_curves_names_them(store):
    curve = store["prices"]["curves"]["gas"]
    curves = [curve.rename("base"), (2 * curve).rename("high"), 3 * curve, 4 * curve]
    answer = pathwise.run(store, {**QUICK, "sweep.grid": {"prices.curves.gas": curves}}).answer
    labels = answer["prices.curves.gas"]
    assert labels.nunique() == 4 and "high" in labels[1]
    assert answer["value"].is_monotonic_increasing


def test_a_dict_may_extend_a_file(root):
    file = root / "experiments/storage_dated.toml"
    extended = market({"extends": file, "asset": {"capacity": 250_000}}, {})
    assert extended.equals(market(file, {}))
    assert not list(Path().iterdir())


def test_row_numbers_that_sorting_leaves_are_refused_with_advice_that_helps(store):
    frame = pd.DataFrame({"month": pd.period_range("2027-04", periods=6, freq="M"), "gas": PRICES})
    frame = frame.iloc[[2, 0, 1, 5, 4, 3]].reset_index(drop=True).sort_values("month")
    for curve in frame["gas"], frame[["gas"]]:
        with pytest.raises(pathwise.InputError, match=r"reset_index\(drop=True\)"):
            monthly(store, curve)
        assert monthly(store, curve.reset_index(drop=True)) == PRICES
    assert monthly(store, frame) == PRICES
    with pytest.raises(pathwise.InputError, match="out of order"):
        pathwise.run(store, {"asset.injection_cost": frame["gas"]})


def test_weekly_means_are_not_read_late(store):
    days = pd.date_range("2027-04-05", periods=28)  # From a Monday.
    means = pd.Series(np.repeat([1.0, 2, 3, 4], 7), days).resample("W").mean()
    weeks = {"simulation.start": days[0], "simulation.stages": 4}
    assert list(market(store, {**weeks, "prices.curves.gas": means})["forward"]) == [1, 2, 3, 4]

    daily = {**weeks, "simulation.step": "day", "simulation.stages": 28}
    with pytest.raises(pathwise.InputError, match='times = "ending"'):
        market(store, {**daily, "prices.curves.gas": means})
    seen = market(store, {**daily, "prices.curves.gas": {"file": means, "times": "ending"}})
    assert list(seen["forward"]) == list(np.repeat([1, 2, 3, 4], 7))


@pytest.mark.parametrize("unit, starts", [("W", "W-MON"), ("M", "MS")])
def test_a_term_of_means_is_not_read_late(store, unit, starts):
    store["simulation"] |= {"start": "2027-11-01", "step": "day", "stages": 84}  # A Monday.
    days = pd.date_range("2027-11-01", periods=84)
    means = pd.Series(np.linspace(0.3, 0, 84), days).resample(unit).mean()
    with pytest.raises(pathwise.InputError, match='times = "ending"'):
        pathwise.run(store, {**QUICK, "asset.injection_cost": means})
    by_start = dict(zip(pd.date_range(days[0], periods=len(means), freq=starts), means))
    values = [pathwise.run(store, {**QUICK, "asset.injection_cost": costs}).value
              for costs in (by_start, {"file": means, "times": "ending"}, means.to_period(),
                            means.to_period().to_frame("cost"))]
    assert values == [values[0]] * 4


def test_numpys_end_is_that_of_the_same_timestamp(store):
    end = pd.Timestamp("2027-04-02")
    hours = {"simulation.step": "hour", "simulation.end": end.to_datetime64()}
    assert len(market(store, hours)) == 25
    assert len(market(store, {**hours, "simulation.end": np.datetime64("2027-04-02")})) == 48


@pytest.mark.parametrize("zone", ["Europe/Berlin", "dateutil/Europe/Berlin"])
def test_the_zone_of_the_start_is_kept_from_any_library(store, zone):
    start = pd.Timestamp("2027-10-31", tz=zone)
    day = {"simulation.step": "hour", "simulation.end": datetime.date(2027, 10, 31)}
    assert len(market(store, {**day, "simulation.start": start})) == 25
    assert len(market(store, {**day, "simulation.start": start.date(),
                              "simulation.time_zone": start.tzinfo})) == 25
