"""Values an energy asset, finds a policy to operate it, and proves how close to optimal that is.

    result = pathwise.run("gas_storage.toml", overrides={"asset.capacity": 12})
    result.lower, result.dual    # the best interval
    result.hedges                # a DataFrame, as are bounds, deltas, triggers, profile and market
"""

from ._errors import InputError, PathwiseWarning, RunError
from ._policy import Decision, Policy
from ._result import Result
from ._run import fit, run
from .lib._core import version as __version__

__all__ = [
    "Decision", "InputError", "PathwiseWarning", "Policy", "Result", "RunError", "__version__",
    "fit", "run",
]
