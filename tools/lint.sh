#!/usr/bin/env bash
# Runs clang-format and clang-tidy on all C++, and ruff and mypy on the Python. With --fix, it reformats first.
set -euo pipefail
source "$(dirname "$0")/packages.sh"
cd "$ROOT"

install_missing "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${LINT_PACKAGES[@]}"
mapfile -t sources < <(find common hal autonomy sim tools tests examples -name '*.cc' -o -name '*.h' | sort)
[[ ${1:-} != --fix ]] || clang-format-16 -i "${sources[@]}"
clang-format-16 --dry-run --Werror "${sources[@]}"

install_python_tools
[[ ${1:-} != --fix ]] || build/venv/bin/ruff format --no-cache
build/venv/bin/ruff format --no-cache --check
build/venv/bin/ruff check --no-cache
build/venv/bin/mypy --cache-dir build/mypy

# clang-tidy cannot read GCC's precompiled headers, so it gets its flags from a folder of its own.
cmake -S . -B build/lint -G Ninja --log-level=WARNING -DFOURWAY_BUILD_TESTS=ON \
  -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON -DFOURWAY_UNITY_BUILD=OFF >/dev/null
mapfile -t units < <(printf '%s\n' "${sources[@]}" | grep '\.cc$')
python3 tools/tidy.py "${units[@]}"
echo "Formatted and tidy: ${#sources[@]} files"
