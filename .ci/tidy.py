"""Runs clang-tidy on all of our C++: tidy.py [FOLDER...]

It checks the same units as the build compiles. A unit whose preprocessed text has passed before is
skipped.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
CONFIG = ROOT / ".clang-tidy"
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "kelpie-tidy"


@dataclass
class Unit:
    path: Path
    flags: list[str]
    sources: list[Path]


def compile_flags(command: str) -> list[str]:
    """The compiler's arguments without its input, its output and its warnings."""
    words = shlex.split(command)
    return [word for word in words[1:words.index("-o")] if not word.startswith("-W")]


def sources_of(path: Path) -> list[Path]:
    """The files that the build has joined into this one, or else the file itself."""
    if path.parent.name != "Unity":
        return [path]
    return [Path(name) for name in re.findall(r'#include "(.+)"', path.read_text())]


def find_units(folders: list[str]) -> list[Unit]:
    units = []
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        path = Path(entry["file"])
        sources = sources_of(path)
        wanted = any(sources[0].is_relative_to(ROOT / folder) for folder in folders or ["."])
        if wanted and not sources[0].is_relative_to(BUILD):
            units.append(Unit(path, compile_flags(entry["command"]), sources))
    return sorted(units, key=lambda unit: -len(unit.sources))


def check(unit: Unit) -> bool:
    # Comments are kept because NOLINT lives in them.
    text = subprocess.run(["g++", "-E", "-P", "-C", *unit.flags, unit.path],
                          stdout=subprocess.PIPE, check=True).stdout
    text = text.replace(os.fsencode(ROOT), b"")
    receipt = PASSED / hashlib.sha256(CONFIG.read_bytes() + text).hexdigest()
    if receipt.exists():
        return True

    result = subprocess.run(
        ["clang-tidy-22", "--quiet", f"--config-file={CONFIG}", unit.path, "--", *unit.flags],
        capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    PASSED.mkdir(parents=True, exist_ok=True)
    receipt.touch()
    return True


def main() -> int:
    units = find_units(sys.argv[1:])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failures = list(pool.map(check, units)).count(False)
    files = sum(len(unit.sources) for unit in units)
    print(f"clang-tidy: {files} files in {len(units)} units; {failures} units have findings")
    return 1 if failures or not units else 0


if __name__ == "__main__":
    sys.exit(main())
