"""Python's objects as the values of an experiment file."""

import hashlib
import numbers
import os
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from ._errors import InputError
from ._labels import column_text, is_time, time_text

_PRICES = re.compile(r"(^|\.)prices\.(curves|history)(\.|$)")


class Converter:
    """Tables of prices become CSV files, so that the one reader of tables reads them too."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._used: set[str] = set()

    def table(self, entries: Mapping[Any, Any], key: str = "") -> dict[str, Any]:
        """An entry that is None is left out."""
        return self._named([item for item in entries.items() if item[1] is not None], key)

    def without_folders(self, text: str) -> str:
        """Leaves of each file's path its name, which is the key of its setting."""
        for folder in self._used:
            text = text.replace(folder + os.sep, "")
        return text

    def _named(self, entries: list[tuple[Any, Any]], key: str) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for label, value in entries:
            name = time_text(label) if is_time(label) else str(label)
            inner = f"{key}.{name}" if key else name
            if name in table:
                raise InputError(f'"{inner}" is given twice')
            table[name] = self._value(value, inner)
        return table

    def _value(self, value: Any, key: str) -> Any:
        if isinstance(value, (str, os.PathLike)):
            return str(os.fsdecode(value))
        if is_time(value):
            return time_text(value)
        if isinstance(value, pd.DataFrame):
            return self._file(value, key)
        if isinstance(value, pd.Series):
            return self._series(value, key)
        if isinstance(value, Mapping):
            return self.table(value, key)
        if isinstance(value, (list, tuple, range, pd.Index)) or getattr(value, "ndim", 0) > 0:
            return [self._value(item, key) for item in value]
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
            return self._value(list(series), key)
        if _PRICES.search(key):
            return self._file(series.to_frame("price" if ".curves" in key else None), key)
        return self._named(list(zip(column_text(series.index), series)), key)

    def _file(self, frame: pd.DataFrame, key: str) -> str:
        text = _csv_text(frame, key).encode()
        folder = self._folder.resolve() / hashlib.sha256(text).hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        self._used.add(str(folder))
        file = folder / (re.sub(r"[^\w.-]", "_", key.removesuffix(".file"))[-100:] + ".csv")
        if not file.exists() or file.read_bytes() != text:
            file.write_bytes(text)
        return str(file)


def _csv_text(frame: pd.DataFrame, key: str) -> str:
    if frame.columns.nlevels > 1:
        raise InputError(f'"{key}" has several levels of columns; choose one, or flatten them')
    columns = [frame.iloc[:, column] for column in range(frame.shape[1])]
    headers = column_text(frame.columns)
    if not _only_counts_rows(frame):
        unnamed = ["date" if ".history" in key else "delivery"] + ["label"] * frame.index.nlevels
        names = [name or other for name, other in zip(frame.index.names, unnamed)]
        columns = [frame.index.get_level_values(level) for level in range(len(names))] + columns
        headers = names + headers
    cells = pd.DataFrame(dict(enumerate(column_text(column) for column in columns)))
    return str(cells.to_csv(index=False, header=headers))


# As pandas numbers them, and as filtering leaves them. A lone column has nothing else to date it.
def _only_counts_rows(frame: pd.DataFrame) -> bool:
    index = frame.index
    if index.name is not None or not pd.api.types.is_integer_dtype(index):
        return False
    return bool(frame.shape[1] > 1 or index.equals(pd.RangeIndex(len(index))))
