"""The job scripts, under the SLURM that cluster.py starts.

SLURM looks at time limits every 30 s. The jobs that wait for that start first and are judged last.
"""
import csv
import ctypes
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from cluster import descendants, listening_addresses, output_of, wait_for
from support import BUILD, KINFLUX, SOURCE, Output, kinflux, run

SCRIPTS = SOURCE / "jobscripts"
LAUNCHERS = ["srun", "mpirun"]
DAM = "cylindrical-dam-break"


class Job:
    def __init__(self, folder, *command, site="", environment=()):
        self.folder = folder
        (folder / "my site").write_text(f"KINFLUX={shlex.quote(str(KINFLUX))}\n{site}\n")
        done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True,
                              env={**os.environ, "KINFLUX_SITE": "my site", **dict(environment)})
        assert done.returncode == 0, done.stderr
        self.id = re.search(r"Submitted batch job (\d+)", done.stdout)[1]

    def __getitem__(self, key):
        return re.search(rf"\b{key}=(\S*)", output_of("scontrol", "show", "job", self.id))[1]

    @property
    def log(self):
        return (self.folder / f"slurm-{self.id}.out").read_text()

    def has_ended(self):
        return not output_of("squeue", "--noheader", "--jobs", self.id)

    def ends(self, state="COMPLETED", status=0, restarts=0):
        wait_for(f"job {self.id}", self.has_ended, period=0.3)
        assert (self["JobState"], self["Restarts"]) == (state, str(restarts)), self.log
        assert status is None or self["ExitCode"] == f"{status}:0", self.log

    def limit(self, minutes):
        subprocess.run(["scontrol", "update", "job", self.id, f"TimeLimit={minutes}"], check=True)

    def running_ranks(self):
        frame = self.folder / "out/frame_00000.h5"
        wait_for("the first frame", lambda: frame.exists() or self.has_ended())
        assert frame.exists(), self.log
        return [pid for pid in cluster_processes()
                if link_of(pid, "exe").name == "kinflux" and link_of(pid, "cwd") == self.folder]


def cluster_processes():
    return descendants(int(os.environ["CLUSTER_PID"]))


def link_of(pid, name):
    try:
        return Path(os.readlink(f"/proc/{pid}/{name}"))
    except OSError:  # it has ended
        return Path()


def has_pending(pid, number):
    pending = re.search(r"ShdPnd:\s*(\w+)", Path(f"/proc/{pid}/status").read_text())[1]
    return int(pending, 16) >> (number - 1) & 1


def submit(folder, *words, site="", **keys):
    options = [word for key, value in keys.items() for word in (f"-{key}", value)]
    return Job(folder, SCRIPTS / "submit", *words, *options, site=site)


def write_case(folder, t_end):
    (folder / "dam.yaml").write_text(kinflux("show", DAM, cells=64, t_end=t_end).stdout)


def rows(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def assert_same_run(folder, unbroken):
    def bits(output):
        return [{name: data.tobytes() for name, data in frame.items()} for frame in output.frames]
    assert Output(folder).summary["status"] == "finished"
    assert bits(Output(folder)) == bits(unbroken)
    assert list(Output(folder).table("entropy")["time"]) == list(unbroken.table("entropy")["time"])


@pytest.fixture(scope="module", autouse=True)
def near_limit(tmp_path_factory):
    """For each launcher, a job whose ranks are frozen in mid-run, so that waiting takes no CPU.

    Its t_end is out of reach until then, so that it cannot finish first.
    """
    jobs = {}
    for launcher in LAUNCHERS:
        folder = tmp_path_factory.mktemp(launcher)
        write_case(folder, t_end=1e6)
        job = jobs[launcher] = submit(folder, "-n", 2, "run", "dam.yaml", "-overwrite",
                                      site=f"LAUNCHER=({launcher})")
        job.ranks = job.running_ranks()
        assert len(job.ranks) == 2, job.log
        for pid in job.ranks:
            os.kill(pid, signal.SIGSTOP)
        steps = (folder / "out/entropy.csv").read_text().count("\n")
        write_case(folder, t_end=0.01 * (steps + 300))  # each step is shorter than 0.01
        job.limit(2)
    return jobs


@pytest.fixture(scope="module", autouse=True)
def in_instalments(near_limit, tmp_path_factory):
    """Jobs that max_steps stops."""
    return {"eoc": submit(tmp_path_factory.mktemp("eoc"), "-n", 2, "eoc", "periodic-flow",
                          cells="16,8", sizes="8,16", reference=32, max_steps=25, output="a study"),
            "endless": submit(tmp_path_factory.mktemp("endless"), "run", "sod", max_steps=3,
                              site="MOST_REQUEUES=1"),
            "array": submit(tmp_path_factory.mktemp("array"), "--array=1-2", "run", "sod",
                            cells="3%a", max_steps=20, output="out-%a")}


def test_slurm_listens_on_loopback_alone():
    slurm = [pid for pid in cluster_processes()
             if link_of(pid, "exe").name.startswith(("slurm", "srun"))]
    assert listening_addresses(slurm) == {"127.0.0.1"}


def test_site_is_used_and_arguments_stay_text(tmp_path):
    text = """it's "$HOME" `id` $(id) * \\n – ;"""
    keys = {"cells": 16, "initial.h": "x * y < 0 ? 2 : 1", "output": text}
    job = submit(tmp_path, "-J", "run", "run", DAM, **keys,
                 site="ACCOUNT=water PARTITION=special; load_modules() { echo Modules; }")
    job.ends()
    assert (job["JobName"], job["Account"], job["Partition"]) == ("run", "water", "special")
    assert job.log.startswith("Modules\n")
    assert "checkpoint_every: 1800\n" in (tmp_path / text / "case.yaml").read_text()
    assert_same_run(tmp_path / text, run(DAM, **{**keys, "output": tmp_path / "direct"}))


@pytest.mark.parametrize("options, status", [("-scheme ec -cfl 9", 3), ("-resume -overwrite", 2)])
def test_failure_is_not_requeued(tmp_path, options, status):
    submit(tmp_path, "run", "double-rarefaction", *options.split()).ends("FAILED", status)


def test_stop_without_progress_is_not_requeued(tmp_path):
    job = submit(tmp_path, "run", "sod", site="LAUNCHER=(sh -c 'exit 75')")
    job.ends("FAILED", status=75)
    assert "no progress" in job.log


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_cancelled_job_is_not_requeued(tmp_path, launcher):
    job = submit(tmp_path, "run", DAM, cells=32, t_end=1e6, site=f"LAUNCHER=({launcher})")
    job.running_ranks()
    subprocess.run(["scancel", job.id], check=True)
    job.ends("CANCELLED", status=None)
    if launcher == "srun":  # mpirun leaves its ranks no time for a checkpoint
        assert Output(tmp_path / "out").summary["status"] == "stopped"
        assert "SLURM has ended the job" in job.log


def test_strong_scaling_by_plain_sbatch(tmp_path):
    job = Job(tmp_path, "sbatch", "-n", 2, os.path.relpath(SCRIPTS / "strong.sbatch", tmp_path),
              DAM, "-cells", 16, "-steps", 5, "-repeats", 1)
    job.ends()
    assert [(row["kind"], row["ranks"], row["cells_y"], row["steps"])
            for row in rows(tmp_path / "strong-scaling/scaling.csv")] == [
        ("strong", "1", "16", "5"), ("strong", "2", "16", "5")]


def test_weak_scaling_from_an_installation(tmp_path):
    prefix = tmp_path / "my programs"
    shutil.copytree(SCRIPTS, prefix / "share/kinflux/jobscripts")
    (prefix / "bin").mkdir()
    for program in ("kinflux", "kinflux-scale"):
        shutil.copy(BUILD / program, prefix / "bin")
    job = Job(tmp_path, prefix / "bin/kinflux-scale", "weak", DAM, "-ranks", "1,2", "-cells", 16,
              "-initial.h", "2 + x * y", "-steps", 5, "-repeats", 1, "-output", "$a b",
              "-sbatch", "-sbatch_options", "--time=7 -p special", site="KINFLUX=")
    job.ends()
    assert (job["NumTasks"], job["TimeLimit"], job["Partition"]) == ("2", "00:07:00", "special")
    assert [(row["kind"], row["ranks"], row["cells_x"], row["cells_y"])
            for row in rows(tmp_path / "$a b/scaling.csv")] == [
        ("weak", "1", "16", "16"), ("weak", "2", "16", "32")]


def test_site_and_modules_survive_an_empty_environment(tmp_path):
    """The launcher's ranks need what the site exports: without it, they would not start."""
    exports = "; ".join(f"export {name}={value}" for name, value in os.environ.items()
                        if name.startswith("OMPI_"))
    job = Job(tmp_path, SCRIPTS / "submit", "-n", 2, "run", "sod", site=(
        f"load_modules() {{ {exports}; export MODULE=loaded; }}\n"
        """LAUNCHER=(srun sh -c 'echo "Rank: $MODULE $LOST."; exec "$@"' --)"""),
        environment={"SBATCH_EXPORT": "NONE", "LOST": "kept"})
    job.ends()
    assert job.log.count("Rank: loaded .") == 2
    assert Output(tmp_path / "out").summary["ranks"] == 2


TWO_NODES = "-p", "both", "-N", 2, "--ntasks-per-node=2"
# The two nodes have one host name, and would clash in shared memory. Open MPI 4.1 can crash as it
# frees its TCP endpoints at the end, so the cutoff has it make them at the start, and not for need.
OVER_LOOPBACK = ("export OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo"
                 " OMPI_MCA_mpi_add_procs_cutoff=8")


def test_two_nodes_change_no_bit_and_make_no_other_files(tmp_path):
    in_create, libc = 0x100, ctypes.CDLL(None)
    (tmp_path / "out").mkdir()
    with open(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as events:
        assert libc.inotify_add_watch(events.fileno(), bytes(tmp_path / "out"), in_create) >= 0
        submit(tmp_path, *TWO_NODES, "run", DAM, cells=16, site=OVER_LOOPBACK).ends()
        made = re.findall(rb"frame_[^\0]*", events.read(1 << 20))
    assert len(made) == 2, made
    summary = Output(tmp_path / "out").summary
    assert (summary["ranks"], summary["nodes"]) == (4, 2)
    assert_same_run(tmp_path / "out", run(DAM, tmp_path / "alone", cells=16))


def test_scaling_fills_the_nodes_in_turn(tmp_path):
    submit(tmp_path, *TWO_NODES, "strong", DAM, cells=16, ranks="1,2,3", steps=5, repeats=1,
           site=OVER_LOOPBACK).ends()
    assert [(row["ranks"], row["nodes"]) for row in rows(tmp_path / "strong-scaling/scaling.csv")
            ] == [("1", "1"), ("2", "1"), ("3", "2")]


def srun(folder, *words):
    return subprocess.run(["srun", *map(str, words)], cwd=folder, capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=100)


def test_tasks_that_mpi_does_not_join_are_refused(tmp_path):
    done = srun(tmp_path, "--mpi=none", "-n", 2, KINFLUX, "run", "sod")
    assert done.returncode == 2 and "srun started 2 tasks, but MPI has 1 rank" in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("mpi, tasks", [("none", 1), ("pmix", 1), ("pmix", 2)])
def test_commands_work_in_a_shell_of_srun(tmp_path, mpi, tasks):
    commands = '"$0" show sod && "$0" check sod && "$0" check sod' + (
        ' && "$0" run sod' if tasks == 1 else "")
    done = srun(tmp_path, f"--mpi={mpi}", "-n", tasks, "sh", "-c",
                f'[ "$SLURM_PROCID" = 0 ] || exit 0; {commands}; exit', KINFLUX)
    assert done.returncode == 0, done.stderr
    assert "equation: euler" in done.stdout and done.stdout.count("sod is valid") == 2


def test_check_as_the_tasks_of_srun_counts_them(tmp_path):
    done = srun(tmp_path, "-n", 2, KINFLUX, "check", "sod", "-json")
    assert json.loads(done.stdout)["ranks"] == 2


def test_each_element_of_an_array_is_requeued(in_instalments):
    job = in_instalments["array"]
    wait_for("the array", job.has_ended, period=0.3)
    for element in 1, 2:
        found = output_of("scontrol", "show", "job", f"{job.id}_{element}")
        assert "JobState=COMPLETED" in found and "Restarts=1" in found, found
        summary = Output(job.folder / f"out-{element}").summary
        assert (summary["status"], summary["cells"]) == ("finished", [30 + element])


def test_requeues_are_counted(in_instalments):
    job = in_instalments["endless"]
    job.ends("FAILED", status=75, restarts=1)
    assert Output(job.folder / "out").summary["steps"] == 6


def test_eoc_resumes_its_reference(in_instalments, tmp_path):
    job = in_instalments["eoc"]
    job.ends(restarts=1)
    assert Output(job.folder / "a study/reference").summary["cells"] == [32, 16]
    kinflux("eoc", "periodic-flow", cells="16,8", sizes="8,16", reference=32, output=tmp_path)
    found, expected = ([float(row["error"]) for row in rows(folder / "eoc.csv")]
                       for folder in (job.folder / "a study", tmp_path))
    assert found == pytest.approx(expected, rel=1e-12)


def test_time_limit_requeues_and_changes_no_bit(near_limit):
    for job in near_limit.values():
        wait_for("the warning", lambda: all(has_pending(pid, signal.SIGUSR1) for pid in job.ranks))
        job.limit(60)
        for pid in job.ranks:
            os.kill(pid, signal.SIGCONT)
    for job in near_limit.values():
        job.ends(restarts=1)
        assert re.search(r"stopped at step (\d+),.* a signal .*Resuming at step \1,", job.log, re.S)
        assert_same_run(job.folder / "out", run(job.folder / "dam.yaml", job.folder / "unbroken"))
