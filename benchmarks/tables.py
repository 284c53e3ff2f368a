"""A large table against a formula, beside `csv` and `Fraction` merely evaluating that formula."""

import csv
import tempfile
from fractions import Fraction
from pathlib import Path

from timing import peak_memory, side_by_side

from crosscheck import check_table
from crosscheck.output import progress

FORMULA = "c*(k*(2 - k) - c^2)*(1 - k)"
COLUMNS = 100


def by_hand(c, k):
    return c * (k * (2 - k) - c**2) * (1 - k)


def write(path, cells):
    ks = [f"{(n + 1) / 200:.3f}" for n in range(COLUMNS)]
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["c/k", *ks])
        for n in range(cells // COLUMNS):
            c = f"{(n + 1) / 10_000:.4f}"
            writer.writerow([c, *(f"{by_hand(float(c), float(k)):.6f}" for k in ks)])
    return path


def baseline(path):
    with path.open(newline="") as stream:
        header, *rows = csv.reader(stream)
    ks = [Fraction(k) for k in header[1:]]
    for row in rows:
        c = Fraction(row[0])
        for k, text in zip(ks, row[1:], strict=True):
            by_hand(c, k), Fraction(text)


def ours(path):
    assert check_table(path, rows="c", columns="k", formula=FORMULA).counts["wrong"] == 0


if __name__ == "__main__":
    progress.QUIET_SECONDS = 1000
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write(Path(folder, f"{n}.csv"), n) for n in (10_000, 100_000))
        jobs = {"small": lambda _: ours(small), "large": lambda _: ours(large)}
        times = side_by_side(jobs | {"baseline": lambda _: baseline(large)}, rounds=3)
        print(f"100,000 cells: {times['large'] / times['baseline']:.1f} times the baseline")
        print(f"ten times the cells: {times['large'] / times['small']:.1f} times the time,")
        print(f"and {peak_memory(ours, large) / peak_memory(ours, small):.1f} times the memory")
