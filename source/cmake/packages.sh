# shellcheck shell=bash disable=SC2034
# The packages that the project needs, by their names in Debian 12 and 13, and a way to install them. For scripts to source.

build_packages=(
  g++ cmake ninja-build libdeal.ii-dev libopenblas-dev libeigen3-dev libsuitesparse-dev libtbb-dev libmumps-dev
  libmetis-dev libgsl-dev libicu-dev libexpat1-dev libgmsh-dev libboost-program-options-dev libboost-serialization-dev
  nlohmann-json3-dev libgtest-dev libgmock-dev
  openmpi-bin tetgen python3 python3-numpy python3-matplotlib python3-meshio python3-h5py python3-vtk9
)
python_packages=(pybind11-dev python3-dev python3-scipy python3-venv)
reference_packages=(doxygen python3-sphinx python3-myst-parser python3-breathe)
deb_packages=(dpkg-dev file)
test_packages=(
  "${python_packages[@]}" "${reference_packages[@]}" "${deb_packages[@]}"
  python3-pytest python3-mpmath python3-selenium python3-gmsh gmsh git time
)
# Ubuntu has Chromium only as a snap, which cannot open the tests' files. The browser's tests are skipped without it.
if ! grep -qsE '^ID(_LIKE)?=.*ubuntu' /etc/os-release; then
  test_packages+=(chromium chromium-driver)
fi
lint_packages=(clang-format clang-tidy clang flake8 mypy shellcheck)
fuzz_packages=(clang libclang-rt-dev gmsh)
benchmark_packages=(python3-scipy python3-mpmath python3-gmsh python3-slepc4py-complex python3-slepc4py-real freefem++ gmsh time)

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. The build needs the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then
    return
  fi
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >&2
}

# One job a core, but no more than the memory holds: the compiler takes up to 3 GB.
build_jobs() {
  local cores fitting
  cores=$(nproc)
  fitting=$(awk '/^MemTotal/ { print int($2 / 3000000) }' /proc/meminfo)
  echo $((fitting < 1 ? 1 : fitting < cores ? fitting : cores))
}
