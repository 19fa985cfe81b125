"""What the package raises. The messages are those of runexp."""

from .lib import _core


class InputError(ValueError):
    """The settings or their data are wrong. Each line names one mistake and its place."""

    __module__ = "pathwise"

    def __str__(self) -> str:
        return _core.printable(super().__str__().encode(errors="replace"))


class RunError(RuntimeError):
    """Every method failed, so there is no bound at all."""

    __module__ = "pathwise"


class PathwiseWarning(UserWarning):
    """Something needs a look, or a method failed while others did not."""

    __module__ = "pathwise"
