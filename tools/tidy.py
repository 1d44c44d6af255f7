#!/usr/bin/env python3
"""Runs clang-tidy on the given .cc files, on all cores. Call it through tools/lint.sh.

Nearly all of clang-tidy's time goes on the system's headers, so the files of one library are joined
into a few large ones. Where a joined file fails, those that it blames are tried alone, and only that
verdict counts. A file that has passed is not tried again until it, a header of ours that it includes
or the configuration changes.
"""

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-16"
MOST_FILES_JOINED = 14
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "fourway" / "tidy"
OUR_INCLUDE = re.compile(r'^#include "(.+)"', re.M)
# The name that a line declares at the top level of a file.
DECLARED = re.compile(
    r"^(?:(?:class|struct|using|enum class) (\w+) |[A-Za-z][\w:<>,&* ]*? [&*]?(\w+)(?:\(| =|\{))", re.M)


@functools.cache
def text_of(path: str) -> str:
    return Path(path).read_text(encoding="utf-8")


def key_of(source: str, settings: str) -> str:
    seen, waiting = {source}, [source]
    while waiting:
        found = {name for name in OUR_INCLUDE.findall(text_of(waiting.pop())) if Path(name).exists()}
        waiting += found - seen
        seen |= found
    return hashlib.sha256((settings + "".join(n + text_of(n) for n in sorted(seen))).encode()).hexdigest()


def flags_by_source() -> dict[str, tuple[str, ...]]:
    flags = {}
    for entry in json.loads(text_of("build/lint/compile_commands.json")):
        words = shlex.split(entry["command"])
        flags[os.path.relpath(entry["file"])] = tuple(words[1:words.index("-o")])
    return flags


def group(sources: list[str], flags: dict[str, tuple[str, ...]]) -> list[list[str]]:
    """Files that are compiled alike, and whose private names differ."""

    def kind(path: str) -> object:
        includes_itself = "HWY_TARGET_INCLUDE" in text_of(path)
        return path if includes_itself else (path.split("/")[0], flags.get(path, path))

    groups: list[tuple[list[str], set[str]]] = []
    for source in sources:
        names = {a or b for a, b in DECLARED.findall(text_of(source))}
        for members, taken in groups:
            if len(members) < MOST_FILES_JOINED and kind(members[0]) == kind(source) and not names & taken:
                members.append(source)
                taken |= names
                break
        else:
            groups.append(([source], names))
    return sorted((members for members, _ in groups), key=len, reverse=True)


def suspects(sources: list[str], flags: tuple[str, ...]) -> list[str]:
    """Those of a group that did not surely pass."""
    if len(sources) == 1:
        return sources
    lines: list[tuple[str, str]] = []
    for source in sources:
        before = {line for _, line in lines if line.startswith("#include")}
        lines += [(source, line) for line in text_of(source).splitlines() if line not in before]
    # Beside the originals' .clang-tidy, and under a name that no build takes for a source.
    with tempfile.NamedTemporaryFile("w", dir=sources[0].split("/")[0], suffix=".joined.cxx") as joined:
        joined.write("".join(line + "\n" for _, line in lines))
        joined.flush()
        result = subprocess.run([TIDY, "--quiet", joined.name, "--", *flags, "-w"],
                                capture_output=True, text=True, check=False)
    errors = re.findall(r"^(.+?):(\d+):\d+: error: (.*)", result.stdout, re.M)
    if result.returncode == 0:
        return []
    # Files that do not compile together have not been checked.
    if not errors or any("clang-diagnostic" in said for _, _, said in errors):
        half = len(sources) // 2
        return suspects(sources[:half], flags) + suspects(sources[half:], flags)
    if any(not file.endswith(".joined.cxx") for file, _, _ in errors):
        return sources
    return sorted({lines[int(number) - 1][0] for _, number, _ in errors})


def passes_alone(source: str) -> bool:
    result = subprocess.run([TIDY, "-p", "build/lint", "--quiet", source], capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main(sources: list[str]) -> int:
    version = subprocess.run([TIDY, "--version"], capture_output=True, text=True, check=True).stdout
    settings = version + "".join(map(text_of, (".clang-tidy", "tests/.clang-tidy", "cmake/compiler.cmake")))
    flags = flags_by_source()
    marks = {s: PASSED / key_of(s, settings + " ".join(flags.get(s, ())).replace(os.getcwd(), "")) for s in sources}
    PASSED.mkdir(parents=True, exist_ok=True)

    def check(members: list[str]) -> bool:
        failed = [s for s in suspects(members, flags.get(members[0], ())) if not passes_alone(s)]
        for source in set(members) - set(failed):
            marks[source].touch()
        return not failed

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(check, group([s for s in sources if not marks[s].exists()], flags)))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
