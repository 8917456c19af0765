"""Capacity planning: response times, losses and server counts for queues and networks of queues.

>>> size(calls=100, interval="30min", service="3min", target="80/20")["servers"]
14

Each function takes what the command of its name takes, and returns the fields that it prints with --json.
"""

from ._errors import InputError, InputWarning, SurrogateError
from ._operations import fit, predict, simulate, size, solve, sweep
from ._results import FittedSystem, Result, Results

__all__ = [
    "FittedSystem",
    "InputError",
    "InputWarning",
    "Result",
    "Results",
    "SurrogateError",
    "fit",
    "predict",
    "simulate",
    "size",
    "solve",
    "sweep",
]
