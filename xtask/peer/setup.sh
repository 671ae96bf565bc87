#!/usr/bin/env bash
# Installs Clawpack into DIR and compiles the ARZ kernel there (about five minutes).
# Needs gfortran, pkg-config and Python's headers and venv module.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?usage: setup.sh DIR}" && cd "$1"
[ -d venv ] || python3 -m venv venv
. venv/bin/activate
python -c 'import clawpack.pyclaw' 2>/dev/null || {
  pip -q install numpy scipy matplotlib meson-python ninja
  pip -q install clawpack==5.14.0 --no-build-isolation
}
install -m 644 "$here/rp1_arz.f90" "$here/pyclaw_arz.py" "$here/compare.py" .
python -m numpy.f2py -c --backend meson --f90flags='-O3 -march=native' -m rp1_arz rp1_arz.f90 >f2py.log
