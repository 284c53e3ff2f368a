"""A three-bay, three-storey frame: solved exactly here, and in floats by anaStruct."""

from anastruct import SystemElements
from timing import side_by_side

from exact import frames

BAYS = STOREYS = 3
EA = 5_000_000


def model(n, stretching):
    """The round's number changes the loads, so that nothing can be remembered."""
    joints = {f"{i},{j}": [6 * i, 3.5 * j] for j in range(STOREYS + 1) for i in range(BAYS + 1)}
    floors = range(1, STOREYS + 1)
    columns = [(f"{i},{j - 1}", f"{i},{j}") for j in floors for i in range(BAYS + 1)]
    beams = [(f"{i},{j}", f"{i + 1},{j}") for j in floors for i in range(BAYS)]
    return ({"EA": EA} if stretching else {}) | {
        "joints": joints,
        "members": [{"from": a, "to": b, "EI": 21_000} for a, b in columns]
        + [{"from": a, "to": b, "EI": 48_000} for a, b in beams],
        "supports": [{"at": f"{i},0", "type": "fixed"} for i in range(BAYS + 1)],
        "loads": [{"type": "point", "at": f"0,{j}", "right": 10 + n} for j in floors]
        + [{"type": "distributed", "member": beam, "down": 20 + n} for beam in beams],
    }


def ours(frame):
    """Every reaction, displacement and end force, from the mapping."""
    solution = frames.solve(frame)
    return solution.reactions, solution.displacements, solution.member_ends


def theirs(frame):
    system, joints, elements = SystemElements(), frame["joints"], {}
    for member in frame["members"]:
        ends = member["from"], member["to"]
        elements[ends] = system.add_element([joints[n] for n in ends], EA=EA, EI=member["EI"])
    for support in frame["supports"]:
        system.add_support_fixed(system.find_node_id(joints[support["at"]]))
    for load in frame["loads"]:
        if load["type"] == "point":
            system.point_load(system.find_node_id(joints[load["at"]]), Fx=load["right"])
        else:
            system.q_load(-load["down"], elements[load["member"]], direction="y")
    system.solve()
    return system.get_node_results_system(system.find_node_id([0, 0]))


def main():
    exact_up, float_up = ours(model(0, True))[0][0].up, theirs(model(0, True))["Fy"]
    assert abs(abs(float_up) / float(exact_up) - 1) < 1e-5, "the two solve different frames"
    times = side_by_side(
        {
            "exact, inextensible": lambda n: ours(model(n, False)),
            "exact, with EA": lambda n: ours(model(n, True)),
            "anaStruct": lambda n: theirs(model(n, True)),
        },
        rounds=15,
    )
    for name, seconds in times.items():
        print(f"{name:20} {seconds * 1000:6.1f} ms  {seconds / times['anaStruct']:.2f} × anaStruct")


if __name__ == "__main__":
    main()
