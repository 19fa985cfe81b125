"""A line that shows how far a run has come."""

import shutil
import sys
import time


def is_watched() -> bool:
    """Standard error is a terminal, or the output of a notebook's cell."""
    stream = sys.stderr
    return stream is not None and (stream.isatty() or "ipykernel" in type(stream).__module__)


class ProgressLine:
    def __init__(self) -> None:
        self._start = time.monotonic()
        self._shown = ""

    def __call__(self, subject: str, activity: str, fraction: float) -> None:
        minutes, seconds = divmod(int(time.monotonic() - self._start), 60)
        done = f" {fraction:.0%}" if fraction > 0 else ""
        self._show(f"[{minutes}:{seconds:02}] {subject}: {activity}{done}")

    def clear(self) -> None:
        self._show("")

    def _show(self, line: str) -> None:
        line = line[: shutil.get_terminal_size().columns - 1]
        if line != self._shown:
            end = "" if line else "\r"
            print(f"\r{line:{max(len(self._shown), 1)}}", end=end, file=sys.stderr, flush=True)
            self._shown = line
