"""Runs clang-tidy on all of our C++: tidy.py [FOLDER...]

Much of clang-tidy's time goes into parsing library headers, so the sources of a folder are one
translation unit; their file-local names must therefore differ. A unit whose preprocessed text has
passed before is skipped.
"""

import hashlib
import json
import os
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
    name: str
    flags: list[str]
    sources: list[Path]


def compile_flags(command: str) -> list[str]:
    """The compiler's arguments without its input, its output and its warnings."""
    words = shlex.split(command)
    return [word for word in words[1:words.index("-o")] if not word.startswith("-W")]


def find_units(folders: list[str]) -> list[Unit]:
    units: dict[tuple[Path, str], Unit] = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        wanted = any(source.is_relative_to(ROOT / folder) for folder in folders or ["."])
        if not wanted or source.is_relative_to(BUILD):
            continue
        flags = compile_flags(entry["command"])
        name = "-".join(source.relative_to(ROOT).with_suffix("").parts)
        unit = units.setdefault((source.parent, " ".join(flags)), Unit(name, flags, []))
        unit.sources.append(source)
    return sorted(units.values(), key=lambda unit: -len(unit.sources))


def check(unit: Unit) -> bool:
    joined = BUILD / "tidy" / f"{unit.name}.cpp"
    joined.parent.mkdir(exist_ok=True)
    joined.write_text("".join(f'#include "{source}"\n' for source in unit.sources))

    # Comments are kept because NOLINT lives in them.
    text = subprocess.run(["g++", "-E", "-P", "-C", *unit.flags, joined],
                          stdout=subprocess.PIPE, check=True).stdout
    text = text.replace(os.fsencode(ROOT), b"")
    receipt = PASSED / hashlib.sha256(CONFIG.read_bytes() + text).hexdigest()
    if receipt.exists():
        return True

    result = subprocess.run(
        ["clang-tidy-22", "--quiet", f"--config-file={CONFIG}", joined, "--", *unit.flags],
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
