"""A call does what the command line does, and behaves as Python code should."""

import os
import pickle
import shutil
import signal
import sys
import threading
import time
from pathlib import Path

import nbclient
import nbformat
import pandas as pd
import pytest

import pathwise

SMALL = {"simulation.stages": 6, "simulation.training_paths": 500,
         "simulation.evaluation_paths": 500}


def without_times(value):
    if isinstance(value, dict):
        return {key: without_times(item) for key, item in value.items()
                if key not in ("seconds", "lp_seconds", "sha256")}
    return [without_times(item) for item in value] if isinstance(value, list) else value


@pytest.mark.filterwarnings("ignore:.*overfit")
def test_every_number_is_that_of_runexp(root, runexp):
    file = root / "experiments/ethanol_jan.toml"
    texts = [f"{key}={value}" for key, value in SMALL.items()]
    expected = runexp(file, *(f"--set={text}" for text in texts))
    for overrides in (SMALL, texts):
        result = pathwise.run(file, overrides, threads=1)
        assert without_times(result.json) == without_times(expected)
    best = expected["runs"][0]["best"]
    assert (result.lower, result.dual, result.gap) == (best["lower"], best["dual"], best["gap"])
    assert result.interval == (best["lower"] - 3 * best["lower_se"],
                               best["dual"] + 3 * best["dual_se"])
    assert list(result.bounds["method"]) == ["static", "lsm", "po", "adaptive"]


@pytest.mark.filterwarnings("ignore:.*overfit")
def test_a_comparison_gives_frames_and_latex(scripted):
    result = pathwise.run(**scripted, out="out", write_lp="lps", overrides={
        "sweep": {"replications": 3, "baseline": "lsm"}, "methods.po": {"plugin": "po_lp"},
        "simulation.checkpoints": [10]})
    summary = result.summary.set_index("method")
    duals = result.bounds.pivot(index="replication", columns="method", values="dual")
    differences = duals["po"] - duals["lsm"]
    assert summary.loc["po", "paired_dual"] == pytest.approx(differences.mean())
    assert summary.loc["po", "paired_dual_se"] == pytest.approx(differences.sem())
    assert summary.loc["static", "paired_lower_significant"] is True
    assert list(result.trace["dual"].dropna()) == list(result.bounds["dual"].dropna())
    assert list(result.summary.columns) == list(pd.read_csv("out/summary.csv").columns)
    assert result.latex() == Path("out/summary.tex").read_text(encoding="utf-8")
    assert len(list(Path("lps").glob("*.mps"))) == 3


def test_frames_are_the_files_of_out(store):
    result = pathwise.run(store, out="out")
    for name in ("answer", "hedges", "contract_hedges", "cash_triggers", "triggers", "profile",
                 "cash_flow"):
        stored = pd.read_csv(f"out/{name}.csv", float_precision="round_trip")
        numbers = getattr(result, name).select_dtypes("number")
        assert len(numbers) > 0 and list(stored) == list(getattr(result, name))
        assert stored[list(numbers)].astype(float).equals(numbers.astype(float))
    assert Path("out/report.html").read_text() == result.report()
    assert pickle.loads(pickle.dumps(result)).hedges.equals(result.hedges)


def test_the_same_call_resumes_from_out(store):
    first = pathwise.run(store, out="out")
    assert pathwise.run(store, out="out").json == first.json
    assert not Path("out/earlier").exists()


def test_a_folder_of_the_first_release_opens(root, scripted):
    released = root / "tests/run/fixtures/format-1"
    shutil.copytree(released, "out")
    with pytest.warns(pathwise.PathwiseWarning, match="they are now in out/earlier/1"):
        pathwise.run(**scripted, out="out")
    for name in ("results.json", "results.csv"):
        assert Path("out/earlier/1", name).read_bytes() == (released / name).read_bytes()


def test_a_sweep_is_one_tidy_frame(store):
    grid = {"asset.capacity": [10, 20], "asset.injection_cost": [0.0, 0.5]}
    sweep = pathwise.run({**store, "sweep": {"grid": grid}})
    assert len(sweep.bounds) == 4 and len(sweep.deltas) == 4 * 52
    alone = pathwise.run(store, {"asset.capacity": 10, "asset.injection_cost": 0.5})
    assert sweep.answer.set_index(list(grid))["value"][10, 0.5] == alone.value
    assert alone.value in [run.value for run in sweep.runs]
    with pytest.raises(ValueError, match="4 runs"):
        sweep.lower


def test_mistakes_raise_with_their_place(store):
    store["asset"]["capacty"] = 3
    with pytest.raises(pathwise.InputError, match='settings: unknown key "asset.capacty"; did you'):
        pathwise.run(store)
    del store["asset"]["capacty"]
    with pytest.raises(pathwise.InputError, match='overrides: "asset.capacity" must'):
        pathwise.run(store, {"asset.capacity": -1})
    with pytest.raises(pathwise.InputError, match='"asset.capacity" is 1j, but a setting'):
        pathwise.run(store, {"asset.capacity": 1j})
    with pytest.raises(pathwise.InputError, match="nowhere.toml"):
        pathwise.run("nowhere.toml")


def test_a_failed_method_warns_unless_it_is_the_only_one(scripted):
    broken = {"methods.bad": {"plugin": "scripted", "act": "throw"}}
    with pytest.warns(pathwise.PathwiseWarning, match='"bad" failed: it was told') as caught:
        assert pathwise.run(**scripted, overrides=broken).lower > 0
    assert caught[0].filename == __file__
    with pytest.raises(pathwise.RunError, match="it was told to throw"):
        pathwise.run(**scripted, overrides=broken, only="bad")


GATED = {"methods.slow": {"plugin": "scripted", "gate": "open", "log": "started"}}


def when_started(act):
    def wait():
        while not Path("started").exists():
            time.sleep(0.01)
        act()
    threading.Thread(target=wait, daemon=True).start()


def test_other_threads_run_meanwhile(scripted):
    when_started(Path("open").touch)
    assert len(pathwise.run(**scripted, overrides=GATED).bounds) == 3


def test_ctrl_c_stops_it_and_keeps_what_was_done(scripted):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    when_started(lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        pathwise.run(**scripted, overrides=GATED, out="out")
    signal.signal(signal.SIGINT, previous)
    assert list(pd.read_csv("out/partial/results.csv")["method"]) == ["static", "lsm"]
    Path("open").touch()
    assert len(pathwise.run(**scripted, overrides=GATED, out="out").bounds) == 3


def test_progress_goes_to_a_function_or_to_standard_error(scripted, capsys):
    seen = []

    def follow(subject, activity, fraction):
        seen.append((subject, activity))
        if subject == "slow":
            Path("open").touch()

    pathwise.run(**scripted, overrides=GATED, progress=follow)
    assert ("slow", "fitting") in seen
    pathwise.run(**scripted)
    assert capsys.readouterr() == ("", "")
    pathwise.run(**scripted, progress=True)
    assert "lsm: " in capsys.readouterr().err


def test_the_example_notebook_runs_and_shows_the_report(root, monkeypatch):
    # The kernel must be this interpreter, which has the package.
    kernel = Path("jupyter/kernels/python3")
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(
        '{"argv": ["%s", "-m", "ipykernel_launcher", "-f", "{connection_file}"],'
        ' "display_name": "test", "language": "python"}' % sys.executable)
    for variable in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, os.path.abspath("jupyter"))
    notebook = nbformat.read(root / "examples/gas_store.ipynb", as_version=4)
    nbclient.NotebookClient(notebook).execute()
    page = notebook.cells[-1].outputs[-1].data["text/html"]
    assert page.startswith("<iframe") and "A seasonal gas store" in page
