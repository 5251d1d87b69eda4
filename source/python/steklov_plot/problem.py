"""The problem that a run has solved, in words and formulas, from `problem` and `parts` in results.json."""
import re
from typing import NamedTuple

from .folder import Record, symbol_of


class Wording(NamedTuple):
    equation: str
    # What the Steklov and the Robin condition set in proportion, and what Dirichlet's sets to 0.
    flux: str
    trace: str
    field: str


# The settings of the media, and what they give.
SYMBOLS = {"Medium/Refractive index": "n", "Medium/Materials": "n by material", "Medium/Coefficient": "a",
           "Medium/Material coefficients": "a by material", "Equation/Elasticity/Lame modulus": "Λ",
           "Equation/Elasticity/Material Lame moduli": "Λ by material", "Equation/Elasticity/Shear modulus": "μ",
           "Equation/Elasticity/Material shear moduli": "μ by material", "Boundary/Weight": "w",
           "Boundary/Robin": "h by part", "Source/Neumann data": "g"}
# These are worded in the rows of the equation, the domain and the conditions.
WORDED = ("Boundary/Neumann", "Boundary/Dirichlet", "Geometry/Revolved", "Geometry/Exterior",
          "Equation/Maxwell/Modified")
MOST_NAMES = 12


def is_on(settings: Record, key: str) -> bool:
    """Values stand as the user has spelled them."""
    return str(settings.get(key)).lower() in ("true", "yes", "on", "1")


def is_tank(results: Record) -> bool:
    """A sweep of the level need not set it."""
    return "liquid_mass" in results or "Tank/Fill level" in results["problem"]["settings"]


def wording_of(problem: Record) -> Wording:
    settings, name = problem["settings"], problem["equation"].lower()
    if name == "helmholtz" and {"Medium/Coefficient", "Medium/Material coefficients"} & set(settings):
        return Wording("∇·(a∇u) + k²n u = 0", "ν·a∇u", "u", "u")
    if name == "helmholtz" and problem["medium"].lower() != "formulas":
        return Wording("∇·(a∇u) + k²n u = 0, with the medium's a and n", "ν·a∇u", "u", "u")
    if name == "helmholtz":
        return Wording("Δu + k²n u = 0", "∂u/∂ν", "u", "u")
    if name == "elasticity":
        return Wording("div T(u) + k²n u = 0, with the stress T(u) = Λ div u I + 2μ ε(u)", "T(u)ν", "u", "u")
    if name == "maxwell" and is_on(settings, "Equation/Maxwell/Modified"):
        return Wording("curl curl E − k²n E = 0; S takes the surface gradients out of the tangential field E_T",
                       "(curl E) × ν", "S E_T", "E_T")
    if name == "maxwell":
        return Wording("curl curl E − k²n E = 0", "(curl E) × ν", "E_T", "E_T")
    return Wording("a(u, v) + λ b(u, v) = 0 for all v, with the plugin's forms", "flux", "u", "u")


def domain_of(results: Record) -> str:
    problem = results["problem"]
    settings = problem["settings"]
    domain = str(problem["geometry"])
    if is_on(settings, "Geometry/Revolved"):
        domain += ", revolved about the axis x = 0"
    if is_on(settings, "Geometry/Exterior"):
        return f"outside the obstacle: {domain}"
    return f"the liquid in a tank: {domain}" if is_tank(results) else domain


def places_of(results: Record) -> dict[str, str]:
    """Where each condition holds. A run that has listed no parts has the names that its settings give."""
    settings = results["problem"]["settings"]
    if "parts" in results:
        names: dict[str, list[str]] = {"Steklov": []}
        for part in results["parts"]["boundary"]:
            names.setdefault(part["condition"], []).append(part["name"])
        places = {condition: ", ".join(own[:MOST_NAMES]) + (", …" if len(own) > MOST_NAMES else "")
                  for condition, own in names.items()}
    elif is_tank(results):
        places = {"Steklov": "free surface", "Neumann": "wall"}
    else:
        places = {"Steklov": "all other parts"}
        places.update({condition: "the parts of h" if condition == "Robin" else settings[f"Boundary/{condition}"]
                       for condition in ("Dirichlet", "Neumann", "Robin") if f"Boundary/{condition}" in settings})
    return {"Steklov": "the whole boundary"} if len(places) == 1 else places


def conditions_of(results: Record, words: Wording) -> list[tuple[str, str]]:
    settings = results["problem"]["settings"]
    trace = ("w " if "Boundary/Weight" in settings else "") + words.trace
    steklov = f"{words.flux} = σ {trace}" if symbol_of(results) == "σ" else f"{words.flux} + λ {trace} = 0"
    formulas = {"Steklov": steklov, "Dirichlet": f"{words.field} = 0", "Neumann": f"{words.flux} = 0",
                "Robin": f"{words.flux} + h {words.trace} = 0"}
    places = places_of(results)
    if "source" in results:
        places["data"], formulas["data"] = places.pop("Steklov"), f"{words.flux} = g"
    if "scattering" in results:
        del places["Steklov"]
    rows = [(condition, f"{formulas[condition]} on {place}") for condition, place in places.items()
            if condition in formulas]
    if "scattering" in results:
        rows.append(("far away", "n = 1 outside the domain, and the scattered field radiates"))
    if is_on(settings, "Geometry/Exterior"):
        rows.append(("far away", "u radiates if k²n is positive there; otherwise it decays, or in 2D is bounded"))
    return rows


def wavenumber_of(results: Record) -> str:
    own = {row["k"] for row in [*results["eigenvalues"], *results.get("detection", {}).get("wavenumbers", []),
                                *results.get("recovery", {}).get("data", [])] if "k" in row}
    listed = results["problem"]["settings"].get("Scattering/Wavenumbers")
    return str(listed or ", ".join(f"{k:.10g}" for k in sorted(own or {results["problem"]["wavenumber"]})))


def problem_rows(results: Record) -> list[tuple[str, str]]:
    """Plain text. Empty for results that do not state their problem."""
    if "problem" not in results:
        return []
    problem = results["problem"]
    words = wording_of(problem)
    rows = {"equation": ("equation", f"{problem['equation']}: {words.equation}"),
            "Geometry/Model": ("domain Ω", domain_of(results)), "Medium/Wavenumber": ("k", wavenumber_of(results))}
    if problem["medium"].lower() != "formulas":
        rows["Medium/Model"] = "medium", problem["medium"]
    rows.update({key: (SYMBOLS.get(key, key.split("/")[-1].lower()), value)
                 for key, value in problem["settings"].items() if key not in (*WORDED, "Scattering/Wavenumbers")
                 and not (key.endswith("/Core radius") and value == "0") and value != "automatic"})
    if "Medium/Materials" in rows and "Medium/Refractive index" in rows:
        rows["Medium/Refractive index"] = "n in any other", rows["Medium/Refractive index"][1]
    if is_tank(results) or (wavenumber_of(results) == "0" and "sweep" not in results):  # n has no effect
        rows = {key: row for key, row in rows.items() if key not in ("Medium/Refractive index", "Medium/Materials")}
    if "detection" in results and "recovery" not in results:
        rows = {key: row for key, row in rows.items() if key == "Medium/Wavenumber" or not key.startswith("Medium/")}
        rows["Medium/Refractive index"] = "n", "unknown: the eigenvalues are read from scattering data"
    if "recovery" in results and "Constants" in rows:
        rows["Constants"] = "constants, before the fit", rows["Constants"][1]
    if "sweep" in results:
        parameter, points = results["sweep"]["parameter"], results["sweep"]["points"]
        key = next((key for key in rows if key.lower() == "/".join(map(str.strip, parameter.lower().split("/")))), "")
        rows[key] = (rows[key][0] if key else parameter,
                     f"swept from {points[0]['value']:.10g} to {points[-1]['value']:.10g}, in {len(points)} steps")
    # The equation comes first, then the domain with its model's settings and its shapes, then the rest.
    order = sorted(rows, key=lambda key: (key != "equation", key != "Geometry/Model",
                                          not re.fullmatch("Geometry/.*/.*", key),
                                          not key.startswith(("Geometry/", "Tank/"))))
    return [rows[key] for key in order] + conditions_of(results, words)
