# shellcheck shell=bash
# The packages of Debian 12 and 13 that Fourway needs. Sourced by the other scripts.

# The second compiler, for the sanitizers. Debian 13 no longer has 16.
CLANG_VERSION=19
[[ $(cat /etc/debian_version 2>/dev/null) != 12* ]] || CLANG_VERSION=16
CLANG_PACKAGES=("clang-$CLANG_VERSION" "libclang-rt-$CLANG_VERSION-dev")

# Enough for a build without the window, such as pip's. CMake reads this list too.
CORE_PACKAGES=(
  g++ cmake ninja-build ccache pkg-config
  libbox2d-dev libcli11-dev libeigen3-dev libfmt-dev libhwy-dev libsleef-dev nlohmann-json3-dev
  liblz4-dev libzstd-dev zlib1g-dev libasio-dev libpcap-dev libpng-dev libpugixml-dev libyaml-cpp-dev
  libosmium2-dev libprotozero-dev libexpat1-dev
)
BUILD_PACKAGES=(
  "${CORE_PACKAGES[@]}"
  fonts-inter libgl-dev libgl1-mesa-dri libimgui-dev libsfml-dev libstb-dev libx11-dev
)
TEST_PACKAGES=(
  libbenchmark-dev libgeographiclib-dev libgmock-dev libgtest-dev libompl-dev librapidcheck-dev
  "${CLANG_PACKAGES[@]}" dpkg-dev ffmpeg file git libembree-dev procps python3-jsonschema unzip xauth xdotool xvfb
  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good
)
SLURM_PACKAGES=(munge slurm-wlm python3)
BENCH_PACKAGES=(sumo time)
# Each version formats a little differently, so this one is fixed, and needs Debian 12.
LINT_PACKAGES=(clang-16 clang-format-16 clang-tidy-16 python3)

# Installs those of the named packages that are missing, and says which.
install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. The build needs the likes of: $*" >&2
    return
  fi
  local missing=() package
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing: ${missing[*]}" >&2
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Makes build/venv, with what the Python package's tests and checks need.
install_python_tools() {
  local list=$ROOT/tests/python/requirements.txt venv=$ROOT/build/venv
  cmp -s "$list" "$venv/requirements.txt" && "$venv/bin/python" -c 'import pytest' 2>/dev/null && return
  python3 -c 'import ensurepip' 2>/dev/null || install_missing python3-venv
  python3 -m venv --clear "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check --requirement "$list" >&2
  cp "$list" "$venv"
}

# Turns Ninja's steps into one line that moves, or without a terminal into ten. The rest goes through.
show_progress() {
  local line finished total percent shown=-1 step=10 ending=$'\n' started=$SECONDS
  [[ ! -t 1 ]] || step=1 ending=$'\r'
  while IFS= read -r line; do
    if [[ $line == 'ninja: no work'* || $line == *'Re-checking globbed'* ]]; then
      continue
    elif [[ $line == '@ '* ]]; then
      read -r _ finished total _ <<<"$line"
      percent=$((100 * finished / total / step * step))
      ((percent == shown)) || printf 'Compiling in %s/: %d%% of %d files, after %d s %s' \
        "$1" "$percent" "$total" $((SECONDS - started)) "$ending"
      shown=$percent
    else
      printf '%s\n' "$line"
    fi
  done
  [[ ! -t 1 ]] || ((shown < 0)) || echo
}

# Configures a build folder with the given CMake options and builds a target, talking on stderr.
build_target() {
  local folder=$1 target=$2
  shift 2
  cmake -S "$ROOT" -B "$ROOT/$folder" -G Ninja --log-level=WARNING "$@" >/dev/null
  NINJA_STATUS='@ %f %t ' cmake --build "$ROOT/$folder" --target "$target" --parallel "$(nproc)" |
    show_progress "$folder" >&2
}

# Builds a target with Clang's sanitizers and its assertions on, in build/sanitized.
build_sanitized() {
  install_missing "${BUILD_PACKAGES[@]}" "${CLANG_PACKAGES[@]}"
  build_target build/sanitized "$1" -DCMAKE_CXX_COMPILER="clang++-$CLANG_VERSION" -DCMAKE_BUILD_TYPE=Debug \
    -DFOURWAY_SANITIZE=ON -DFOURWAY_WITH_WINDOW=OFF
}

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
