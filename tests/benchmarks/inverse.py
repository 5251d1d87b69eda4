"""Detection against the reference solver, and the cost of derivatives by constants."""
import statistics
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from measure import ours

sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("reference", "programs")]
import cylinders  # noqa: E402
import laboratory  # noqa: E402
import problems  # noqa: E402
from data_files import RODS, far_field_table  # noqa: E402


def detect(folder, text, k, settings):
    """The values, their uncertainties, and the seconds."""
    (folder / "data.csv").write_text(text)
    run = ours(folder, {"Detection/Data file": folder / "data.csv", "Medium/Wavenumber": k, **settings})
    stated = [e["uncertainty"] for e in run.results["eigenvalues"] for _ in range(e["multiplicity"])]
    return run.values, np.array(stated), run.results["seconds"]["total"]


def two_rods(folder):
    exact = np.array(cylinders.eigenvalues(2, RODS))[:4]
    clean = problems.distances(detect(folder, far_field_table(), 2, {"Search/Count": 4})[0], exact).max()
    runs = [detect(folder, far_field_table(noise=0.01, seed=seed), 2, {"Search/Count": 4}) for seed in range(100)]
    errors = np.concatenate([problems.distances(values, exact) for values, _, _ in runs])
    stated = np.concatenate([run[1] for run in runs])
    covered, ratio = np.mean(errors < 2 * stated), np.median(stated) / np.median(errors)
    print(f"Two rods: error {clean:.0e} without noise. With 1%, over 100 seeds: at most {errors.max():.1e}, "
          f"{covered:.0%} within two uncertainties, which are {ratio:.1f} times the error in the median.")
    return clean < 1e-7 and errors.max() < 1e-2 and covered >= 0.9 and ratio <= 5


def random_rods(dice):
    while True:
        radii = dice.uniform(0.08, 0.45, dice.integers(1, 4))
        centres = dice.uniform(0, 0.9 - radii) * np.exp(7j * dice.random(len(radii)))
        gaps = abs(np.subtract.outer(centres, centres)) - 1.2 * np.add.outer(radii, radii)
        if (gaps[np.triu_indices(len(radii), 1)] > 0).all():
            return [(centre, radius, complex(dice.uniform(0.5, 6), dice.choice([0, dice.uniform(0, 3)])))
                    for centre, radius in zip(centres, radii)]


def random_scenes(folder):
    ratios, alarms = [], 0
    for seed in range(1000, 1100):
        dice = np.random.default_rng(seed)
        k, rods = round(np.exp(dice.uniform(np.log(0.5), np.log(8))), 2), random_rods(dice)
        text = far_field_table(k, rods, dice.choice([12, 24, 48]), dice.choice([0, 1e-4, 1e-3, 1e-2, 0.1]), seed,
                               dice.choice([2, 2, 1]) * np.pi)
        try:
            values, stated, _ = detect(folder, text, k, {})
        except RuntimeError:
            alarms += 1
            continue
        shares = abs(np.subtract.outer(values, cylinders.eigenvalues(k, rods))) / stated[:, None]
        ratios += list(shares[linear_sum_assignment(np.sqrt(shares))])
    print(f"100 random scenes: {alarms} false alarms. {np.mean(np.array(ratios) < 2):.0%} of {len(ratios)} values lie "
          f"within two uncertainties, and the worst is off by {max(ratios):.1f}.")
    return np.mean(np.array(ratios) < 2) >= 0.9


def laboratory_scene(seed):
    dice = np.random.default_rng(seed)
    k, rods = round(np.exp(dice.uniform(np.log(1), np.log(6))), 2), random_rods(dice)
    views = dice.choice([8, 12, 18])
    errors = dict(echo=dice.uniform(0, 0.1), echo_order=dice.choice([2, 3, 8]), is_reciprocal=dice.random() < 0.6,
                  gains=dice.uniform(0, 0.03), ring_error=dice.choice([-0.01, 0.01]))
    rows = laboratory.measure(k, rods, ring=dice.choice([2, 4, 12]), views=views, places=views * dice.choice([3, 4]),
                              noise=dice.choice([0.003, 0.01, 0.03]), seed=seed, **errors)
    return k, rods, rows, dice.random() < 0.5


def laboratory_scenes(folder, seeds=range(6000, 6100)):
    ratios, doubted, silent = [], 0, 0
    for seed in seeds:
        k, rods, rows, is_raw = laboratory_scene(seed)
        (folder / "data.csv").write_text(laboratory.as_text({k: rows}, is_raw))
        settings = {"Detection/Data file": folder / "data.csv", "Detection/Conjugate": str(is_raw).lower()}
        try:
            run = ours(folder, settings)
        except RuntimeError:
            run, doubted = ours(folder, settings, status=3), doubted + 1
        stated = np.array([e["uncertainty"] for e in run.results["eigenvalues"] for _ in range(e["multiplicity"])])
        shares = abs(np.subtract.outer(run.values, cylinders.eigenvalues(k, rods))) / stated[:, None]
        own = shares[linear_sum_assignment(np.sqrt(shares))]
        ratios += list(own)
        silent = max(silent, 0 if run.results["warnings"] else own.max())
    ratios = np.array(ratios)
    print(f"{len(seeds)} scenes with a laboratory's errors: {doubted} have status 3. {np.mean(ratios < 2):.0%} of "
          f"{len(ratios)} values lie within two uncertainties, and the median at {np.median(ratios):.2f}. The worst is "
          f"off by {ratios.max():.1f}, and without a warning by {silent:.1f}.")
    return np.mean(ratios < 2) >= 0.9 and silent < 6


def derivative_costs(folder, repeats):
    base = {"Medium/Refractive index": 1, "Medium/Wavenumber": 2, "Search/Count": 6, "Refinement/Tolerance": 1e-10,
            "Output/Derivatives": "true"}

    def seconds(a, r, c, **more):
        settings = {**base, "Medium/Materials": f"rod: {a}", "Geometry/Inclusions": f"rod: circle({c}, 0.1, {r})"}
        return statistics.median(ours(folder, {**settings, **more}).results["seconds"]["total"] for _ in range(repeats))
    solve, none = seconds(4, 0.25, 0.4, **{"Output/Derivatives": "false"}), seconds(4, 0.25, 0.4)
    of_medium = seconds("a", 0.25, 0.4, Constants="a = 4")
    of_shape = seconds(4, "r", "c", Constants="r = 0.25, c = 0.4")
    print(f"A derivative takes {(of_medium - none) / solve:.2f} of a run for a constant in the medium, "
          f"and {(of_shape - none) / solve / 2:.2f} for one in the shape.")


def inverse(folder, repeats):
    print("\n### Detection and derivatives\n")
    derivative_costs(folder, 3 * repeats)
    print(f"99,856 rows take {detect(folder, far_field_table(count=316, noise=0.01), 2, {})[2]:.1f} s.")
    return two_rods(folder) & random_scenes(folder) & laboratory_scenes(folder)
