"""The job scripts, under the SLURM that cluster.py starts.

SLURM looks at time limits every 30 s. The jobs that wait for that start first and are judged last.
"""
import csv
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
    def __init__(self, folder, *command, site=""):
        self.folder = folder
        (folder / "my site").write_text(f"KINFLUX={shlex.quote(str(KINFLUX))}\n{site}\n")
        done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True,
                              env={**os.environ, "KINFLUX_SITE": "my site"})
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
                              site="MOST_REQUEUES=1")}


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
