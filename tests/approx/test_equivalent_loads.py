from hypothesis import given

import exact
from approx import METHODS
from crosscheck.strategies import simple_spans
from tests.beams import ROOT

run = METHODS["equivalent-loads"]


@given(simple_spans())
def test_both_steps_are_exact_at_their_nodes_and_the_peak_is_close(beam):
    estimate, true = run(beam), exact.solve(beam).deflection
    for step in estimate.steps()[:2]:
        assert [y for _, _, y in step.rows] == [true.at(x).rational for x, _, _ in step.rows]
    assert abs(float(estimate.peak.value / true.peak.value) - 1) < 0.005


def test_a_taper_and_a_settlement():
    koo = exact.load(ROOT / "examples/koo.toml").to_mapping()
    supports = [{"at": 0, "type": "pin", "settlement": "0.01"}, {"at": 24, "type": "roller"}]
    beam = koo | {"segments": [], "EI": "3000 * (24 + x)", "supports": supports}
    assert run(beam).at(12).decimal(25) == (exact.solve(beam).deflection.at(12).decimal(25))
