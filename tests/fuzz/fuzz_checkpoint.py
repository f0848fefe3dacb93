"""Resumes from damaged checkpoints: fuzz_checkpoint.py SECONDS [SEED]

Each must be refused with nothing changed, or give the same run as the whole checkpoint.
"""
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1] / "program"))
from support import SOURCE, Output, command, message  # noqa: E402

ODD_VALUES = [-1, 0, 2 ** 31, 2 ** 63 - 1, 0.5, np.nan, "text", np.bytes_("{a: ["), [1, 2],
              np.zeros((2, 2, 2)), h5py.Empty("f8"), np.bytes_("x" * 70000), np.zeros(0)]


def damage_bytes(path, chance):
    data = bytearray(path.read_bytes())
    for _ in range(chance.choice([1, 1, 2, 20])):
        data[chance.randrange(len(data))] = chance.choice([0, 255, chance.randrange(256)])
    path.write_bytes(data[:chance.randrange(len(data))] if chance.random() < 0.1 else data)


def damage_contents(path, chance):
    with h5py.File(path, "r+") as file:
        where = chance.choice([file, file.attrs])
        name = chance.choice(sorted(where))
        del where[name]
        if chance.random() < 0.9:
            where[name] = chance.choice(ODD_VALUES)


def resume(damage, chance):
    shutil.rmtree("out", ignore_errors=True)
    shutil.copytree(SOURCE / "tests/fixtures/format_1", "out")
    Path("out/.lock").touch()
    if damage:
        damage(Path("out/checkpoint.h5"), chance)
    before = Output("out").files()
    done = subprocess.run(command("run", "out/case.yaml", resume=True, max_steps=1000),
                          capture_output=True, text=True, errors="replace", timeout=60)
    if done.returncode == 0:
        return Output("out").frames
    assert done.returncode == 2 and message(done) and Output("out").files() == before, done.stderr
    return None


def main(seconds, seed=0):
    os.chdir(tempfile.mkdtemp())
    print("The last input stays in", Path("out").resolve())
    chance, end, results = random.Random(seed), time.monotonic() + seconds, []
    whole = resume(None, chance)
    while time.monotonic() < end:
        frames = resume(chance.choice([damage_bytes, damage_contents]), chance)
        np.testing.assert_equal(frames or whole, whole)
        results.append(frames is None)
    print(f"{len(results)} checkpoints: {sum(results)} refused, the rest resumed rightly")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
