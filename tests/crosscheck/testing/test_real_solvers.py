"""The real solvers pass where they are sound, and each published defect is theirs."""

from importlib import metadata

import pytest

from crosscheck import check_solver
from crosscheck.output.terminal import to_text
from crosscheck.testing.survey import defects, survey

MODULES = {"pynite": "Pynite", "opensees": "openseespy.opensees"}
SOUND = {
    "sympy": "overhangs,continuous,hinges,couples,ramps",
    "pycba": None,
    "anastruct": "steps,overhangs,continuous,springs,couples,ramps",
    "pynite": "steps,overhangs,continuous,hinges,springs,settlement,couples",
    "opensees": "steps,overhangs,continuous,hinges,springs,settlement,couples,ramps",
}
# A later release may have mended a defect, which is no fault of ours.
VERSIONS = {
    "sympy": ("sympy", "1.14.0"),
    "pycba": ("pycba", "1.0.2"),
    "anastruct": ("anastruct", "1.7.0"),
    "pynite": ("PyNiteFEA", "3.2.0"),
}


@pytest.mark.parametrize("name", SOUND)
def test_adapter(name):
    pytest.importorskip(MODULES.get(name, name))
    result = check_solver(name, features=SOUND[name], examples=20, timeout=60, out=None)
    assert result.failures == [] and result.checked == 20


# Whether a mechanism slips through depends on rounding, and so on the machine.
@pytest.mark.parametrize(
    "defect", [d for d in defects() if "accepts-mechanism" not in d.name], ids=lambda d: d.name
)
def test_a_defect_shows_without_us(defect):
    pytest.importorskip(MODULES.get(defect.solver, defect.solver))
    distribution, version = VERSIONS[defect.solver]
    if metadata.version(distribution) != version:
        pytest.skip("found in another version")
    assert "crosscheck" not in defect.snippet and defect.reproduce()[0]


def test_the_report():
    pytest.importorskip("Pynite")
    _, blocks, data = survey(10, 0, 15, ["pynite"])
    assert data["solvers"][0]["version"] == metadata.version("PyNiteFEA")
    assert "Digits of agreement" in to_text(blocks)
