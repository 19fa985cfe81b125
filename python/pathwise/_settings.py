"""Python's objects as the values of an experiment file."""

import datetime
import hashlib
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from ._errors import InputError
from ._labels import column_text, is_moment, is_time, time_text, zone_name
from .lib import _core

_PRICES = re.compile(r"(^|\.)prices\.(curves|history)(\.|$)")
_ASSET = re.compile(r"(^|\.)asset\.")
_NUMERIC = {"floating", "integer", "mixed-integer-float", "decimal", "empty"}


class Converter:
    """Tables become CSV files in `folder`, so that the reader of files reads them too."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self.data_path: list[str] = []

    def settings(self, settings: Mapping[Any, Any]) -> dict[str, Any]:
        return self._table(settings.items(), "", changes="extends" in settings)

    def overrides(self, overrides: Mapping[Any, Any]) -> dict[str, Any]:
        return self._table(overrides.items(), "", changes=True)

    def without_folder(self, text: str) -> str:
        """Leaves of each file's path its name, which starts with the key of its setting."""
        return text.replace(f"{self._folder}{os.sep}", "")

    # Where it `changes` other settings, None would look like a removal, and there is none.
    def _table(self, entries: Iterable[tuple[Any, Any]], key: str, changes: bool) -> dict[str, Any]:
        table: dict[str, Any] = {}
        zones: dict[str, str] = {}
        for label, value in entries:
            name = time_text(label) if is_time(label) else str(label)
            inner = f"{key}.{name}" if key else name
            if name in table:
                raise InputError(f'"{inner}" is given twice')
            if value is None and changes:
                raise InputError(f'"{inner}" is None, but a setting can be changed, not removed')
            if value is not None:
                table[name] = self._value(value, inner, changes or inner == "sweep.cases")
            zone = getattr(value, "tzinfo", None)
            # A zone that has an offset without a date is no more than that offset.
            if inner.endswith("simulation.start") and zone and zone.utcoffset(None) is None:
                zones[name.removesuffix("start") + "time_zone"] = zone_name(zone)
        return table | {name: zone for name, zone in zones.items() if name not in table}

    def _value(self, value: Any, key: str, changes: bool) -> Any:
        if isinstance(value, (str, os.PathLike)):
            return str(os.fsdecode(value))
        if isinstance(value, datetime.tzinfo):
            return zone_name(value)
        if is_time(value):
            # As a date, an end at midnight would take in that whole day.
            return time_text(value, is_moment(value) and key.endswith("simulation.end"))
        if isinstance(value, pd.DataFrame):
            if _ASSET.search(key) and _only_counts_rows(value) and not _has_labels(value):
                return self._value(value.values, key, changes)
            return self._file(value, key)
        if isinstance(value, pd.Series):
            return self._series(value, key)
        if isinstance(value, Mapping):
            return self._table(value.items(), key, changes)
        if isinstance(value, (list, tuple, range, pd.Index)) or getattr(value, "ndim", 0) > 0:
            return [self._value(item, key, changes) for item in value]
        scalar = value.item() if hasattr(value, "item") else value
        if isinstance(scalar, int) and abs(scalar) < 2**63:
            return scalar
        if isinstance(scalar, (numbers.Real, Decimal)):
            return float(scalar)
        raise InputError(
            f'"{key}" is {value!r:.60}, but a setting is a number, text, a date, a list, a dict, '
            "a Series or a DataFrame"
        )

    def _series(self, series: pd.Series, key: str) -> Any:
        if series.index.equals(pd.RangeIndex(len(series))) and not key.endswith(".file"):
            return self._value(list(series), key, False)
        if _PRICES.search(key):
            name = series.name if isinstance(series.name, str) else ""
            header = "price" if ".curves" in key else name or "price"
            return self._file(series.to_frame(header), key, name)
        if key.endswith(".file") or all(is_time(label) for label in series.index):
            return self._file(series.to_frame("value"), key)
        _require_order(series.index, key)
        return self._table(zip(column_text(series.index), series), key, False)

    # The name also labels a run, if a sweep varies the table.
    def _file(self, frame: pd.DataFrame, key: str, label: str = "") -> str:
        text = _csv_text(frame, key).encode()
        parts = [key.removeprefix("sweep.grid.").removesuffix(".file"), label]
        stem = re.sub(r"[^\w.-]", "_", "-".join(filter(None, parts)))[-60:]
        name = f"{stem}-{hashlib.sha256(text).hexdigest()[:12]}.csv"
        self._folder.mkdir(parents=True, exist_ok=True)
        self.data_path = [str(self._folder)]
        file = self._folder / name
        if not file.exists() or file.read_bytes() != text:
            file.write_bytes(text)
        return name


def _csv_text(frame: pd.DataFrame, key: str) -> str:
    if frame.columns.nlevels > 1:
        raise InputError(f'"{key}" has several levels of columns; choose one, or flatten them')
    if pd.api.types.is_float_dtype(frame.index):
        raise InputError(f'"{key}" is indexed by fractions; index it by date, period or stage')
    columns = [frame.iloc[:, column] for column in range(frame.shape[1])]
    headers = column_text(frame.columns)
    if not _only_counts_rows(frame):
        _require_order(frame.index, key)
        first = "index" if _has_labels(frame) else "date" if ".history" in key else "delivery"
        names = [name or (first if level == 0 else "label")
                 for level, name in enumerate(frame.index.names)]
        columns = [frame.index.get_level_values(level) for level in range(len(names))] + columns
        headers = names + headers
    cells = pd.DataFrame(dict(enumerate(_guarded(column_text(column)) for column in columns)))
    return str(cells.to_csv(index=False, header=_guarded(headers)))


# With `out` the files are kept, and a spreadsheet may open them. The reader drops the guards.
def _guarded(cells: list[Any]) -> list[Any]:
    return [_core.with_formulas_guarded(cell) if isinstance(cell, str) else cell for cell in cells]


def _has_labels(frame: pd.DataFrame) -> bool:
    kinds = (pd.api.types.infer_dtype(frame.iloc[:, column]) for column in range(frame.shape[1]))
    return any(kind not in _NUMERIC for kind in kinds)


# As pandas numbers them; or as filtering leaves them, beside columns that can date the rows. Where
# the numbers may be years, months or days, the reader of files decides.
def _only_counts_rows(frame: pd.DataFrame) -> bool:
    index = frame.index
    return _may_be_row_numbers(index) and (
        index.equals(pd.RangeIndex(len(index))) or _has_labels(frame))


def _may_be_row_numbers(index: pd.Index) -> bool:
    if index.name is not None or not pd.api.types.is_integer_dtype(index):
        return False
    return not all(re.fullmatch(r"(19|2[0-4])\d\d(\d\d){0,2}", str(label)) for label in index)


def _require_order(index: pd.Index, key: str) -> None:
    if _may_be_row_numbers(index) and not index.is_monotonic_increasing:
        raise InputError(
            f'"{key}" is indexed by numbers out of order, as sort_values() leaves them. If its '
            "rows are the stages in order, use reset_index(drop=True); if the numbers are the "
            "stages, use sort_index(); or index it by date"
        )
