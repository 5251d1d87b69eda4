"""A tank's mechanical model, as cells of plain text. Results of release 0.1 have no units and no pendulums."""
import math
from typing import Optional

from .folder import Record

Table = tuple[list[str], list[list[str]]]


def with_unit(title: str, results: Record, quantity: str) -> str:
    """`quantity` is "length", "mass" or "stiffness"."""
    unit = results.get("tank", {}).get("units", {}).get(quantity)
    return f"{title}, {unit}" if unit else title


def pushes_of(results: Record) -> dict[str, str]:
    """The horizontal axes, and what ends the names of their fields."""
    return {"x": "", "y": "_y"} if "rigid_mass_y" in results else {"x": ""}


def is_moved(row: Record, ending: str) -> bool:
    """By more than the error, or by too much to pass over. The program's table has the same rule."""
    return f"force_height{ending}" in row and (row[f"mass{ending}"] > row.get(f"mass_error_estimate{ending}", 0)
                                               or row[f"mass_fraction{ending}"] > 1e-3)


def sure_digits(value: float, error: Optional[float]) -> str:
    """Down to the first digit that is in doubt, with three to eight significant digits."""
    known = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) if value and error else 8
    return f"{float(f'{value:.{min(max(known, 3), 8)}g}'):.10g}"


def tank_columns(results: Record) -> dict[str, list[str]]:
    """The columns that the table of eigenvalues has for a tank."""
    rows = results["eigenvalues"]
    columns = {"frequency, Hz": [sure_digits(row["frequency"], row["frequency"] * row.get("error_estimate", 0)
                                             * row.get("pendulum_length", 0)) for row in rows]}
    for axis, ending in pushes_of(results).items():
        columns[with_unit(f"mass along {axis}", results, "mass")] = [
            sure_digits(row[f"mass{ending}"], row.get(f"mass_error_estimate{ending}")) if is_moved(row, ending) else ""
            for row in rows]
    return columns


def model_table(results: Record) -> Table:
    """A line for each mode and push that moves it, and for the liquid at rest."""
    lines = []
    for axis, ending in pushes_of(results).items():
        for place, row in enumerate(results["eigenvalues"], 1):
            if is_moved(row, ending):
                mass, of_mass = row[f"mass{ending}"], row.get(f"mass_error_estimate{ending}", 0)
                of_height, stiffness = row.get(f"height_error_estimate{ending}"), row[f"spring_stiffness{ending}"]
                length = row["pendulum_length"]
                lines.append([axis, f"mode {place}", sure_digits(mass, of_mass),
                              sure_digits(length, length ** 2 * row.get("error_estimate", 0)),
                              sure_digits(row[f"hinge_height{ending}"], of_height),
                              sure_digits(stiffness, stiffness * of_mass / mass),
                              sure_digits(row[f"spring_height{ending}"], of_height)])
        mass, height = (sure_digits(results[key + ending], results.get(f"{key}_error_estimate{ending}"))
                        for key in ("rigid_mass", "rigid_height"))
        lines.append([axis, "at rest", mass, "", "", "", height])
    return ["push", "liquid", with_unit("mass", results, "mass"), with_unit("pendulum", results, "length"),
            with_unit("hinge height", results, "length"), with_unit("spring", results, "stiffness"),
            with_unit("height of the mass", results, "length")], lines


def liquid_in_words(results: Record) -> str:
    tank = results["tank"]
    metres = tank.get("metres")
    *widths, depth = (f"{side * metres:.3g} m" if metres else f"{side:.3g}" for side in tank["size"])
    words = f"The liquid is {' by '.join(widths)} wide and {depth} deep. Its mass is {results['liquid_mass']:.7g}"
    if not metres:
        return words + "."
    return (f"{words} {tank['units']['mass']}, at {tank['density'] / metres ** 3:.6g} kg/m³, and gravity is "
            f"{tank['gravity'] * metres:.6g} m/s².")


def name_of_mode(results: Record, branch: int) -> str:
    """A branch of a sweep goes by its row in the table of the last step."""
    place = next((place for place, row in enumerate(results["eigenvalues"], 1) if branch in row["branches"]), None)
    return f"mode {place}" if place else f"branch {branch}, beyond the last list"


def swept_title(results: Record) -> str:
    parameter = str(results["sweep"]["parameter"])
    return with_unit(parameter, results, "length") if "fill level" in parameter.lower() else parameter


def level_table(results: Record) -> Table:
    """The liquid's mass at each step of a sweep, and the mode that each push moves most."""
    lines = []
    for point in results["sweep"]["points"]:
        for axis, ending in pushes_of(results).items():
            moved = [row for row in point["eigenvalues"] if is_moved(row, ending)]
            cells = [""] * 5
            if mode := max(moved, key=lambda row: float(row[f"mass{ending}"]), default=None):
                cells = [f"{mode[key]:.7g}" for key in ("frequency", f"mass{ending}", f"mass_fraction{ending}",
                                                        f"force_height{ending}")]
                cells.append(name_of_mode(results, mode["branches"][0]))
            lines.append([f"{point['value']:.7g}", f"{point['liquid_mass']:.7g}", *cells, axis])
    return [swept_title(results), with_unit("liquid's mass", results, "mass"), "frequency, Hz",
            with_unit("mass", results, "mass"), "mass fraction", with_unit("hinge height", results, "length"),
            "which mode", "push"], lines
