"""Tables of women by parity or marital status, in rarer forms, with answers worked out by hand."""

import io

import pytest
from limits import as_text

import coale_trussell as ct

NONE, ONE, TWO = [800, 300, 100], [160, 400, 200], [40, 300, 700]
WOMEN, CHILDREN = [1000] * 3, [240, 1000, 1600]
SINGLE = [850, 450, 200, 100, 70, 50, 40]
FORMERLY = [5, 20, 40, 60, 90, 120, 160]
MARRIED = [1000 - one - other for one, other in zip(SINGLE, FORMERLY, strict=True)]
NOT_MARRIED = [1000 - wives for wives in MARRIED]


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("Women,Sons ever born,Daughters ever born", [WOMEN, [125, 510, 820], [115, 490, 780]]),
        ("0,1+,1,2", [NONE, [200, 700, 900], ONE, TWO]),
        ("Women with parity stated,0,1,2", [WOMEN, NONE, ONE, TWO]),
        ("Kokku,0,1,2", [WOMEN, NONE, ONE, TWO]),
        ("Total,Women,0,1,2", [WOMEN, WOMEN, NONE, ONE, TWO]),
        ("Children ever born,0,1,2", [WOMEN, NONE, ONE, TWO]),
        ("Children ever born,0,1,2", [CHILDREN, NONE, ONE, TWO]),
    ],
)
def test_each_form_of_a_table_gives_the_same_parities(heading, columns):
    result = ct.mean_parities(io.StringIO(as_text(heading, *columns)))
    assert result.table["parity"].tolist() == pytest.approx([0.24, 1, 1.6])


@pytest.mark.parametrize(
    ("heading", "columns", "cause"),
    [
        ("Women,Sons ever born", [WOMEN, CHILDREN], "one sex only"),
        ("0,1+,1,2", [NONE, [250, 700, 900], ONE, TWO], "not their sum"),
        ("Women with parity stated,0,1,2", [[1100] * 3, NONE, ONE, TWO], "given as stated"),
        ("Total,0,1,2", [[1100] * 3, NONE, ONE, TWO], "1,100|1100"),
    ],
)
def test_sums_that_do_not_hold_are_refused(heading, columns, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.mean_parities(io.StringIO(as_text(heading, *columns)))


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("Total,Never married,Married,Not married", [[1000] * 7, SINGLE, MARRIED, NOT_MARRIED]),
        ("Total,Married,Not married,Widowed", [[1000] * 7, MARRIED, NOT_MARRIED, FORMERLY]),
        ("Total,Married,Unmarried,Widowed", [[1000] * 7, MARRIED, SINGLE, FORMERLY]),
    ],
)
def test_the_sums_show_who_is_among_the_unmarried(heading, columns):
    hajnal = (15 + 5 * sum(SINGLE) / 1000 - 50 * 0.04) / (1 - 0.04)
    result = ct.nuptiality(io.StringIO(as_text(heading, *columns)))
    assert result.table["smam_hajnal"].item() == pytest.approx(hajnal)
