"""An ordinary direct-stiffness solver in floats, with bugs to switch on one at a time.

It shares no code with the project. `python tests/float_solver.py [BUG]` speaks JSON Lines.
"""

import json
import sys
from bisect import bisect_left, bisect_right
from copy import deepcopy
from functools import partial
from itertools import pairwise
from math import inf, nan, sqrt

import numpy as np

BUGS = {
    "load-on-hinge-twice": "A force on a hinge is applied to both sides of it.",
    "load-on-support-lost": "A force on a support is missing from its reaction.",
    "loads-overwrite": "Of two forces at one point, only the last counts.",
    "couple-at-far-end": "A couple at the far end is dropped.",
    "couple-on-step": "A couple on a step is applied to both segments.",
    "hinge-on-step": "A hinge on a step gives the next segment the EI of the one before.",
    "hinge-on-support": "A hinge on a support is ignored.",
    "load-edge-on-node": "A distributed load that ends on a support runs into the next element.",
    "unsorted-supports": "Supports' positions are sorted, but their types are not.",
    "unsorted-segments": "Stiffnesses are laid from left to right in the order given.",
    "unsorted-hinges": "A hinge listed after one further right is skipped.",
    "reactions-sorted": "Reactions come back from left to right.",
    "upward-load": "An upward force acts downward.",
    "negative-settlement": "An upward settlement is ignored.",
    "ramp-changes-sign": "A ramp that changes sign is cut off at zero.",
    "falling-ramp": "A falling ramp is turned round.",
    "ramp-over-node": "A ramp starts afresh in each element.",
    "kr-on-pin": "A rotational spring on a pin is ignored.",
    "k-on-guided": "A spring on a guided support is ignored.",
    "spring-base-settlement": "The settlement of a spring's base is ignored.",
    "rotation-on-kr": "The base of a rotational spring turns the wrong way.",
    "rotation-on-guided": "The imposed rotation of a guided support is ignored.",
    "interior-fixed": "A fixed support away from the ends acts as a pin.",
    "spring-reaction": "A spring's reaction leaves out the movement of its base.",
    "third-segment": "The third segment takes the EI of the second.",
    "second-hinge": "Only the leftmost hinge is released.",
    "left-overhang": "Forces on a left overhang are dropped.",
    "overlapping-loads": "A distributed load that overlaps an earlier one is dropped.",
    "left-limit": "Values at a jump are taken from its left.",
    "small-error": "Distributed loads are too large by one part in 10,000.",
    "float32": "The equations are stored and solved in single precision.",
    "position-rounding": "Point loads' positions are rounded to two decimals.",
    "integer-truncation": "Point loads' positions are truncated to integers.",
    "crash": "Raises when the supports leave nothing to solve for.",
    "nan": "Gives NaN for the deflection under a couple.",
    "accepts-mechanism": "Judges stability by counting restraints, so misses a local mechanism.",
    "refuses-stable": "Calls a beam that stands on springs alone unstable.",
}

# Three points integrate a linear load times a cubic exactly.
GAUSS = ((0.5 - sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + sqrt(0.15), 5 / 18))
# For deflection, then rotation: the types that hold it, its spring, and its imposed movement.
RESTRAINTS = (
    (("pin", "roller", "fixed"), "k", "settlement"),
    (("fixed", "guided"), "kr", "rotation"),
)


def read_structure(beam, bug):
    supports, hinges = beam["supports"], beam["hinges"]
    given = [s["EI"] for s in beam["segments"]]
    segments = beam["segments"] = sorted(beam["segments"], key=lambda s: s["from"])
    places = sorted(s["at"] for s in supports)
    for i, segment in enumerate(segments):
        if bug == "unsorted-segments":
            segment["EI"] = given[i]
        if bug == "third-segment" and i == 2:
            segment["EI"] = segments[1]["EI"]
        if bug == "hinge-on-step" and segment["from"] in hinges:
            segment["EI"] = segments[i - 1]["EI"]
    if bug == "hinge-on-support":
        hinges = [x for x in hinges if x not in places]
    if bug == "unsorted-hinges":
        hinges = [x for i, x in enumerate(hinges) if x == max(hinges[: i + 1])]
    beam["hinges"] = sorted(hinges)[: 1 if bug == "second-hinge" else None]
    for support, place in zip(supports, places, strict=True):
        match bug, support["type"]:
            case "unsorted-supports", _:
                support["at"] = place
            case "negative-settlement", _ if support.get("settlement", 0) < 0:
                del support["settlement"]
            case "kr-on-pin", "pin":
                support.pop("kr", None)
            case "k-on-guided", "guided":
                support.pop("k", None)
            case "spring-base-settlement", "spring":
                support.pop("settlement", None)
            case "rotation-on-kr", _ if "kr" in support:
                support["rotation"] = -support.get("rotation", 0)
            case "rotation-on-guided", "guided":
                support.pop("rotation", None)
            case "interior-fixed", "fixed" if 0 < support["at"] < beam["length"]:
                support["type"] = "pin"


def read_loads(beam, nodes, bug):
    places = [s["at"] for s in beam["supports"]]
    steps = [s["from"] for s in beam["segments"][1:]]
    loads = []
    for load in beam["loads"]:
        alike = [other for other in loads if other["type"] == load["type"]]
        match bug, load["type"]:
            case "load-on-hinge-twice", "point" if load["at"] in beam["hinges"]:
                load["value"] *= 2
            case "couple-on-step", "couple" if load["at"] in steps:
                load["value"] *= 2
            case "loads-overwrite", "point":
                loads = [old for old in loads if old not in alike or old["at"] != load["at"]]
            case "couple-at-far-end", "couple" if load["at"] == beam["length"]:
                continue
            case "left-overhang", "point" if load["at"] < min(places):
                continue
            case "upward-load", "point":
                load["value"] = abs(load["value"])
            case "position-rounding", "point":
                load["at"] = min(round(load["at"], 2), beam["length"])
            case "integer-truncation", "point":
                load["at"] = int(load["at"])
            case "load-edge-on-node", "distributed" if load["to"] in places:
                load["to"] = min((x for x in nodes if x > load["to"]), default=load["to"])
            case "ramp-changes-sign", "distributed" if load["start"] * load["end"] < 0:
                load["end"] = 0
            case "falling-ramp", "distributed" if load["start"] > load["end"]:
                load["start"], load["end"] = load["end"], load["start"]
            case "small-error", "distributed":
                load["start"], load["end"] = 1.0001 * load["start"], 1.0001 * load["end"]
            case "overlapping-loads", "distributed":
                if any(old["from"] < load["to"] and load["from"] < old["to"] for old in alike):
                    continue
        loads.append(load)
    return loads


def is_stable(beam, bug):
    """Whether the supports stop every motion of the beam as a chain of rigid links."""
    length, hinges = beam["length"], beam["hinges"]
    rows = []
    for support in beam["supports"]:
        x = support["at"]
        deflection = [1, x / length, *(max(x - h, 0) / length for h in hinges)]
        rotation = [0, 1, *(float(x > h) for h in hinges)]
        for row, (types, spring, _) in zip((deflection, rotation), RESTRAINTS, strict=True):
            if support["type"] in types or support.get(spring):
                rows.append(row)
    if len(rows) < 2 + len(hinges):
        return False
    if bug == "accepts-mechanism":
        return True
    if bug == "refuses-stable" and all(s["type"] == "spring" for s in beam["supports"]):
        return False
    return np.linalg.matrix_rank(np.array(rows), tol=1e-10) == 2 + len(hinges)


class Element:
    """A uniform stretch between two nodes. End forces are positive down and clockwise."""

    def __init__(self, left, right, dofs, beam, loads, bug):
        segment = next(s for s in beam["segments"] if s["from"] <= left < s["to"])
        self.left, self.dofs, self.loads, self.bug = left, dofs, loads, bug
        self.EI, self.GA = segment["EI"], segment.get("GA", beam.get("GA", inf))
        h = right - left
        phi = 12 * self.EI / (self.GA * h * h)
        near, far = (4 + phi) * h * h, (2 - phi) * h * h
        self.stiffness = (self.EI / (h**3 * (1 + phi))) * np.array(
            [
                [12, 6 * h, -12, 6 * h],
                [6 * h, near, -6 * h, far],
                [-12, -6 * h, 12, -6 * h],
                [6 * h, far, -6 * h, near],
            ]
        )
        y, psi, moment, shear = self.load_effect(right, inclusive=False)
        self.nodal_loads = self.stiffness @ [0, 0, y, psi] - [0, 0, shear, -moment]

    def effect(self, arm, force, couple):
        """Deflection, rotation, moment and shear at `arm` to the right of a force and couple."""
        y = (force * arm**3 / 6 - couple * arm**2 / 2) / self.EI - force * arm / self.GA
        psi = (force * arm**2 / 2 - couple * arm) / self.EI
        return np.array([y, psi, couple - force * arm, -force])

    def load_effect(self, x, inclusive):
        """What the loads between the left node and x add to the state at x."""
        state = np.zeros(4)
        for load in self.loads:
            if "at" in load:
                if self.left < load["at"] < x or (inclusive and self.left < load["at"] == x):
                    pair = (load["value"], 0) if load["type"] == "point" else (0, load["value"])
                    state += self.effect(x - load["at"], *pair)
                continue
            a, b = max(load["from"], self.left), min(load["to"], x)
            if a >= b:
                continue
            if load["type"] == "curvature":
                state[:2] -= load["value"] * (b - a) * np.array([x - (a + b) / 2, 1])
                continue
            rise = (load["end"] - load["start"]) / (load["to"] - load["from"])
            origin = a if self.bug == "ramp-over-node" else load["from"]
            for fraction, weight in GAUSS:
                s = a + fraction * (b - a)
                intensity = load["start"] + rise * (s - origin)
                state += self.effect(x - s, intensity * weight * (b - a), 0)
        return state

    def results(self, x, movements, inclusive):
        ends, arm = movements[self.dofs], x - self.left
        force, couple = (self.stiffness @ ends - self.nodal_loads)[:2]
        y, psi, moment, shear = self.effect(arm, force, couple) + self.load_effect(x, inclusive)
        return ends[0] + ends[1] * arm + y, ends[1] + psi + shear / self.GA, shear, moment


def displace(stiffness, forces, supports, dofs, bug):
    matrix, vector = stiffness.copy(), forces.copy()
    movements, free = np.zeros(len(forces)), np.ones(len(forces), bool)
    for support in supports:
        for dof, (types, spring, imposed) in zip(dofs[support["at"]], RESTRAINTS, strict=True):
            if support["type"] in types:
                free[dof], movements[dof] = False, support.get(imposed, 0)
            else:
                matrix[dof, dof] += support.get(spring, 0)
                vector[dof] += support.get(spring, 0) * support.get(imposed, 0)
    if bug == "crash" and not free.any():
        raise IndexError("no free degrees of freedom")
    vector, matrix = (vector - matrix @ movements)[free], matrix[np.ix_(free, free)]
    if bug == "float32":
        matrix, vector = matrix.astype(np.float32), vector.astype(np.float32)
    if bug == "accepts-mechanism" and free.any():
        movements[free] = np.linalg.lstsq(matrix, vector, rcond=1e-14)[0]
    else:
        movements[free] = np.linalg.solve(matrix, vector)
    return movements


def reactions(unbalanced, movements, supports, loads, dofs, bug):
    found = []
    for support in sorted(supports, key=lambda s: s["at"] if bug == "reactions-sorted" else 0):
        at = support["at"]
        force, couple = (
            unbalanced[dof] if support["type"] in types or spring in support else 0
            for dof, (types, spring, _) in zip(dofs[at], RESTRAINTS, strict=True)
        )
        if bug == "load-on-support-lost":
            force -= sum(p["value"] for p in loads if p["type"] == "point" and p["at"] == at)
        if bug == "spring-reaction" and "k" in support:
            force = support["k"] * movements[dofs[at][0]]
        found.append({"force": float(force), "couple": float(couple)})
    return found


def solve(beam, at, bug=None):
    if beam.get("axial") or any(part.get("foundation") for part in (beam, *beam["segments"])):
        return {"unsupported": "no foundation or axial force"}
    if any(isinstance(s["EI"], str) for s in beam["segments"]):
        return {"unsupported": "no taper"}
    beam = deepcopy(beam)
    read_structure(beam, bug)
    if not is_stable(beam, bug):
        return {"unstable": True}
    length, supports, hinges = beam["length"], beam["supports"], beam["hinges"]
    # Loads get no nodes of their own, because short elements spoil the conditioning.
    edges = [s["from"] for s in beam["segments"]]
    nodes = sorted({length, *edges, *hinges, *(s["at"] for s in supports)})
    loads = read_loads(beam, nodes, bug)
    dofs = {x: (2 * i, 2 * i + 1) for i, x in enumerate(nodes)}
    released = {x: (dofs[x][0], 2 * len(nodes) + i) for i, x in enumerate(hinges)}
    elements = [
        Element(a, b, [*released.get(a, dofs[a]), *dofs[b]], beam, loads, bug)
        for a, b in pairwise(nodes)
    ]
    size = 2 * len(nodes) + len(hinges)
    stiffness, forces = np.zeros((size, size)), np.zeros(size)
    for element in elements:
        stiffness[np.ix_(element.dofs, element.dofs)] += element.stiffness
        forces[element.dofs] += element.nodal_loads
    for load in loads:
        if load.get("at") in dofs:
            forces[dofs[load["at"]][load["type"] == "couple"]] += load["value"]
    movements = displace(stiffness, forces, supports, dofs, bug)

    reply = {"deflection": [], "slope": [], "shear": [], "moment": []}
    for x in at:
        from_right = x == 0 or (x < length and bug != "left-limit")
        element = elements[(bisect_right if from_right else bisect_left)(nodes, x) - 1]
        for name, value in zip(reply, element.results(x, movements, from_right), strict=True):
            reply[name].append(float(value))
        if bug == "nan" and any(p["type"] == "couple" and p["at"] == x for p in loads):
            reply["deflection"][-1] = nan
    unbalanced = forces - stiffness @ movements
    return reply | {"reactions": reactions(unbalanced, movements, supports, loads, dofs, bug)}


def solver(bug=None):
    """A function from a request's `beam` and `at` to a reply, with one of BUGS or none."""
    if bug is not None and bug not in BUGS:
        raise ValueError(f"unknown bug {bug!r}; choose from {', '.join(BUGS)}")
    return partial(solve, bug=bug)


sound = solver()

if __name__ == "__main__":
    answer = solver(*sys.argv[1:2])
    for line in sys.stdin:
        request = json.loads(line)
        print(
            json.dumps({"id": request["id"]} | answer(request["beam"], request["at"])), flush=True
        )
