"""Numerov's scheme for y″ = −M/EI on a uniform simple span."""

import exact
from approx import OutOfScope


def numerov(beam, n):
    held = sorted((s.at, s.type in ("pin", "roller"), *s[2:]) for s in beam.supports)
    if held != [(x, True, 0, 0, 0, 0) for x in (0, beam.length)] or len(beam.segments) > 1:
        raise OutOfScope("it needs a uniform simple span", "Choose another method")
    h, moment = beam.length / n, exact.solve(beam).moment  # here M is plain statics
    curvature = [moment(i * h) / beam.segments[0].EI for i in range(n + 1)]
    y = [0, 0]
    for i in range(1, n):
        mean = (curvature[i - 1] + 10 * curvature[i] + curvature[i + 1]) / 12
        y.append(2 * y[i] - y[i - 1] - h**2 * mean)
    return [y[i] - y[n] * i / n for i in range(n + 1)]  # tilt it onto the far support
