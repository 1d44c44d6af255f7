#!/usr/bin/env bash
# Installs what is missing, builds build/fourway and runs it with the given arguments.
# With none, it plays Area A in a window, or without a display scores the three qualifying areas.
set -euo pipefail
source "$(dirname "$0")/packages.sh"

install_missing "${BUILD_PACKAGES[@]}"
build_target build fourway

(($# == 0)) || exec "$ROOT/build/fourway" "$@"
status=0
if [[ -n ${DISPLAY:-} ]]; then
  "$ROOT/build/fourway" play area_a || status=$?
  # Exit code 3 says that the display could not be used.
  ((status == 3)) || exit "$status"
  status=0
fi
for area in area_a area_b area_c; do
  "$ROOT/build/fourway" run "$area" || status=$?
done
exit "$status"
