"""Maximizes σ_p √area over plane domains, for k = 0 and the Steklov eigenvalues 0 = σ_0 < σ_1 ≤ σ_2 ≤ ….

Usage: optimize_shape.py [PICTURE]

The best shape for σ_p has p-fold symmetry, so the boundary is r = 1 + Σ c_j cos(jpt). At the optimum σ_p is multiple,
and has no gradient. So an unknown t is maximized instead, under the constraints t ≤ σ √area for σ_p and the next few.
"""
import sys
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

import steklov

WATCHED = 4
# Of the eigenvalues. The optimizer must not ask for much more, or it chases the changes from mesh to mesh.
TOLERANCE = 1e-4


def optimize(p: int, terms: int = 8) -> tuple[float, np.ndarray]:
    """The maximum, and its coefficients."""
    names = [f"c{j}" for j in range(1, terms + 1)]
    radius = "(1 + " + " + ".join(f"{name}*cos({j * p}*t)" for j, name in enumerate(names, 1)) + ")"
    # The optimizer works in these units, in which each coefficient bends the boundary about as much.
    units = 0.3 / np.arange(1, terms + 1) ** 1.5

    @lru_cache(maxsize=None)
    def scaled_eigenvalues(point: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
        c = units * point
        result = steklov.solve(settings={
            "Constants": dict(zip(names, c)), "Geometry/Model": "curve", "Geometry/Curve/x": radius + "*cos(t)",
            "Geometry/Curve/y": radius + "*sin(t)", "Medium/Wavenumber": 0, "Search/Sign": "classical",
            "Search/Count": p + WATCHED, "Refinement/Tolerance": TOLERANCE, "Output/Derivatives": True})
        sigma = result.eigenvalues.real[p:p + WATCHED]
        slopes = np.column_stack([result.derivatives[name].real[p:p + WATCHED] for name in names])
        root = np.sqrt(np.pi * (1 + c @ c / 2))
        return sigma * root, (slopes * root + np.outer(sigma, np.pi * c / (2 * root))) * units

    start = np.zeros(terms + 1)
    start[0] = 0.2  # a perturbed disk
    found = minimize(lambda x: -x[-1], start, jac=lambda x: -np.eye(terms + 1)[-1], method="SLSQP",
                     bounds=[(0, 2.3), *[(-1, 1)] * (terms - 1), (0, None)], options={"ftol": TOLERANCE / 2},
                     constraints={"type": "ineq", "fun": lambda x: scaled_eigenvalues(tuple(x[:-1]))[0] - x[-1],
                                  "jac": lambda x: np.column_stack([scaled_eigenvalues(tuple(x[:-1]))[1],
                                                                    -np.ones(WATCHED)])})
    return scaled_eigenvalues(tuple(found.x[:-1]))[0][0], units * found.x[:-1]


def main() -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 2.6), layout="constrained")
    t = np.linspace(0, 2 * np.pi, 600)
    for p, axes in zip((2, 3, 4), figure.subplots(1, 3)):
        value, c = optimize(p)
        print(f"p = {p}: {value:.4f}", flush=True)
        r = 1 + np.cos(p * np.outer(t, np.arange(1, len(c) + 1))) @ c
        axes.fill(r * np.cos(t), r * np.sin(t), facecolor="#cfe3f5", edgecolor="#1f6fb2")
        axes.set(aspect="equal", title=f"σ{'₂₃₄'[p - 2]} √area = {value:.4f}", xlim=(-1.8, 1.8), ylim=(-1.6, 1.6))
        axes.axis("off")
    if len(sys.argv) > 1:
        figure.savefig(sys.argv[1], dpi=100)


if __name__ == "__main__":
    main()
