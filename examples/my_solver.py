"""A small solver with a bug, to try `crosscheck test` on. It takes simple spans only."""


def solve(beam, at):
    length, (section, *steps) = beam["length"], beam["segments"]
    held = sorted((s["at"], s["type"] in ("pin", "roller"), len(s)) for s in beam["supports"])
    if held != [(0, True, 2), (length, True, 2)] or steps or beam["hinges"]:
        return {"unsupported": "not a uniform simple span"}
    if any(load["type"] != "point" for load in beam["loads"]):
        return {"unsupported": "not point loads"}
    forces = {load["at"]: load["value"] for load in beam["loads"]}  # the bug is on this line

    def influence(x, a):
        near, far = min(x, a), length - max(x, a)
        return near * far * (length**2 - near**2 - far**2) / (6 * length * section["EI"])

    return {"deflection": [sum(P * influence(x, a) for a, P in forces.items()) for x in at]}
