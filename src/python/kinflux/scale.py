"""kinflux-scale measures how kinflux scales.

  kinflux-scale strong CASE -ranks 1,2,4 [-key value ...]   the case's grid, shared by the ranks
  kinflux-scale weak CASE -ranks 1,2,4 [-key value ...]     the case's grid for each rank

  -ranks P,P,...         the rank counts; speed-up and efficiency are relative to the smallest
  -steps N | all         the steps of each run; a partly dry case needs all, to t_end [100]
  -repeats R             the runs on each rank count, of which the median counts [3]
  -launcher COMMAND      what starts the ranks, given -n P [mpirun; with -sbatch, the site's]
  -sbatch                submit the study as one SLURM job
  -sbatch_options WORDS  for that job, such as "--time=30 --exclusive"
  -output FOLDER         where the tables and plots go [strong-scaling, weak-scaling]
  -overwrite             replace a study in that folder

Other options go to kinflux.
Exit status: 0 finished; 2 bad input; 3 the solution failed; 4 a file could not be written.
"""
from __future__ import annotations

import csv
import json
import math
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from statistics import median
from typing import Any, Dict, NoReturn

from .failure import (BAD_INPUT, INTERNAL_ERROR, SOLUTION_FAILED, STOPPED_EARLY, WRITE_FAILED,
                      Failure)
from .folder import read_summary

PHASES = ("compute", "halo", "reductions", "output")
OVER_RANKS = ("least", "mean", "most")

SWITCHES = ("sbatch", "overwrite")
VALUED = ("ranks", "steps", "repeats", "launcher", "sbatch_options", "output", "cells", "t_end")
# Nothing but the count of steps may end a run or interrupt it.
FIXED = {"frames": "1", "walltime": "none", "checkpoint_every": "none", "resume": "false"}

Summary = Dict[str, Any]
Row = Dict[str, Any]


@dataclass
class Study:
    kind: str
    case: list[str]  # its name, and the options that are kinflux's alone
    options: dict[str, str]
    ranks: list[int]
    steps: int | None  # or all, to t_end
    repeats: int
    output: Path
    programs: Path  # the folder of kinflux and kinflux-plot

    @property
    def kinflux(self) -> str:
        return str(self.programs / "kinflux")

    def given(self, *names: str) -> list[str]:
        return [f"-{name}={self.options[name]}" for name in names if name in self.options]

    def switch(self, name: str) -> bool:
        value = self.options.get(name, "false").lower()
        if value not in "true yes y on 1 false no n off 0".split():
            raise Failure(f"option -{name}: '{value}' is not true or false")
        return value in "true yes y on 1".split()

    def words(self, name: str, default: str = "") -> list[str]:
        try:
            return shlex.split(self.options.get(name, default))
        except ValueError as error:
            raise Failure(f"option -{name}: {str(error).lower()}") from None


# ---- The command line. ----

def sort_options(words: list[str], refused: list[str]) -> tuple[dict[str, str], list[str]]:
    """The options of a study, and the words that are left for kinflux."""
    options: dict[str, str] = {}
    rest = []
    while words:
        word = words.pop(0)
        key, equals, value = word.partition("=")
        name = key.lstrip("-").lower().replace("-", "_") if key.startswith("-") else ""
        if name in refused:
            raise Failure(f"option -{name}: the study sets this itself; see kinflux-scale -help")
        if name not in SWITCHES + VALUED:
            rest.append(word)
            continue
        has_value = words and (name == "sbatch_options" or not re.match("--?[a-zA-Z]", words[0]))
        if not equals and has_value:
            value = words.pop(0)
        elif not equals and name in SWITCHES:
            value = "true"
        if name in options:
            raise Failure(f"option -{name} is given twice")
        if not value.strip():
            raise Failure(f"option -{name} needs a value")
        options[name] = value
    return options, rest


def count(option: str, text: str) -> int:
    try:
        if float(text).is_integer() and 1 <= float(text) < 2**31:
            return int(float(text))
    except ValueError:
        pass
    raise Failure(f"option -{option}: `{text}` is not a whole number of at least 1")


def read_study(words: list[str], programs: Path) -> Study:
    kind = words[0].lower()
    if kind not in ("strong", "weak"):
        raise Failure(f"`{words[0]}` is not a kind of study: give strong or weak")
    if len(words) < 2 or words[1].startswith("-"):
        raise Failure(f"{kind} needs a case first: a YAML file, or a name from `kinflux cases`")
    split = ["da_processors_x", "da_processors_y"] if kind == "weak" else []
    options, rest = sort_options(words[2:], ["max_steps", *FIXED, *split])
    if "ranks" not in options:
        raise Failure("a study needs its rank counts: -ranks 1,2,4")
    ranks = sorted(count("ranks", text) for text in options["ranks"].split(","))
    if len(set(ranks)) < len(ranks):
        raise Failure(f"option -ranks: {max(ranks, key=ranks.count)} is given twice")
    steps = options.get("steps", "100")
    return Study(kind, [words[1], *rest], options, ranks,
                 steps=None if steps.lower() == "all" else count("steps", steps),
                 repeats=count("repeats", options.get("repeats", "3")),
                 output=Path(options.get("output", f"{kind}-scaling")), programs=programs)


# ---- Calling other programs. ----

def call(command: list[str], place: str = "") -> str:
    """What a command prints. If it fails, all that it complains of is passed on, in one line."""
    try:
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                 stderr=subprocess.PIPE, errors="replace")
    except OSError as error:
        raise Failure(f"cannot start {command[0]}: {error.strerror}") from None
    with child:
        try:
            printed, complaint = child.communicate()
        finally:
            child.terminate()  # unlike a kill, this lets a launcher take its ranks with it
            child.wait()
    if child.returncode == 0:
        return printed
    said = " ".join(word for word in complaint.split() if word.strip("-") or len(word) < 4)
    if said and child.returncode in (BAD_INPUT, SOLUTION_FAILED, WRITE_FAILED, STOPPED_EARLY):
        raise Failure(place + said.removeprefix(f"{Path(command[0]).name}: "), child.returncode)
    raise Failure(f"{place}{command[0]} ended with status {child.returncode}"
                  + (f": {said[:400]}" if said else ""), INTERNAL_ERROR)


def check(study: Study, arguments: list[str], ranks: int) -> Summary:
    """What kinflux expects of a run."""
    printed = call([study.kinflux, "check", *arguments, f"-ranks={ranks}", "-json"], on(ranks))
    try:  # PETSc's options may print more before it or after
        return dict(json.JSONDecoder().raw_decode(printed[printed.index("{"):])[0])
    except ValueError:
        raise Failure(f"{study.kinflux} is not of the same version as this program",
                      INTERNAL_ERROR) from None


def on(ranks: int) -> str:
    return f"on {ranks} rank{'s' * (ranks > 1)}: "


# ---- Planning. ----

def weak_grid(block: list[int], ranks: int) -> list[str]:
    """Options for one block a rank, in as square an array as there is."""
    columns = max(n for n in range(1, math.isqrt(ranks) + 1) if ranks % n == 0)
    split = [columns, ranks // columns] if len(block) == 2 else [ranks]
    words = ["-cells", ",".join(str(cells * n) for cells, n in zip(block, split))]
    for axis, n in zip("xy", split):
        words += [f"-da_processors_{axis}", str(n)]
    return words


def plan(study: Study) -> dict[int, list[str]]:
    """The arguments of the run on each rank count, all of them checked."""
    case = [*study.case, *(f"-{key}={value}" for key, value in FIXED.items())]
    size, sharers = study.given("cells", "t_end"), 1 if study.kind == "weak" else study.ranks[-1]
    try:  # the exact solution may not hold until a later t_end
        given = check(study, [*case, "-exact=none", *size], sharers)
        case.append("-exact=none")
    except Failure:  # but a side may need it
        given = check(study, [*case, *size], sharers)
    cells, t_end = given["cells"], given["t_end"]
    runs = {}
    for ranks in study.ranks:
        run = case + (weak_grid(cells, ranks) if study.kind == "weak" else study.given("cells"))
        # The end moves out of reach, with room for the steps to lengthen, unless the user set it.
        steps = check(study, [*run, f"-t_end={t_end}"], ranks)["steps"]
        stretch = max(1, 4 * study.steps / steps) if study.steps else 1
        runs[ranks] = run + (study.given("t_end") or [f"-t_end={t_end * stretch}"])
    return runs


def submit(study: Study) -> None:
    places = [study.programs / "jobscripts/submit",
              study.programs.parent / "share/kinflux/jobscripts/submit"]
    script = next((place for place in places if place.exists()), places[-1])
    options = study.given(*(name for name in study.options if not name.startswith("sbatch")))
    os.environ["KINFLUX"] = study.kinflux
    print(call([str(script), f"--ntasks={study.ranks[-1]}", *study.words("sbatch_options"),
                study.kind, *study.case, *options]), end="")
    print(f"The results will be in {study.output}")


# ---- Measuring. ----

def launcher(study: Study, ranks: int) -> list[str]:
    """mpirun fills the nodes of a job in turn. srun would spread the ranks over all of them."""
    words = study.words("launcher", "mpirun")
    places = any(re.match("-[Nmw]|--(nodes|nodelist|distribution)", word) for word in words)
    # Such as 64(x3),32.
    runs = re.findall(r"(\d+)(?:\(x(\d+)\))?", os.environ.get("SLURM_TASKS_PER_NODE", ""))
    if Path(words[0]).name == "srun" and runs and not places:
        sizes = [int(tasks) for tasks, times in runs for _ in range(int(times or 1))]
        nodes = 1 + sum(total < ranks for total in accumulate(sizes[:-1]))
        words += [f"--nodes={nodes}", "--distribution=block,Pack"]
    return [*words, "-n", str(ranks)]


def has_dry_cells(folder: Path) -> bool:
    with open(folder / "entropy.csv", encoding="utf-8") as file:
        return any(float(row.get("least_h", 1)) == 0 for row in csv.DictReader(file))


def time_run(study: Study, ranks: int, arguments: list[str]) -> Summary:
    """The run's summary, with `has_dry_cells`."""
    # Inside the output folder, which all nodes can reach; and gone after the run.
    with tempfile.TemporaryDirectory(prefix="run-", dir=study.output) as name:
        folder, ending = Path(name), None
        try:
            call([*launcher(study, ranks), study.kinflux, "run", *arguments,
                  f"-max_steps={study.steps or 'none'}", f"-output={folder}"], on(ranks))
        except Failure as failure:
            if failure.status > 128:  # a signal to this program
                raise
            ending = failure
        summary = read_summary(folder)
        if summary.get("status") == "failed":
            status = ending.status if ending else SOLUTION_FAILED
            raise Failure(on(ranks) + summary["message"], status)
        if ending and not (summary and ending.status == STOPPED_EARLY):
            raise ending
        if not summary:
            raise Failure(f"{on(ranks)}the run left no summary: check -launcher")
        summary["has_dry_cells"] = (folder / "entropy.csv").exists() and has_dry_cells(folder)
    if summary["ranks"] != ranks:
        raise Failure(f"{on(ranks)}the run had {summary['ranks']}: check -launcher")
    finished = summary.get("status") == "finished"
    if not study.steps and not finished:
        raise Failure(f"{on(ranks)}a signal stopped the run after {summary['steps']} steps")
    if study.steps and summary["steps"] != study.steps:
        cause = "give a later -t_end" if finished else "a signal stopped it"
        raise Failure(f"{on(ranks)}the run took {summary['steps']} of {study.steps} steps: {cause}")
    return summary


def tabulate(study: Study, summaries: dict[int, list[Summary]]) -> list[Row]:
    """It is the time of a step that is compared, as a finer grid takes more steps to t_end."""
    rows = []
    first = study.ranks[0]
    base = median(run["loop_seconds"] / run["steps"] for run in summaries[first])
    for ranks, runs in summaries.items():
        seconds = [run["loop_seconds"] for run in runs]
        speedup = base / median(run["loop_seconds"] / run["steps"] for run in runs)
        speedup *= ranks / first if study.kind == "weak" else 1
        cells = [*runs[0]["cells"], 1]
        row = dict(kind=study.kind, ranks=ranks, cells_x=cells[0], cells_y=cells[1],
                   steps=runs[0]["steps"], repeats=len(runs), seconds=median(seconds),
                   seconds_least=min(seconds), seconds_most=max(seconds),
                   speedup=speedup, efficiency=speedup * first / ranks)
        for phase in PHASES:
            for which in OVER_RANKS:
                row[f"{phase}_{which}"] = median(run["seconds"][phase][which] for run in runs)
        row["nodes"] = max(run.get("nodes", 1) for run in runs)  # new columns go last
        rows.append(row)
    return rows


# ---- Reporting. ----

def as_csv(rows: list[Row]) -> str:
    lines = [list(rows[0]), *([str(value) for value in row.values()] for row in rows)]
    return "".join(",".join(line) + "\n" for line in lines)


def markdown_table(lines: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines)]
    lines = [lines[0], ["-" * (width - 1) + ":" for width in widths], *lines[1:]]
    return "".join(f"| {' | '.join(map(str.rjust, line, widths))} |\n" for line in lines)


def caveats(study: Study, run: Summary) -> list[str]:
    """Dry land costs nothing, so the work depends on where the water is."""
    found = []
    if run["has_dry_cells"] and study.steps:
        found.append("The case has dry cells, so its work moves with the water. These runs saw only"
                     f" its start, to t = {run['time']:.3g} on the most ranks: give -steps all.")
    if run["has_dry_cells"] and study.kind == "weak":
        found.append("A step also sweeps a few dry cells along each shore. On a finer grid they are"
                     " a smaller share, which raises the efficiency of a weak study. A strong one"
                     " is free of that.")
    return found


def as_markdown(study: Study, rows: list[Row], notices: list[str]) -> str:
    times = [["ranks", "cells", "seconds", "least", "most", "speed-up", "efficiency", "nodes",
              "steps"]]
    phases = [["ranks", *PHASES]]
    for row in rows:
        times.append([str(row["ranks"]), f"{row['cells_x']} x {row['cells_y']}",
                      *(f"{row['seconds' + which]:.4g}" for which in ("", "_least", "_most")),
                      f"{row['speedup']:.2f}", f"{row['efficiency']:.0%}", str(row["nodes"]),
                      str(row["steps"])])
        phases.append([str(row["ranks"]),
                       *(" / ".join(f"{row[f'{phase}_{which}']:.3g}" for which in OVER_RANKS)
                         for phase in PHASES)])
    return (f"{study.kind.title()} scaling of {study.case[0]}: {study.steps or 'all'} steps of the "
            f"time loop, median of {rows[0]['repeats']}.\n\n{markdown_table(times)}\n"
            "Seconds by phase: least / mean / most over the ranks. Output includes the first "
            f"frame and\nthe checkpoint, which are outside the loop.\n\n{markdown_table(phases)}"
            + "".join(f"\nNotice: {notice}\n" for notice in notices))


def publish(path: Path, text: str) -> None:
    temporary = path.with_name(f"{path.name}.tmp-{os.getpid()}")
    temporary.write_text(text, "utf-8", "replace")
    temporary.replace(path)


def measure(study: Study, runs: dict[int, list[str]]) -> str:
    """Returns the report. Each round has one run on each rank count, so that a change in speed
    falls on all alike."""
    study.output.mkdir(parents=True, exist_ok=True)
    summaries: dict[int, list[Summary]] = {ranks: [] for ranks in runs}
    for repeat in range(1, study.repeats + 1):
        for ranks in reversed(runs):  # what the launcher refuses, it refuses at once
            summaries[ranks].append(time_run(study, ranks, runs[ranks]))
            seconds = summaries[ranks][-1]["loop_seconds"]
            print(f"Run {repeat} of {study.repeats} {on(ranks)}{seconds:.4g} s", flush=True)
        rows = tabulate(study, summaries)  # a job that is cut off keeps its whole rounds
        publish(study.output / "scaling.csv", as_csv(rows))
        report = as_markdown(study, rows, caveats(study, summaries[study.ranks[-1]][0]))
        publish(study.output / "scaling.md", report)
    return report


def conduct(study: Study) -> None:
    taken = any((study.output / name).exists() for name in ("scaling.csv", "scaling.md"))
    if not study.switch("overwrite") and taken:
        raise Failure(f"{study.output} already holds a study: give -overwrite or another -output")
    if "sbatch_options" in study.options and not study.switch("sbatch"):
        raise Failure("option -sbatch_options needs -sbatch")
    runs = plan(study)
    if study.switch("sbatch"):
        return submit(study)
    print("\n" + measure(study, runs), flush=True)
    try:
        call([str(study.programs / "kinflux-plot"), str(study.output.resolve())])
    except Failure as failure:
        print(f"Notice: there are no plots: {failure}")
    print(f"The results are in {study.output}")


def stop(number: int, _frame: object) -> NoReturn:
    raise Failure(f"stopped by {signal.Signals(number).name}", 128 + number)


def main(words: list[str], programs: Path) -> int:
    if not words or {"-h", "-help", "--help"} & set(words) or words[0] == "help":
        print(__doc__, end="")
        return 0 if words else BAD_INPUT
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    try:
        conduct(read_study(words, programs))
        return 0
    except Failure as failure:
        message, status = str(failure), failure.status
    except OSError as error:
        message = f"cannot write {error.filename or 'the results'}: {error.strerror}"
        status = WRITE_FAILED
    print(f"kinflux-scale: {message}", file=sys.stderr)
    return status
