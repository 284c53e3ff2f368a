"""How a campaign scales: two workers against one, and memory against ten times the beams."""

import os
import subprocess
import sys
import tempfile
import time


def export(examples, jobs):
    """The seconds and the largest process's peak memory of one run, start-up included."""
    with tempfile.TemporaryDirectory() as folder:
        words = ["export", "--examples", str(examples), "--jobs", str(jobs), "--out", f"{folder}/x"]
        start = time.perf_counter()
        run = subprocess.Popen(
            [sys.executable, "-m", "crosscheck", *words], stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(run.pid, 0)
        assert status == 0
        return time.perf_counter() - start, usage.ru_maxrss


(alone, _), (paired, small), (_, large) = export(10_000, 1), export(10_000, 2), export(100_000, 2)
print(f"two workers: {alone / paired:.2f} times the speed of one")
print(f"100,000 beams: {large / small:.3f} times the memory of 10,000")
