"""Perron-Frobenius theory for any non-negative matrix, whether reducible, periodic or singular.

The matrix's graph decides what exists and what is exactly zero; eigenvalues are only ever computed
for irreducible blocks, where the dominant one is simple.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from cohorta.arrays import Array

Mask = NDArray[np.bool_]
TIE = 1e-11


def descendants(matrix: Array, sources: Mask) -> Mask:
    """The stages that `sources` lead to, themselves included. Columns are "from"."""
    found, frontier = sources.copy(), sources
    while frontier.any():
        frontier = (matrix[:, frontier] > 0).any(axis=1) & ~found
        found |= frontier
    return found


def reachable(matrix: Array) -> Mask:
    """Whether each column's stage leads to each row's."""
    return np.isfinite(csgraph.shortest_path(csr_array(matrix), method="D", unweighted=True))


class Spectrum:
    def __init__(self, matrix: Array) -> None:
        self.matrix = matrix
        count, labels = csgraph.connected_components(csr_array(matrix), connection="strong")
        self.blocks: list[Mask] = [labels == label for label in range(count)]
        spectra = [np.linalg.eigvals(matrix[np.ix_(block, block)]) for block in self.blocks]
        self.radii = [float(np.abs(values).max()) for values in spectra]
        self.radius = max(self.radii)
        values = np.concatenate(spectra).astype(complex)
        self.eigenvalues = values[np.argsort(-np.abs(values), kind="stable")]
        self.dominant = self.at_least(self.radius)

    def at_least(self, radius: float) -> list[Mask]:
        return [b for b, r in zip(self.blocks, self.radii, strict=True) if r >= radius * (1 - TIE)]

    @cached_property
    def period(self) -> int:
        """The index of imprimitivity: the gcd of the cycle lengths in a dominant block."""
        periods = []
        for block in self.dominant:
            graph = csr_array(self.matrix[np.ix_(block, block)])
            depth = csgraph.shortest_path(graph, unweighted=True, indices=0).astype(int)
            tails, heads = graph.nonzero()
            periods.append(np.gcd.reduce(depth[tails] + 1 - depth[heads]))
        return int(np.lcm.reduce(periods))

    @cached_property
    def right(self) -> Array | None:
        """The non-negative dominant eigenvector, of sum 1, if there is just one."""
        return self._vector(self.matrix)

    @cached_property
    def left(self) -> Array | None:
        return self._vector(self.matrix.T)

    def _vector(self, matrix: Array) -> Array | None:
        if self.radius == 0:
            return None
        anywhere = np.any(self.dominant, axis=0)
        reached = [(block, descendants(matrix, block) & ~block) for block in self.dominant]
        final = [(block, below) for block, below in reached if not (below & anywhere).any()]
        if len(final) != 1:
            return None
        ((block, below),) = final
        stages, vector = block | below, np.zeros(len(matrix))
        values, vectors = np.linalg.eig(matrix[np.ix_(stages, stages)])
        vector[stages] = np.abs(vectors[:, np.argmin(np.abs(values - self.radius))])
        return vector / vector.sum()
