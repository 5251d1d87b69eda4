"""The build backend that pip runs (PEP 517). CMake builds and installs, and this packs the result as a wheel.

The installed prefix lies inside the package, as steklov/bin and so on, so the wheel works wherever it is put.
"""
import base64
import hashlib
import re
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
import zipfile
from pathlib import Path

PROJECT = tomllib.loads(Path("pyproject.toml").read_text())["project"]
VERSION = re.findall(r"project\(steklov VERSION (\S+)", Path("CMakeLists.txt").read_text())[0]
STEM = f"{PROJECT['name']}-{VERSION}"
PYTHON_FOLDER = "lib/python3/dist-packages"

# It does not import the package, which would take as long as a small solve.
LAUNCHER = """#!python
import importlib.util, os, sys
package = os.path.dirname(importlib.util.find_spec("steklov").origin)
os.execv(os.path.join(package, "bin", "{program}"), sys.argv)
"""


def compile_into(build: Path) -> None:
    subprocess.run(["cmake", "-S", ".", "-B", build, "-G", "Ninja", "-DSTEKLOV_TESTS=OFF",
                    f"-DSTEKLOV_MODULE_PYTHON={sys.executable}"], check=True)
    jobs = subprocess.check_output(["bash", "-c", "source source/cmake/packages.sh; build_jobs"], text=True)
    subprocess.run(["cmake", "--build", build, "--parallel", jobs.strip()], check=True)


def installed_files(prefix: Path) -> dict[str, Path]:
    """Each file under its name in the wheel, which can hold no links."""
    return {(path.relative_to(prefix / PYTHON_FOLDER).as_posix() if path.is_relative_to(prefix / PYTHON_FOLDER)
             else f"steklov/{path.relative_to(prefix).as_posix()}"): path
            for path in sorted(prefix.rglob("*"))
            if path.is_file() and not path.is_symlink() and path != prefix / "bin/steklov-plot"}


def metadata(tag: str) -> dict[str, str]:
    fields = ["Metadata-Version: 2.1", f"Name: {PROJECT['name']}", f"Version: {VERSION}",
              f"Summary: {PROJECT['description']}", f"Requires-Python: {PROJECT['requires-python']}",
              *(f"Requires-Dist: {name}" for name in PROJECT["dependencies"]),
              "Description-Content-Type: text/markdown", "", Path(PROJECT["readme"]).read_text()]
    return {f"{STEM}.dist-info/METADATA": "\n".join(fields),
            f"{STEM}.dist-info/WHEEL": f"Wheel-Version: 1.0\nGenerator: steklov\nRoot-Is-Purelib: false\nTag: {tag}\n",
            f"{STEM}.dist-info/entry_points.txt": "[console_scripts]\nsteklov-plot = steklov_plot.main:main\n"}


def write_wheel(path: Path, contents: dict[str, bytes], programs: set[str]) -> None:
    digests = {name: base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
               for name, content in contents.items()}
    record = f"{STEM}.dist-info/RECORD"
    rows = [*(f"{name},sha256={digests[name]},{len(content)}" for name, content in contents.items()), f"{record},,"]
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in {**contents, record: "\n".join(rows).encode()}.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name in programs else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)


def build_wheel(wheel_directory: str, config_settings: dict[str, str] | None = None,
                metadata_directory: str | None = None) -> str:
    """The setting `build` names a finished build, which is then taken as it is."""
    version = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{version}-{version}-{sysconfig.get_platform().replace('-', '_')}"
    with tempfile.TemporaryDirectory() as scratch:
        build = Path((config_settings or {}).get("build", f"{scratch}/build"))
        if build.is_relative_to(scratch):
            compile_into(build)
        subprocess.run(["cmake", "--install", build, "--strip", "--prefix", f"{scratch}/prefix"], check=True)
        files = installed_files(Path(scratch, "prefix"))
        if f"steklov/_core{sysconfig.get_config_var('EXT_SUFFIX')}" not in files:
            raise SystemExit(f"error: the build has no module for {sys.executable}. It needs pybind11 and that "
                             "Python's headers; ./quickstart packages installs them for Debian's.")
        launchers = {f"{STEM}.data/scripts/{name}": LAUNCHER.format(program=name) for name in ("steklov", "rim")}
        contents = {**{name: path.read_bytes() for name, path in files.items()},
                    **{name: text.encode() for name, text in {**launchers, **metadata(tag)}.items()}}
        programs = {*launchers, *(name for name, path in files.items() if path.stat().st_mode & 0o100)}
    write_wheel(Path(wheel_directory, f"{STEM}-{tag}.whl"), contents, programs)
    return f"{STEM}-{tag}.whl"


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    """The checkout's last commit."""
    subprocess.run(["git", "archive", f"--prefix={STEM}/", "-o", Path(sdist_directory, f"{STEM}.tar.gz"), "HEAD"],
                   check=True)
    return f"{STEM}.tar.gz"
