"""The two ways in which Cohorta stops, and their exit statuses."""

from collections.abc import Iterable
from difflib import get_close_matches


class CohortaError(Exception):
    """An error whose message is meant for the user, without a traceback."""

    exit_status = 1


class InputError(CohortaError, ValueError):
    """Bad input. The message gives the file, the place, the value and the remedy."""

    exit_status = 2


class SolverError(CohortaError, RuntimeError):
    """A solver gave up. The message gives the time or place, the cause and what to change."""


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the choices."""
    choices = list(known)
    by_case = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(name.lower(), by_case, n=1):
        return f"Did you mean '{by_case[nearest[0]]}'?"
    if not choices:
        return "There is none to choose from."
    return f"Choose from: {', '.join(choices[:12])}{', ...' if len(choices) > 12 else ''}."


def excerpt(value: object, width: int = 60) -> str:
    """A user's value, quoted and short enough for a one-line message."""
    text = " ".join(str(value).split())
    return repr(text if len(text) <= width else text[: width - 3] + "...")


def require_positive(**values: float) -> None:
    """Refuse, by name, any argument that is not a finite number above zero."""
    for name, value in values.items():
        if not 0 < value < float("inf"):
            raise InputError(f"{name} is {value}. Give a finite number above zero.")
