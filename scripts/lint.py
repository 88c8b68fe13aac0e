"""Runs every linter on the files named, or on the whole project: lint.py BUILD_FOLDER [FILE...]"""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

Command = list[str]

FIRMWARE_COMPILER = "arm-none-eabi-gcc"


def project_files() -> list[str]:
    listing = subprocess.check_output(["git", "ls-files", "-co", "--exclude-standard"], text=True)
    return [name for name in listing.splitlines() if os.path.exists(name)]


def firmware_flags() -> Command:
    """Tells clang where the cross compiler keeps its C library."""
    libc = subprocess.check_output([FIRMWARE_COMPILER, "-print-file-name=libc.a"], text=True)
    include = Path(libc.strip()).resolve().parent.parent / "include"
    # clang finds newlib's stdatomic.h, which needs stdint.h and does not include it.
    flags = ["--target=armv6m-none-eabi", f"-isystem{include}", "-includestdint.h"]
    return [f"--extra-arg={flag}" for flag in flags]


def compiled_in(build: Path) -> set[Path]:
    database = build / "compile_commands.json"
    if not database.exists():
        return set()
    return {Path(entry["file"]).resolve() for entry in json.loads(database.read_text())}


def tidy_commands(build: Path, sources: list[str]) -> list[Command]:
    firmware_only = compiled_in(build / "firmware") - compiled_in(build)
    cross = ["-p", str(build / "firmware"), *firmware_flags()]
    folders = "|".join(sorted({name.split("/")[0] for name in project_files()}))
    common = [
        "clang-tidy",
        "--quiet",
        f"--header-filter=^{Path.cwd()}/({folders})/",
        "--extra-arg=-Wno-unknown-warning-option",
        "--extra-arg=-Wno-ignored-optimization-argument",
    ]
    return [
        [*common, *(cross if Path(source).resolve() in firmware_only else ["-p", str(build)]),
         source]
        for source in sources
    ]


def commands(build: Path, files: list[str]) -> list[Command]:
    def ending(*suffixes: str) -> list[str]:
        return [name for name in files if name.endswith(suffixes)]

    typed = [name for name in ending(".py") if not name.startswith("tests/")]
    linters = [
        (["clang-format", "--dry-run", "--Werror"], ending(".c", ".h")),
        ([sys.executable, "-m", "flake8"], ending(".py")),
        ([sys.executable, "-m", "mypy"], typed),
        (["shellcheck"], ending(".sh", ".bash", ".ci/run")),
        ([str(build / "eslint/node_modules/.bin/eslint")], ending(".js")),
    ]
    whole = [linter + names for linter, names in linters if names]
    if any(name.startswith("web/") for name in files):
        tsc = str(build / "typescript/node_modules/.bin/tsc")
        whole += [[tsc, "--project", str(config)] for config in Path("web").glob("tsconfig*.json")]
    return whole + tidy_commands(build, ending(".c"))


def passes(command: Command) -> bool:
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode != 0:
        print(result.stdout, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(passes, commands(Path(sys.argv[1]),
                                                 sys.argv[2:] or project_files())))
    print(f"lint: {results.count(False)} of {len(results)} checks found something")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
