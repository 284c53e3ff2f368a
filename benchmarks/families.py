"""Each family on three spans to 30 digits, against SymPy's Beam on the plain three spans."""

from timing import side_by_side, sympy_deflections

import exact

MIDDLES = ("2", "13/2", "12")
FAMILIES = {
    "plain": {},
    "rational taper": {"EI": "1000*(1 + x/15)^3"},
    "exponential taper": {"EI": "1000*exp(x/15)"},
    "foundation": {"foundation": 50},
    "axial load": {"axial": 100},
    "foundation and axial load": {"foundation": 50, "axial": 100},
    "shear deformation": {"GA": 5000},
    "imposed curvature": {"more": [{"type": "curvature", "value": "1/500"}]},
    "smooth load": {"more": [{"type": "distributed", "value": "sin(x)*exp(-x/10)"}]},
    "symbols": {"EI": "EI", "more": [{"type": "point", "at": 7, "value": "P"}]},
    "taper on a foundation": {"EI": "1000*(1 + x/15)^3", "foundation": 50},
}


def three_spans(n, more=(), **keys):
    """The loads change with n, so that no cache helps either side."""
    return {
        "length": 15,
        "EI": 1000,
        "supports": [{"at": at, "type": "pin"} for at in (0, 4, 9, 15)],
        "loads": [
            {"type": "distributed", "from": 0, "to": 15, "value": 2 + n},
            {"type": "point", "at": 2, "value": 5 + n},
            {"type": "point", "at": 11, "value": 3 + 2 * n},
            *more,
        ],
    } | keys


def ours(keys):
    def job(n):
        deflection = exact.solve(three_spans(n, **keys)).deflection
        return [deflection.at(x).decimal(30) for x in MIDDLES]

    return job


if __name__ == "__main__":
    plain = exact.solve(three_spans(0)).deflection
    assert sympy_deflections(three_spans(0), MIDDLES) == [plain(x) for x in MIDDLES]
    jobs = {name: ours(keys) for name, keys in FAMILIES.items()}
    times = side_by_side(jobs | {"SymPy": lambda n: sympy_deflections(three_spans(n), MIDDLES)})
    for name, seconds in times.items():
        print(f"{name:28}{seconds * 1000:9.2f} ms {seconds / times['SymPy']:8.3f} of SymPy's time")
