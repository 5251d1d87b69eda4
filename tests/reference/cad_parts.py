"""Random machine parts, as Gmsh scripts, and their surfaces as OpenCASCADE triangulates them for export."""
import struct
import subprocess

import numpy as np


def plate_with_bores(rng):
    length, width, height = rng.uniform(30, 120), rng.uniform(20, 60), rng.uniform(2, 20)
    count = rng.integers(1, 5)
    bores = [f"Cylinder({i + 2}) = {{{length * (i + 0.5) / count}, {width * rng.uniform(0.35, 0.65)}, "
             f"{height * rng.choice([-1, 0.4])}, 0, 0, {3 * height}, "
             f"{min(width, length / count) * rng.uniform(0.05, 0.25)}}};" for i in range(count)]
    return f"Box(1) = {{0, 0, 0, {length}, {width}, {height}}};", bores


def slotted_block(rng):
    length, width, height = rng.uniform(20, 80, 3)
    count = rng.integers(1, 4)
    slots = [f"Box({i + 2}) = {{{length * (i + 0.4) / count}, -1, {height * rng.uniform(0.3, 0.8)}, "
             f"{length / count * rng.uniform(0.03, 0.3)}, {width * rng.choice([0.6, 2])}, {height}}};"
             for i in range(count)]
    return f"Box(1) = {{0, 0, 0, {length}, {width}, {height}}};", slots


def bar(rng):
    length = rng.uniform(20, 150)
    return rng.choice([f"Cylinder(1) = {{0, 0, 0, 0, 0, {length}, 1}};",
                       f"Box(1) = {{0, 0, 0, 2, {rng.uniform(1, 4)}, {length}}};"]), []


def tube(rng):
    length = rng.uniform(20, 200)
    return (f"Cylinder(1) = {{0, 0, 0, 0, 0, {length}, 5}};",
            [f"Cylinder(2) = {{0, 0, -1, 0, 0, {length + 2}, {rng.uniform(2, 4.6)}}};"])


def part(seed):
    """The script of a part, and the angle by which its triangles may turn."""
    rng = np.random.default_rng(seed)
    body, cuts = [plate_with_bores, slotted_block, bar, tube][seed % 4](rng)
    lines = ['SetFactory("OpenCASCADE");', body, *cuts]
    if cuts:
        lines.append(f"BooleanDifference{{Volume{{1}}; Delete;}}{{Volume{{2:{len(cuts) + 1}}}; Delete;}}")
    return "\n".join(lines) + "\n", rng.uniform(0.15, 0.35)


def write_surface(script, angle, seed, path):
    """A binary STL file of the script's solid, turned and shifted at random."""
    subprocess.run(["gmsh", script, "-0", "-string", f"Mesh.StlAngularDeflection = {angle};"
                    "Mesh.StlLinearDeflection = 0.01;", "-o", path], check=True, capture_output=True)
    points = np.array([line.split()[1:] for line in path.read_text().splitlines() if "vertex" in line], float)
    rng = np.random.default_rng(seed)
    points = points @ np.linalg.qr(rng.normal(size=(3, 3)))[0] + rng.uniform(-100, 100, 3)
    path.write_bytes(bytes(80) + struct.pack("<I", len(points) // 3) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *corners, 0) for corners in points.reshape(-1, 9)))
    return path
