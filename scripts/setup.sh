#!/bin/bash
# usage: setup.sh VENV EXTRAS [PIP_OPTION...]
# Installs what is missing, and Noodle as an editable package. PYTHON chooses the interpreter.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

venv=$1
IFS=, read -ra extras <<<"$2"
build_options=("${@:3}")
python=${PYTHON:-python3}
pip=("$venv/bin/python" -m pip --disable-pip-version-check --quiet)

python_has() { "$python" -c "import os, sys, sysconfig; $1" 2>/dev/null; }

prolog_version() { swipl --version | cut -d' ' -f3; }

prolog_is_at_least() { printf '%s\n' "$1" "$(prolog_version)" | sort --version-sort --check=quiet; }

install_system_packages() {
  local missing=()
  command -v swipl >/dev/null || missing+=(swi-prolog-nox)
  command -v minizinc >/dev/null || missing+=(minizinc)
  command -v "${CXX:-g++}" >/dev/null || missing+=(g++)
  command -v cmake >/dev/null || missing+=(cmake)
  command -v ninja >/dev/null || missing+=(ninja-build)
  python_has 'import ensurepip' || missing+=(python3 python3-venv ca-certificates)
  python_has 'os.stat(sysconfig.get_path("include") + "/Python.h")' || missing+=(python3-dev)
  ((${#missing[@]} == 0)) || apt_install "${missing[@]}"

  local advice="Debian 12 and Ubuntu 24.04 are the oldest releases that carry it"
  python_has 'sys.exit(sys.version_info < (3, 11))' ||
    fail "Noodle needs Python 3.11 or later; name one in PYTHON. $advice."
  prolog_is_at_least 9.0.4 ||
    fail "Noodle needs SWI-Prolog 9.0.4 or later, not $(prolog_version). $advice."
}

# An environment holds absolute paths, so it is made again when the checkout has moved.
create_environment() {
  is_current "$venv/.place" "$PWD" && "$venv/bin/python" -c '' 2>/dev/null && return
  say "Creating the virtual environment $venv"
  if [[ -f $venv/.place ]]; then
    rm -rf "build/${venv#.}"
    "$python" -m venv --clear "$venv"
  else
    "$python" -m venv "$venv"
  fi
  echo "$PWD" >"$venv/.place"
}

install_python_packages() {
  local wanted inputs
  wanted=$(requirements "$venv/bin/python" build run "${extras[@]}")
  inputs="$wanted $(prolog_version)"
  is_current "$venv/.packages" "$inputs" && return
  say "Installing Python packages into $venv"
  "${pip[@]}" install -r <(echo "$wanted")
  if prolog_is_at_least 9.1.12; then
    say "Installing the janus bridge"
    # It links to this SWI-Prolog, so a wheel built earlier will not do.
    "${pip[@]}" install --no-cache-dir --force-reinstall \
      -r <(requirements "$venv/bin/python" janus) || say "janus did not build; pyswip will serve"
  fi
  echo "$inputs" >"$venv/.packages"
}

# An editable install records the names of the Python files, but not their content.
build_inputs() {
  find native CMakeLists.txt pyproject.toml -type f -exec sha256sum {} + | sort
  find pynoodle -name '*.py' | sort
  echo "${build_options[*]}"
}

install_noodle() {
  local inputs
  inputs=$(build_inputs | sha256sum)
  is_current "$venv/.built" "$inputs" && return
  say "Building the native extensions and installing Noodle into $venv (minutes, the first time)"
  rm -f "$venv/.built"
  "${pip[@]}" install --no-build-isolation --no-deps --editable . \
    --config-settings "build-dir=build/${venv#.}" "${build_options[@]}"
  echo "$inputs" >"$venv/.built"
}

install_system_packages
create_environment
install_python_packages
install_noodle
# So that each command starts quickly, even where Python may not write its own cache.
"$venv/bin/python" -m compileall -q pynoodle
