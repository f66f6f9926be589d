import runpy
import subprocess
import sys

import numpy as np
import pytest
from conftest import TOP, published


@pytest.mark.slow
def test_the_figure_is_drawn(tmp_path):
    command = [sys.executable, TOP / "scripts/shapes.py", tmp_path / "shapes.png"]
    assert b"154 cells" in subprocess.run(command, capture_output=True, check=True).stdout
    assert (tmp_path / "shapes.png").read_bytes().startswith(b"\x89PNG")


def test_schmertmanns_appendix_a():
    script = runpy.run_path(TOP / "scripts/shapes.py")
    rates, m = script["model_rates"](script["HIS_GRID"])
    peak, half = script["peak_and_half_way"](rates)
    assert (len(rates), peak.min(), peak.max()) == (3822, 19, 39)
    assert np.corrcoef(m, (peak + 50) / 2 - half)[0, 1] == pytest.approx(0.82, abs=0.005)
    ours, printed = set(script["cells"](rates)), published("shapes.csv").set_index("P").stack()
    his = {(p, int(h)) for p, h in printed[printed > 0].index}
    assert (31, 37) not in ours  # the Netherlands in 2001
    assert len(ours ^ his) <= 6
