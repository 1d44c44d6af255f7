#!/usr/bin/env bash
# Installs what is missing, builds build/fourway and runs it with the given arguments.
# With none, it scores the three qualifying areas.
set -euo pipefail
source "$(dirname "$0")/packages.sh"

install_missing "${BUILD_PACKAGES[@]}"
build_target build fourway

(($# == 0)) || exec "$ROOT/build/fourway" "$@"
status=0
for area in area_a area_b area_c; do
  "$ROOT/build/fourway" run "$area" || status=$?
done
exit "$status"
