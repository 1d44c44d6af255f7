#!/usr/bin/env bash
# Runs clang-format and clang-tidy on all code, tests included. With --fix, it reformats first.
# A file is not tidied again until it, a header that it includes or the configuration changes.
set -euo pipefail
source "$(dirname "$0")/packages.sh"
cd "$ROOT"

install_missing "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${LINT_PACKAGES[@]}"
mapfile -t sources < <(find common hal autonomy sim tools tests -name '*.cc' -o -name '*.h' | sort)
[[ ${1:-} != --fix ]] || clang-format-16 -i "${sources[@]}"
clang-format-16 --dry-run --Werror "${sources[@]}"

cmake -S . -B build -G Ninja --log-level=WARNING -DFOURWAY_BUILD_TESTS=ON >/dev/null
export PASSED=${XDG_CACHE_HOME:-$HOME/.cache}/fourway/tidy
mkdir -p "$PASSED"
SETTINGS=$({ clang-tidy-16 --version; cat .clang-tidy tests/.clang-tidy cmake/compiler.cmake; } | sha256sum)
export SETTINGS

tidy() {
  set -euo pipefail
  local key
  # -MG lets the search go on past headers that only the build knows where to find.
  key=$(g++ -std=c++20 -I. -MM -MG "$1" | tr -s ' \\' '\n' | { grep -E '\.(cc|h)$' || true; } |
    while read -r file; do [[ ! -f $file ]] || sha256sum "$file"; done |
    cat - <(echo "$SETTINGS") | sha256sum | cut -d' ' -f1)
  [[ ! -e $PASSED/$key ]] || return 0
  clang-tidy-16 -p build --quiet "$1" 2> >(grep -v ' generated\.$' >&2)
  touch "$PASSED/$key"
}
export -f tidy

printf '%s\n' "${sources[@]}" | grep '\.cc$' | xargs -P "$(nproc)" -n 1 bash -c 'tidy "$1"' tidy
echo "Formatted and tidy: ${#sources[@]} files"
