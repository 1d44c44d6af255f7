#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to ctest: -R Referee, say.
# Without arguments it also checks that another compiler's build gives the same bits, under
# sanitizers, and fuzzes the parsers a little.
set -euo pipefail
source "$(dirname "$0")/packages.sh"

install_missing "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${SLURM_PACKAGES[@]}"
command -v npm >/dev/null || install_missing nodejs npm
# The tests read our logs with another project's MCAP library.
reader=$ROOT/tests/tools/log/reader
[[ $reader/node_modules/.package-lock.json -nt $reader/package-lock.json ]] ||
  npm ci --prefix "$reader" --ignore-scripts --no-audit --no-fund >&2
install_python_tools
build_target build all -DFOURWAY_BUILD_TESTS=ON

if (($# == 0)); then
  "$ROOT/tools/check_determinism.sh"
  "$ROOT/tools/fuzz.sh"
fi
ctest --test-dir "$ROOT/build" --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
