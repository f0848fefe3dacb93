"""Runs clang-tidy on every C file of the repository, with each equation for the generic ones."""
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

Job = tuple[str, list[str]]


def jobs_of(database: Path) -> list[Job]:
    """The vector variants of a kernel differ in lanes.h alone, so one equation stands for all."""
    sources = subprocess.check_output(["git", "ls-files", "*.c"], text=True).split()
    commands: dict[str, list[list[str]]] = {}
    for entry in json.loads(database.read_text()):
        words = shlex.split(entry["command"])
        flags = [word for before, word in zip(words, words[1:])
                 if word.startswith(("-D", "-I", "-isystem", "-std", "-m")) or before == "-isystem"]
        if not {"-DLANES=2", "-DLANES=4"} & set(flags) or "-DMODEL=burgers" in flags:
            commands.setdefault(os.path.relpath(entry["file"]), []).append(flags)
    # The fuzzers and the sanitizers' shim are not part of this build.
    fallback = commands["tests/unit/test_raster.c"]
    return [(source, flags) for source in sources for flags in commands.get(source, fallback)]


def passes(job: Job) -> bool:
    source, flags = job
    effort = ["-Xclang", "-analyzer-config", "-Xclang", "max-nodes=50000"]
    done = subprocess.run(["clang-tidy", "--quiet", source, "--", *flags, *effort],
                          capture_output=True, text=True)
    if done.returncode:
        print(done.stdout + done.stderr, flush=True)
    return done.returncode == 0


if __name__ == "__main__":
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(passes, jobs_of(Path(sys.argv[1]))))
    print(f"clang-tidy: {results.count(True)} of {len(results)} compile commands are clean")
    sys.exit(not all(results))
