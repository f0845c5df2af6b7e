"""Guarding a project's tables, figures and verdicts against stored baselines."""

from cohorta.baselines.accepting import accept
from cohorta.baselines.checking import check

__all__ = ["accept", "check"]
