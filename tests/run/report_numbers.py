"""Compares the numbers that a report shows with the CSV tables beside it.

Usage: report_numbers.py FOLDER SHOWN store|comparison, where outside_test.sh has made the JSON file
SHOWN from the page in a browser. The report is of a sweep over the capacity of a gas store, and
shows run 1, or it is of a comparison with three replications.
"""

import csv
import json
import math
import re
import sys
from pathlib import Path

FOLDER = Path(sys.argv[1])
SHOWN = json.loads(Path(sys.argv[2]).read_text(encoding="utf-8"))


def csv_rows(name, **wanted):
    with open(FOLDER / name, encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if wanted.items() <= row.items()]
    assert rows, f"{name} has no row with {wanted}"
    return rows


def column(rows, name):
    return [float(row[name]) if row[name] else None for row in rows]


def table_with(header):
    headers, *rows = next(table for table in SHOWN["tables"] if header in table[0])
    return [dict(zip(headers, row, strict=True)) for row in rows]


def expect_rounded(text, *exact):
    """The numbers in the text, such as "39,200 (4,100)", are these, to their last digit."""
    wanted = [float(number) for number in exact if number != ""]
    numbers = re.findall(r"-?\d[\d.]*", text.replace(",", ""))
    assert len(numbers) == len(wanted), f'"{text}" should show {wanted}'
    for number, value in zip(numbers, wanted):
        whole, point, decimals = number.partition(".")
        # Zeros at the end of a whole number may only fill places, after two digits or more.
        zeros = len(whole) - max(len(whole.rstrip("0")), min(len(whole), 2))
        unit = 10.0 ** (-len(decimals) if point else zeros)
        assert abs(float(number) - value) < unit, f'"{text}" should show {wanted}'


def expect_drawn(title, label, wanted, part="data"):
    drawn = next(series for series in SHOWN["charts"][title] if series["label"] == label)[part]
    drawn = [point["y"] if isinstance(point, dict) else point for point in drawn]
    assert drawn == wanted, f"{title}: {label} has the {part} {drawn}, not {wanted}"


def as_steps(numbers):
    """A chart by stage has a point at each end of a stage."""
    return [number for number in numbers for _ in range(2)]


def check_cards(answer):
    cards = SHOWN["cards"]
    expect_rounded(cards["Value"], answer["value"])
    expect_rounded(cards["Certified interval"], answer["low"], answer["high"])
    expect_rounded(cards["Intrinsic value"], answer["intrinsic"])
    expect_rounded(cards["Extrinsic value"], answer["extrinsic"])


def check_methods(methods):
    for shown, method in zip(table_with("plain lower (se)"), methods, strict=True):
        assert shown["method"] == method["method"], shown
        expect_rounded(shown["lower (se)"], method["lower"], method["lower_se"])
        expect_rounded(shown["plain lower (se)"], method["lower_plain"], method["lower_plain_se"])
        expect_rounded(shown["dual (se)"], method["dual"], method["dual_se"])
        expect_rounded(shown["gap"], method["gap"] and 100 * float(method["gap"]))
    for bound in ("lower", "dual"):
        expect_drawn("Bounds by method", f"{bound} bound", column(methods, bound))
        expect_drawn("Bounds by method", f"{bound} bound", column(methods, f"{bound}_se"), "errors")


def check_hedges(hedges):
    for shown, hedge in zip(table_with("delivery"), hedges, strict=True):
        volume = float(hedge["volume"])
        assert shown["trade"] == ("sell" if volume > 0 else "buy"), f"{shown} is not {hedge}"
        expect_rounded(shown["volume (se) (MMBtu)"], abs(volume), hedge["se"])
        expect_rounded(shown["price"], hedge["price"])
    expect_drawn("Hedges: gas", "", column(hedges, "volume"))
    expect_drawn("Hedges: gas", "", column(hedges, "se"), "errors")


def check_stages(policy):
    run = json.loads((FOLDER / "results.json").read_text(encoding="utf-8"))["runs"][0]
    expect_drawn("Forward curve: gas", "", as_steps(run["market"]["curves"]["gas"]))
    inventory = csv_rows("profile.csv", run="1", method=policy, quantity="inventory")
    expect_drawn("Inventory", "mean", as_steps(column(inventory, "mean")))
    expect_drawn("Inventory", "5% to 95%", as_steps(column(inventory, "p95")))


def check_sweep(answers):
    for shown, answer in zip(table_with("best methods"), answers, strict=True):
        expect_rounded(shown["value (se) (USD)"], answer["lower"], answer["lower_se"])
        expect_rounded(shown["dual (se)"], answer["dual"], answer["dual_se"])
    expect_drawn("Value by asset.capacity", "value", column(answers, "value"))


def check_comparison():
    summary = csv_rows("summary.csv")
    for shown, row in zip(table_with("gap, % (se)"), summary, strict=True):
        expect_rounded(shown["dual (se)"], row["dual"], row["dual_se"])
        expect_rounded(shown["dual vs lsm "], row["paired_dual"], row["paired_dual_se"])
        assert ("*" in shown["dual vs lsm "]) == (row["paired_dual_significant"] == "true"), shown

    def drawn(title, label):
        return next(series for series in SHOWN["charts"][title] if series["label"] == label)

    lsm, po = (csv_rows("summary.csv", method=name)[0] for name in ("lsm", "po"))
    difference = drawn("Dual bound less that of lsm", "po")
    percent = 100 / float(lsm["dual"])
    assert math.isclose(difference["data"][0], percent * float(po["paired_dual"]))
    students_t = 4.3027  # With two degrees of freedom.
    assert math.isclose(2 * difference["errors"][0],
                        students_t * percent * float(po["paired_dual_se"]), rel_tol=1e-4)

    # The adaptive method has the smallest gap on both instances.
    best = column(csv_rows("summary.csv", method="adaptive"), "gap")
    ratios = [a / b for a, b in zip(column(csv_rows("summary.csv", method="lsm"), "gap"), best)]
    profile = drawn("Performance profile of the gap", "lsm")["data"]
    assert profile[:3] == [{"x": x, "y": y} for x, y in zip([1, *sorted(ratios)], [0, 50, 100])]

    trace = csv_rows("trace.csv", run="1", method="po")
    points = drawn("Gap against time", "po")["data"][:len(trace)]
    assert points == [{"x": float(row["seconds"]), "y": 100 * float(row["gap"])} for row in trace]


def check_store():
    answers = csv_rows("answer.csv")
    policy = answers[0]["method"]
    check_cards(answers[0])
    check_methods(csv_rows("results.csv", run="1"))
    check_hedges(csv_rows("hedges.csv", run="1", method=policy))
    check_stages(policy)
    check_sweep(answers)


if __name__ == "__main__":
    {"store": check_store, "comparison": check_comparison}[sys.argv[3]]()
