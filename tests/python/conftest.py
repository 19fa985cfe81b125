"""Run these with the package installed. They compare it with the runexp of the build tree."""

import json
import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PATHWISE_BINARY_DIR", ROOT / "build"))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def scripted():
    """A small plant, and the folder of a method that does as it is told."""
    return {"settings": ROOT / "tests/run/fixtures/small.toml",
            "plugin_path": BUILD / "tests/run/plugins"}


@pytest.fixture
def runexp():
    def run(*arguments):
        command = [BUILD / "bin/runexp", *arguments, "--json"]
        return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return run


@pytest.fixture
def store():
    """Weekly, in a market of one factor."""
    months = pd.period_range("2027-04", periods=12, freq="M")
    prices = [2.85, 2.88, 2.94, 3.02, 3.08, 3.11, 3.24, 3.46, 3.71, 3.88, 3.80, 3.63]
    return {
        "simulation": {"start": "2027-04-01", "stages": 52, "step": "week",
                       "training_paths": 1000, "evaluation_paths": 4000},
        "asset": {"plugin": "storage", "commodity": "gas", "capacity": 20, "inventory_step": 1,
                  "initial_inventory": 4, "final_inventory": 0, "max_injection": 1,
                  "max_withdrawal": 2, "injection_cost": 0.02, "withdrawal_cost": 0.03},
        "prices": {"plugin": "two_factor", "interest_rate": 0.05,
                   "curves": {"gas": pd.Series(prices, months)},
                   "volatility": {"gas": {"short": 0.4, "mean_reversion": 1}}},
        "methods": {"adaptive": {"plugin": "adaptive_lsm"}},
    }
