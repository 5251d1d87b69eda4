import json
import os
import shutil
import subprocess
import sys


import numpy as np
import pytest
from scipy.special import jnp_zeros

from harness import BUILD, ROOT, bessel_branch, errors, inside, python, reference, values_of

PLUGIN_CASE = """set Plugins = outside/libown_plugins.so
subsection Geometry
  set Model = half disk
  subsection Half disk
    set Radius = 1.5
  end
end
subsection Medium
  set Model = glass
end
subsection Boundary
  set Neumann = diameter
end
subsection Search
  set Real range = -3, 0.5
end
subsection Refinement
  set Strategy  = adaptive
  set Estimator = everywhere
  set Cycles    = 2
end
"""


def call(*words, **keywords):
    process = subprocess.run([str(word) for word in words], capture_output=True, text=True, **keywords)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def printed_values(program):
    return np.array([complex(*map(float, line.split())) for line in call(program).splitlines()])


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """The .deb, unpacked away from where it would install."""
    folder = tmp_path_factory.mktemp("package")
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    package, = folder.glob("*.deb")
    assert "libdeal.ii" in call("dpkg-deb", "--field", package, "Depends")
    call("dpkg-deb", "--extract", package, folder / "root")
    return folder / "root/usr"


def build_outside(prefix, folder, *options, source=ROOT / "tests/package", targets=("all",)):
    call("cmake", "-G", "Ninja", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}", *options)
    call("cmake", "--build", folder, "--target", *targets)


def test_the_installed_programs_solve_and_plot_the_disk(prefix, tmp_path):
    assert str(BUILD) not in call("ldd", prefix / "bin/steklov")
    call(prefix / "bin/steklov", prefix / "share/steklov/prm/disk.prm", cwd=tmp_path)
    values = values_of(json.loads((tmp_path / "output/results.json").read_text()))
    assert errors(values, reference("disk", 4 + 4j)[:7]).max() < 1e-9
    assert str(ROOT) not in (prefix / "bin/steklov-plot").read_text()
    assert "report.html" in call(prefix / "bin/steklov-plot", "--format", "png", tmp_path / "output")


def test_the_installed_module_loads_deal_ii_only_when_it_must(prefix, tmp_path):
    printed = python("""
import sys, steklov
loaded = lambda: open("/proc/self/maps").read()
assert abs(steklov.rim.solve([[2j]], real=(-1, 1), imag=(0, 3)).eigenvalues[0] - 2j) < 1e-12
assert "deal" not in loaded()
print(*steklov.solve(sys.argv[1]).eigenvalues)
assert "deal" in loaded() and sys.argv[2] not in loaded()
""", prefix / "share/steklov/prm/disk.prm", BUILD, path=prefix / "lib/python3/dist-packages", cwd=tmp_path)
    assert errors([complex(word) for word in printed.split()], reference("disk", 4 + 4j)[:7]).max() < 1e-9


def test_pip_puts_the_module_and_the_programs_into_an_environment(tmp_path):
    call(sys.executable, "-m", "venv", "--system-site-packages", tmp_path / "env")
    programs = tmp_path / "env/bin"
    call(programs / "pip", "install", "--no-index", "--config-settings", f"build={BUILD}", ROOT,
         env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"})
    printed = call(programs / "python", "-c", """
import sys, steklov
result = steklov.solve(sys.argv[1])
result.save("disk")
assert sys.argv[2] not in open("/proc/self/maps").read()
print(*result.eigenvalues)
""", ROOT / "prm/disk.prm", BUILD, cwd=tmp_path)
    assert errors([complex(word) for word in printed.split()], reference("disk", 4 + 4j)[:7]).max() < 1e-9
    assert "report.html" in call(programs / "steklov-plot", "--format", "png", tmp_path / "disk")

    call(programs / "steklov", ROOT / "tests/data/cases/refused/facet-tags.prm", cwd=tmp_path)
    assert "Usage" in call(programs / "rim", "--help")


def test_an_outside_program_and_outside_plugins(prefix, tmp_path):
    build_outside(prefix, tmp_path / "outside", targets=("own_triangulation", "own_plugins"))
    printed = printed_values(tmp_path / "outside/own_triangulation")
    assert errors(printed, reference("disk", 4 + 4j)[[0, 2]]).max() < 1e-9

    (tmp_path / "case.prm").write_text(PLUGIN_CASE)
    call(prefix / "bin/steklov", tmp_path / "case.prm", "--output", tmp_path / "output")
    expected = inside([bessel_branch(m, 2.25 + 0.5j, radius=1.5) for m in range(9)], -3, 0.5, 0, 3.5)
    assert errors(values_of(json.loads((tmp_path / "output/results.json").read_text())), expected).max() < 1e-7
    assert (tmp_path / "output/cells.txt").read_text().split() == ["64", "256"]

    # A killed sweep starts anew if a plugin in its list has changed.
    library = tmp_path / "outside/libown_plugins.so"
    sweep = [prefix / "bin/steklov", tmp_path / "case.prm", "--output", tmp_path / "swept", "--set",
             f"Plugins={library}, {library}", "--set", "Sweep/Parameter=Medium/Wavenumber", "--set", "Sweep/Steps=999"]

    def first_words():
        with subprocess.Popen(sweep, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            headings = (line for line in process.stdout if line.startswith("Medium"))
            assert next(headings) and next(headings)
            process.kill()
            return process.stderr.read()
    first_words()
    assert "resuming" in first_words()
    library.write_bytes(library.read_bytes() + b"\0")
    assert "starts anew" in first_words()


@pytest.mark.parametrize("lines,outcome", [
    ("set(DEAL_II_WITH_P4EST OFF)", "built with DEAL_II_WITH_P4EST"),
    ("set(DEAL_II_TRILINOS_WITH_EPETRA OFF)", "Trilinos has Epetra"),
    ("set(DEAL_II_BUILD_TYPE Debug)", "only a debug library"),
    ("set(DEAL_II_INCLUDE_DIRS ${CMAKE_CURRENT_LIST_DIR})", "the system's boost"),
    ('set(DEAL_II_CXX_FLAGS "-pedantic -march=native -O3 -std=c++20")', "flags: $<$<COMPILE_LANGUAGE:CXX>:-march="
                                                                        "native> cxx_std_20")])
def test_cmake_takes_or_refuses_a_deal_ii_at_once(tmp_path, lines, outcome):
    """The package's description alone stands in for it. It has no complex values."""
    (tmp_path / "deal.II/bundled/boost").mkdir(parents=True)
    (tmp_path / "targets.cmake").touch()
    (tmp_path / "deal.IIConfigVersion.cmake").write_text("set(PACKAGE_VERSION 9.7.0)\n"
                                                         "set(PACKAGE_VERSION_COMPATIBLE TRUE)\n")
    (tmp_path / "deal.IIConfig.cmake").write_text("\n".join([
        *(f"set(DEAL_II_WITH_{feature} ON)" for feature in ("MPI", "P4EST", "TRILINOS")),
        f"set(DEAL_II_BUILD_TYPE Release)\nset(DEAL_II_TARGET_CONFIG {tmp_path}/targets.cmake)", lines, ""]))
    (tmp_path / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.22)
project(trial NONE)
include({ROOT}/source/cmake/deal_ii.cmake)
get_target_property(options steklov::deal_ii INTERFACE_COMPILE_OPTIONS)
get_target_property(features steklov::deal_ii INTERFACE_COMPILE_FEATURES)
message("flags: ${{options}} ${{features}}")
""")
    process = subprocess.run(["cmake", "-G", "Ninja", "-S", tmp_path, "-B", tmp_path / "build",
                              f"-Ddeal.II_DIR={tmp_path}"], capture_output=True, text=True)
    assert outcome in " ".join(process.stderr.split()) and (process.returncode == 0) == ("flags" in outcome)


def test_the_installed_readers_are_found(prefix, tmp_path):
    call(prefix / "bin/steklov", ROOT / "tests/data/cases/refused/facet-tags.prm", cwd=tmp_path)
    assert values_of(json.loads((tmp_path / "output/results.json").read_text()))[0] == pytest.approx(1)


def test_an_outside_equation_reaches_a_tolerance(prefix, tmp_path):
    source = ROOT / "tests/package/sloshing"
    code = (source / "sloshing.cc").read_text()
    assert len(code.splitlines()) < 80 and code in (ROOT / "doc/equations.md").read_text()
    build_outside(prefix, tmp_path / "build", source=source)
    shutil.copy(source / "cylinder.prm", tmp_path)
    for diameters in 1, 2:
        call(prefix / "bin/steklov", "cylinder.prm", "--set", f"Equation/Sloshing/Nodal diameters={diameters}",
             cwd=tmp_path)
        wavenumbers = jnp_zeros(diameters, 3) / 1.5
        values = values_of(json.loads((tmp_path / "output/results.json").read_text()))
        assert errors(values, -wavenumbers * np.tanh(wavenumbers)).max() < 1e-9


def test_the_eigensolver_needs_no_deal_ii(prefix, tmp_path):
    build_outside(prefix, tmp_path, "-DCOMPONENTS=rim", "-DCMAKE_DISABLE_FIND_PACKAGE_deal.II=ON",
                  "-DCMAKE_CXX_FLAGS=-march=native")
    assert "deal" not in call("ldd", tmp_path / "own_matrices")
    assert printed_values(tmp_path / "own_matrices") == pytest.approx([1 + 2j])


def test_a_plugin_that_does_not_load(programs):
    assert "No such file" in programs.refusal({"Plugins": "missing.so"})
    assert "does not load" in programs.refusal({"Plugins": programs.write("text.so", "not a library")})
    call("c++", "-shared", "-o", programs.folder / "empty.so", programs.write("empty.cc", ""))
    assert "registers no plugin" in programs.refusal({"Plugins": "empty.so"})
