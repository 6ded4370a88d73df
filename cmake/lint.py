"""Checks formatting, and runs the linters. clang-tidy skips what has passed before with the same contents."""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ["io", "solver", "srouter", "handlers", "jobs", "results", "runner", "models", "leader", "agent", "deploy",
           "python", "cli", "tests", "bench", "cmake"]
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "litebed-lint"


def files(*patterns: str) -> list[str]:
    return sorted(str(path) for folder in FOLDERS for pattern in patterns for path in (ROOT / folder).rglob(pattern))


def is_test(file: Path) -> bool:
    return file.is_relative_to(ROOT / "tests") or file.name.startswith("test_")


def fingerprint(unit: dict[str, str], tool: bytes) -> str:
    """Of the tool, the command and all the files that it reads, wherever the checkout is."""
    command = shlex.split(re.sub(r" -o \S+", "", unit["command"]))
    rule = subprocess.run([*command, "-M"], cwd=unit["directory"], check=True, stdout=subprocess.PIPE, text=True).stdout
    digest = hashlib.sha256(tool + unit["command"].replace(str(ROOT), "").encode())
    for name in shlex.split(rule.replace("\\\n", " "))[1:]:
        digest.update(Path(unit["directory"], name).read_bytes().replace(bytes(ROOT), b""))
    return digest.hexdigest()


def tidy(unit: dict[str, str], tool: bytes) -> bool:
    mark = PASSED / fingerprint(unit, tool)
    if mark.exists():
        return True
    # GCC checks the warnings; clang reads some of the same flags differently.
    result = subprocess.run(["clang-tidy", "-p", ROOT / "build", f"--config-file={ROOT / '.clang-tidy'}", "--quiet",
                             "--extra-arg=-w", unit["file"]], capture_output=True, text=True, check=False)
    if result.returncode == 0:
        mark.touch()
    else:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    commands = [
        ["clang-format", "--dry-run", "--Werror", *files("*.cpp", "*.hpp")],
        [sys.executable, "cmake/check_layout.py"],
        ["shellcheck", "--external-sources", "dev", ".ci/run", *files("*.sh")],
        ["pyflakes3", *files("*.py")],
        ["mypy", "--cache-dir=build/mypy", *[name for name in files("*.py") if not is_test(Path(name))]],
    ]
    results = [subprocess.run(command, cwd=ROOT, check=False).returncode == 0 for command in commands]
    PASSED.mkdir(parents=True, exist_ok=True)
    tool = subprocess.check_output(["clang-tidy", "--version"]).split(b"\n")[0] + (ROOT / ".clang-tidy").read_bytes()
    units = json.loads((ROOT / "build/compile_commands.json").read_text())
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results += pool.map(lambda unit: tidy(unit, tool), units)
    print(f"lint: {results.count(False)} of {len(results)} checks found something")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
