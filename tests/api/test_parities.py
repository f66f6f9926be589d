import pytest

import coale_trussell as ct

PERU = (2.738 * 0.4514 * 0.1424, 2.738 * 0.4514, 2.738)


def test_peru_1960():
    """Against an independent computation; the paper read its a0 and k off a chart."""
    found = ct.parities(*PERU, registered_tfr=5.09)
    assert [s.a0 for s in found] == pytest.approx([13.654, 13.456, 13.268], abs=2e-3)
    assert [s.k for s in found] == pytest.approx([0.478, 0.524, 0.572], abs=1e-3)
    assert [s.tfr for s in found] == pytest.approx([6.72, 6.30, 5.95], abs=0.01)
    assert found[1].completeness == pytest.approx(80.8, abs=0.05)
    assert found[1].parities == pytest.approx(PERU)


def test_a_mean_age_solves_m(cli):
    rows = cli("parities", *PERU, "--m", "0,0.2", "--mean-age", 29.5, "--format", "csv").csv
    assert rows["m_solved"].tolist() == [False, False, True]
    assert rows["mean"][2] == pytest.approx(29.5)
    assert 0.1 < rows["m"][2] < 0.2  # the paper finds 0.2 the closest of its three


def test_refusals(cli):
    assert cli("parities", 1.2, 0.2, 2.7).refused("must rise")
    assert cli("parities", 2.6, 2.65, 2.7).refused("the nearest has PAR1")
    assert cli("parities", *PERU, "--m", "0,x").refused("'x'")
