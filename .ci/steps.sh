# What the scripts in this folder share. A step is a function named step_NAME.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
work=$root/build/ci # environments and logs, which `make clean` removes
python=$work/newest/bin/python
mkdir -p "$work"

if [ -z "${SKENTROPY_TEST_DATA+set}" ] && [ -d ../shared/data ]; then
    SKENTROPY_TEST_DATA=$(cd ../shared/data && pwd)
    export SKENTROPY_TEST_DATA
fi
# The steps fill the cores already.
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

# Prints the path of a Python of this version: from pyenv, from the PATH, or else from conda-forge.
find_python() {
    local own=$work/python$1 candidate
    for candidate in "${PYENV_ROOT:-$HOME/.pyenv}"/versions/"$1".*/bin/python "python$1" "$own/bin/python"; do
        if "$candidate" -c '' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "Python $1 is neither in pyenv nor on the PATH, so micromamba must install it." >&2
    micromamba create --yes --quiet --prefix "$own" --channel conda-forge "python=$1" >&2 &&
        echo "$own/bin/python"
}

# Makes targets on Python 3.13, with the newest dependencies.
make_newest() {
    local base
    base=$(find_python 3.13)
    make "$@" PYTHON="$base" VENV="$work/newest"
}

# Installs extras for $python. Steps that run side by side take turns at it.
need() (
    flock 9
    make_newest --silent "${@/#/$work/newest/has-}"
) 9>"$work/newest.lock"

# Makes targets on Python 3.10, with the oldest declared dependencies. That happens in the unpacked
# sdist, which shows too that the sdist builds, installs and holds all that its tests need.
make_oldest() {
    local base
    base=$(find_python 3.10)
    need build
    rm -rf "$work/sdist"
    "$python" -m hatchling build --target sdist --directory "$work/sdist"
    tar --touch -xf "$work"/sdist/*.tar.gz -C "$work/sdist" --strip-components 1
    sed -n 's/.*"\([A-Za-z][A-Za-z0-9-]*\)\(\[.*\]\)\{0,1\}>=\([0-9.]*\)".*/\1==\3/p' pyproject.toml |
        grep -v hatchling >"$work/floors.txt"
    NUMBA_CACHE_DIR=$work/kernels make -C "$work/sdist" "$@" PYTHON="$base" VENV="$work/oldest" \
        PIP_FLAGS="--constraint $work/floors.txt"
}

# Runs steps, two at a time. Each prints its output when it ends, and a failure stops no other.
run_steps() {
    local name
    for name in "$@"; do
        if ! declare -F "step_$name" >/dev/null; then
            echo "There is no step '$name'. Choose from: $(compgen -A function step_ | cut -c 6- | xargs)" >&2
            exit 2
        fi
    done
    rm -f "$work/failed"
    for name in "$@"; do
        while [ "$(jobs -rp | wc -l)" -ge 2 ]; do sleep 1; done
        echo "Started $name, whose output goes to build/ci/$name.log"
        run_step "$name" &
    done
    wait
    if [ -f "$work/failed" ]; then
        echo "Failed: $(xargs <"$work/failed")" >&2
        exit 1
    fi
    echo "Passed, at $SECONDS s: $*"
}

run_step() {
    local outcome=passed TIMEFORMAT='%0R s, of which the processors worked %0U + %0S s'
    # Not as a condition, in which bash would pass over the step's errors.
    set +e
    { time (set -e && "step_$1"); } >"$work/$1.log" 2>&1
    # shellcheck disable=SC2181
    [ $? = 0 ] || { outcome=FAILED && echo "$1" >>"$work/failed"; }
    printf '\n== %s %s\n%s\n\n' "$1" "$outcome" "$(<"$work/$1.log")"
}
