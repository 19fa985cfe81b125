"""Runs an experiment on another thread, and waits where Python can hear Ctrl-C."""

import operator
import os
import re
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent import futures
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from ._errors import InputError, PathwiseWarning, RunError
from ._policy import Policy
from ._progress import ProgressLine, is_watched
from ._result import Result
from ._settings import Converter
from .lib import _core

PathLike = str | os.PathLike[str]
Progress = Callable[[str, str, float], object]

_Outcome = TypeVar("_Outcome")

_POLL_SECONDS = 0.1
_FLAGS = re.compile(r"--(only|out|threads|plugin-path|data-path|write-lp)\b")


def run(
    settings: PathLike | Mapping[str, Any],
    overrides: Mapping[str, Any] | Iterable[str] | None = None,
    *,
    only: str | Iterable[str] = (),
    plugin_path: PathLike | Iterable[PathLike] = (),
    data_path: PathLike | Iterable[PathLike] = (),
    out: PathLike | None = None,
    threads: int | None = None,
    progress: bool | Progress | None = None,
    write_lp: PathLike | None = None,
) -> Result:
    """Does what runexp does, and gives the same numbers.

    settings: an experiment file, or a dict with its keys. A curve or a term by date may be a
        Series, and any table a DataFrame.
    overrides: as --set does; values by dotted key, or texts such as "asset.strike=44".
    only: the names of the methods to run, if not all.
    plugin_path, data_path: further folders to look in.
    out: a folder for the results, from which the same call resumes.
    threads: every core if left out. The numbers do not depend on it.
    progress: whether to show it; by default, on a terminal and in a notebook. A function is called
        with the subject, the activity and the fraction done, and stops the run if it raises.
    write_lp: a folder that gets each linear program that is solved, as an MPS file.

    Raises InputError for bad input, RunError if every method fails, and OSError if the results
    cannot be saved. Other failures and all warnings are a PathwiseWarning.
    """
    with _prepared(
        settings, overrides, only, plugin_path, data_path, out, threads, write_lp
    ) as (valuation, converter):
        runs = _wait_for(valuation, valuation.compute, progress, converter)
    result = Result(runs)
    failures = [converter.without_folder(failure) for failure in valuation.take_failures()]
    if failures and (result.bounds["status"] == "failed").all():
        raise (InputError if valuation.input_was_bad() else RunError)("\n".join(failures))
    for failure in failures:
        warnings.warn(failure, PathwiseWarning, stacklevel=2)
    return result


def fit(
    settings: PathLike | Mapping[str, Any],
    overrides: Mapping[str, Any] | Iterable[str] | None = None,
    *,
    method: str | None = None,
    plugin_path: PathLike | Iterable[PathLike] = (),
    data_path: PathLike | Iterable[PathLike] = (),
    threads: int | None = None,
    progress: bool | Progress | None = None,
) -> Policy:
    """Fits one method as run() does, and keeps its policy, to be asked what to do.

    method: its name, if the experiment has several. The other arguments are those of run().

    Raises InputError for bad input, and RunError if the method gives no policy.
    """
    only = () if method is None else (method,)
    with _prepared(
        settings, overrides, only, plugin_path, data_path, None, threads, None
    ) as (valuation, converter):
        try:
            return Policy(_wait_for(valuation, valuation.fit, progress, converter))
        except RuntimeError as error:
            raise RunError(_core.printable(str(error).encode(errors="replace"))) from None


# The files that hold Python's tables last as long as the context.
@contextmanager
def _prepared(
    settings: PathLike | Mapping[str, Any],
    overrides: Mapping[str, Any] | Iterable[str] | None,
    only: str | Iterable[str],
    plugin_path: PathLike | Iterable[PathLike],
    data_path: PathLike | Iterable[PathLike],
    out: PathLike | None,
    threads: int | None,
    write_lp: PathLike | None,
) -> Iterator[tuple[_core.Valuation, Converter]]:
    if not isinstance(settings, (str, os.PathLike, Mapping)):
        raise TypeError(f"settings must be a path or a dict, not {type(settings).__name__}")
    changes = dict(overrides.items()) if isinstance(overrides, (Mapping, pd.Series)) else None
    with tempfile.TemporaryDirectory(prefix="pathwise-") as scratch:
        converter = Converter(Path(scratch) if out is None else Path(out) / "inputs")
        valuation = _core.Valuation(
            "" if isinstance(settings, Mapping) else os.fspath(settings),
            converter.settings(settings) if isinstance(settings, Mapping) else None,
            converter.overrides(changes or {}),
            _texts(overrides or ()) if changes is None else [],
            [name.strip() for name in only.split(",")] if isinstance(only, str) else _texts(only),
            _texts(plugin_path),
            _texts(data_path) + converter.data_path,
            None if out is None else os.fspath(out),
            operator.index(threads or 0),
            None if write_lp is None else os.fspath(write_lp),
        )
        try:
            yield valuation, converter
        except InputError as error:
            message = _FLAGS.sub(lambda flag: flag[1].replace("-", "_"), str(error))
            raise InputError(converter.without_folder(message)) from None


def _texts(given: PathLike | Iterable[PathLike]) -> list[str]:
    items = [given] if isinstance(given, (str, os.PathLike)) else given
    return [os.fspath(item) for item in items]


def _wait_for(
    valuation: _core.Valuation,
    compute: Callable[[], _Outcome],
    progress: bool | Progress | None,
    converter: Converter,
) -> _Outcome:
    line = ProgressLine()
    shows_line = is_watched() if progress is None else bool(progress)
    report = progress if callable(progress) else line if shows_line else None
    with futures.ThreadPoolExecutor(1, "pathwise") as worker:
        try:
            future = worker.submit(compute)
            done = False
            while not done:
                done = bool(futures.wait([future], _POLL_SECONDS).done)
                for message in valuation.take_warnings():
                    line.clear()
                    warnings.warn(converter.without_folder(message), PathwiseWarning, stacklevel=3)
                subject, activity, fraction = valuation.progress()
                if report is not None and subject:
                    report(subject, activity, fraction)
            return future.result()
        finally:
            valuation.stop()
            line.clear()
