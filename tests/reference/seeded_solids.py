"""Seeded experiments on small solids, which both the two-level route and elimination can solve."""
import numpy as np

SCRIPTS = [
    "Box(1) = {{0,0,0, {0},{1},{2}}};",
    "Cylinder(1) = {{0,0,0, 0,0,{0}, {1}/2}};",
    "Box(1) = {{0,0,0, 1,1,{0}}}; Box(2) = {{{1}/3,{2}/3,-1, 1,1,4}};"
    "BooleanDifference{{Volume{{1}}; Delete;}}{{Volume{{2}}; Delete;}}",
    "Torus(1) = {{0,0,0, 1, {0}/4}};",
    "Box(1) = {{0,0,0, {0},{1},{2}/20}};",
]


def _domain(random, folder):
    kind = random.integers(len(SCRIPTS) + 2)
    if kind >= len(SCRIPTS):
        return {"Geometry/Model": ["cube", "ball"][kind - len(SCRIPTS)], "Discretization/Global refinements": 1}
    script = folder / "solid.geo"
    solid = SCRIPTS[kind].format(*random.uniform(0.5, 1.5, 3).round(3))
    script.write_text(f'SetFactory("OpenCASCADE");\n{solid}\n')
    return {"Geometry/Model": "mesh file", "Geometry/Mesh file/File name": script,
            "Discretization/Global refinements": 0}


def _medium(random):
    real, imaginary = random.uniform(-4, 4), random.uniform(0, 4)
    index = [f"{real:.3f}", f"{real:.3f} + {imaginary:.3f}*i", f"{real:.3f} + {imaginary:.3f}*i*(1 + x*y)"]
    kind = random.integers(len(index) + 1)
    if kind == len(index):
        return {"Medium/Wavenumber": 0}
    return {"Medium/Wavenumber": round(random.uniform(0.3, 1.3), 3), "Medium/Refractive index": index[kind]}


def settings(seed, folder, most_values=60):
    random = np.random.default_rng(seed)
    is_elastic = random.random() < 0.25
    count = int(random.integers(1, most_values + 1))
    search = {"Search/Count": count}
    if not is_elastic and random.random() < 0.25:
        search = {"Search/Real range": f"{-np.sqrt(count) / 2:.3f}, {random.uniform(-0.4, 1):.3f}"}
    return {"Dimension": 3, **_domain(random, folder), **_medium(random), **search,
            "Equation/Model": "elasticity" if is_elastic else "Helmholtz",
            "Discretization/Degree": 3 if is_elastic else int(random.integers(3, 6))}
