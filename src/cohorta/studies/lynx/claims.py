"""Evidence for each number and statement of the lynx case."""

import math
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from cohorta.files import read_json
from cohorta.ledger.evidence import Evidence, write_evidence
from cohorta.studies.lynx.settings import Lynx


def collect(settings: Lynx, data: Path, evidence: Path) -> None:
    lynx = read_json(data)
    x, lx, bx, births = (
        np.array(lynx[k]) for k in ("ages", "survivorship", "fecundity", "maternity")
    )
    r0, generation = lynx["net_reproductive_rate"], lynx["generation_time"]["cohort"]
    matrix = lynx["from_matrix"]
    claims: dict[str, Evidence | float] = {
        "table_3_2.r0": r0,
        "table_3_2.sum_lxbxx": births @ x,
        "generation_time": generation,
        "growth_rate": lynx["growth_rate"],
        "r_approx": Evidence(
            math.log(r0) / generation,
            confirmation=math.log(matrix["net_reproductive_rate"])
            / matrix["generation_time"]["cohort"],
        ),
        "r_from_growth_rate": Evidence(
            lynx["intrinsic_rate"],
            confirmation=brentq(lambda r: births @ np.exp(-r * x) - 1, -9, 9),
        ),
    }
    survivors = np.array(settings.initial) * lx[1:] / lx[:-1]
    next_year = [survivors @ bx[1:], *survivors[:-1]]
    for index, survival in enumerate(lynx["survival"]):
        i, share = index + 1, lynx["stable_structure"][index]
        if survival:
            claims[f"table_3_3.survival.{i}"] = survival
        if births[i]:
            cut = math.floor(survival * 10**settings.shown_decimals) / 10**settings.shown_decimals
            claims[f"table_3_3.fertility.{i}"] = Evidence(lynx["fertility"][index], bx[i] * cut)
            claims[f"table_3_2.lxbx.{i}"] = births[i]
            claims[f"table_3_2.lxbxx.{i}"] = births[i] * x[i]
        first, second, third = (lynx["projection"][year][index] for year in (1, 2, 3))
        claims[f"projection_1.{i}"] = Evidence(first, confirmation=next_year[index])
        claims[f"projection_2.{i}"] = Evidence(third, as_run=second)
        claims[f"stable.{i}"] = share
        claims[f"stable_percent.{i}"] = Evidence(
            100 * share, confirmation=100 * lynx["settled_structure"][index]
        )

    consecutive = bool(np.any(births[1:] * births[:-1]))
    gap = np.abs(np.subtract(lynx["settled_structure"], lynx["stable_structure"])).max()
    claims["statement.grows"] = Evidence(r0 > 1 and lynx["growth_rate"] > 1)
    claims["statement.settles"] = Evidence(bool(gap < 1e-9))
    claims["statement.dominance"] = Evidence(
        not consecutive,
        corrected=consecutive and lynx["period"] == 1,
        confirmation=lynx["damping_ratio"] > 1,
        detail=f"The dominant eigenvalue is {lynx['damping_ratio']:.4f} times the next in modulus.",
    )
    write_evidence(evidence, {f"lynx.{name}": found for name, found in claims.items()})
