"""R files, as R itself writes them, and Parquet files."""

import bz2
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from conftest import needs_pyarrow, needs_r, populations

from coale_trussell.reading.sources import files

RATES = np.array([0.0215, 0.0702, 0.1013, 0.0928, 0.0481, 0.0102, 0.0006])
AGES = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
BOTH = {"Côte": RATES, "서울": 2 * RATES}
FRAME = pd.DataFrame(
    [(place, age, x) for place, xs in BOTH.items() for age, x in zip(AGES, xs, strict=True)],
    columns=["place", "age", "asfr"],
)
FORMS = ["gzip", "bzip2", "xz", "ascii", "plain"]
SCRIPT = r"""
x <- c(.0215, .0702, .1013, .0928, .0481, .0102, .0006)
ages <- paste0(seq(15, 45, 5), "-", seq(19, 49, 5))
places <- c("C\u00f4te", "\uc11c\uc6b8")
d <- data.frame(place = factor(rep(places, each = 7), rev(places)), age = ages, asfr = c(x, 2 * x))
for (how in c("gzip", "bzip2", "xz")) saveRDS(d, paste0(how, ".rds"), compress = how)
saveRDS(d, "ascii.rds", ascii = TRUE)
saveRDS(d, "plain.rds", version = 2, compress = FALSE)
saveRDS(rbind(d, d)[15:28, ], "subset.rds")
saveRDS(list(first = d), "list.rds")
saveRDS(xtabs(asfr ~ age + place, d)[, places], "matrix.rds")
saveRDS(as.data.frame(matrix(d$asfr, 2, byrow = TRUE, dimnames = list(places, ages))), "wide.rds")
coded <- structure(d, class = c("tbl_df", "tbl", "data.frame"))
coded$age <- structure(rep(1:7, 2), labels = setNames(1:7, ages), class = "haven_labelled")
saveRDS(coded, "labelled.rds")
long <- function(n) {
  bits <- writeBin(c(rbind(as.integer(round(n)), 0L)), raw(), endian = "little")
  structure(readBin(bits, "double", length(n), endian = "little"), class = "integer64")
}
counts <- d[1:2]
counts$births <- long(1e4 * d$asfr)
counts$women <- 1e4
saveRDS(counts, "long-integers.rds")
notes <- data.frame(text = "none"); f <- function(x) x; model <- lm(asfr ~ age, d[-1, ])
later <- transform(d, asfr = asfr / 2)
save(notes, f, model, d, later, file = "workspace.RData")

saveRDS(data.frame(age = 49:15, asfr = (1:35) / 1000), "descending.rds")
saveRDS(data.frame(asfr = (35:1) / 1000, row.names = 15:49), "ages-as-names.rds")
saveRDS(data.frame(date = as.Date("2008-06-08"), age = ages, asfr = x), "date.rds")
saveRDS(data.frame(place = "C\xf4te", age = ages, asfr = x), "latin.rds", version = 2)
saveRDS(x, "vector.rds")
saveRDS(setNames(x, ages), "named.rds")
saveRDS(tapply(x, ages, sum), "array.rds")
saveRDS(xtabs(x ~ ages), "table.rds")
saveRDS(cbind(age = ages, asfr = x), "text.rds")
saveRDS(data.frame(place = addNA(factor("A")), age = ages, asfr = x), "addNA.rds")
deaths <- data.frame(age = ages, value = (3:9) / 1000)
saveRDS(list(deaths = deaths, asfr = data.frame(age = ages, value = x)), "by-name.rds")
saveRDS(list(start = c(a = 1, b = 2), y = setNames(x, ages)), "by-content.rds")
by_year <- function(figures) list(female = matrix(figures, 7, 1, dimnames = list(ages, 1990)))
kept <- list(year = 1990, pop = by_year(5e4), rate = by_year(1000 * x), type = "fertility")
au <- structure(kept, class = "demogdata"); save(au, file = "demography.rda")
births <- setNames(round(3000 * x), ages); save(births, file = "births.rda")
all_ages <- c(rep(0, 15), rep(x, each = 5), rep(0, 20))
saveRDS(matrix(all_ages, dimnames = list(NULL, 1990)), "no-ages.rds")
saveRDS(matrix(all_ages, dimnames = list(0:69, 1990)), "from-birth.rds")
fit <- glm(round(1e4 * x) ~ ages, family = poisson); save(d, fit, file = "glm.RData")
saveRDS(1:2e9, "sequence.rds")
saveRDS(data.frame(age = ages, asfr = x, asfr = 2 * x, check.names = FALSE), "twice.rds")
saveRDS(aggregate(asfr ~ age, d, range), "nested.rds")
"""


@pytest.fixture(scope="module")
def from_r(tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    (folder / "make.R").write_text(SCRIPT)
    subprocess.run(["Rscript", "make.R"], cwd=folder, check=True)
    return folder


def has_both_places(path, **options):
    found = {next(iter(x.ids.values())): x.values for x in populations(path, **options)}
    return list(found) == list(BOTH) and np.allclose([*found.values()], [*BOTH.values()], 1e-12, 0)


@needs_r
@pytest.mark.parametrize(
    "name", [*FORMS, "subset", "list", "matrix", "wide", "labelled", "long-integers"]
)
def test_a_table_as_r_saves_it(from_r, name):
    assert has_both_places(from_r / f"{name}.rds")


@needs_r
@pytest.mark.parametrize(
    "name", ["named", "array", "table", "text", "addNA", "by-name", "by-content", "demography"]
)
def test_vectors_and_tables_inside_lists(from_r, name):
    (found,) = populations(next(from_r.glob(f"{name}.rd?")))
    assert (found.labels, found.values) == (AGES, pytest.approx(RATES))


@needs_r
def test_a_part_of_a_name_chooses_a_table(cli, from_r):
    path = from_r / "demography.rda"
    for sheet in "rate", "rate$female", "au$rate$female":
        assert populations(path, sheet=sheet)[0].values == pytest.approx(RATES)
    assert cli("read", path, "--sheet", "female").refused("'au$pop$female' or 'au$rate$female'")
    assert cli("read", from_r / "by-name.rds", "--sheet", "deaths").refused("never fall")
    assert cli("lookup", from_r / "by-name.rds").status == 0


@needs_r
def test_the_name_of_a_vector_says_what_it_holds(cli, from_r):
    assert cli("read", from_r / "births.rda").refused("births but no exposure")
    (found,) = populations(from_r / "births.rda", exposure_file={"age": AGES, "women": 3000})
    assert found.values == pytest.approx(RATES, abs=2e-4)


@needs_r
def test_a_matrix_without_ages_gets_a_warning(cli, from_r):
    assert "may only count the rows" in cli("read", from_r / "no-ages.rds").err
    assert "warning" not in cli("read", from_r / "from-birth.rds").err


@needs_r
def test_a_workspace_that_the_library_cannot_open_is_read_or_gets_our_own_advice(cli, from_r):
    run = cli("read", from_r / "glm.RData")
    assert run.refused("In R, save the one table") if run.status else "0.0215" in run.out
    assert "RObjectType" not in run.err


@needs_r
def test_a_workspace_is_read_as_a_workbook_is(cli, from_r):
    path = from_r / "workspace.RData"
    assert has_both_places(path)
    assert "read data frame 'd' of 'notes', 'd', 'later'" in cli("read", path).err
    for sheet in "later", 2:
        assert populations(path, sheet=sheet)[1].values == pytest.approx(RATES)
    assert cli("read", path, "--sheet", "model").refused("no data frame 'model'")
    assert cli("read", path, "--range", "A1:C8").refused("takes no --range")


@needs_r
def test_sequences_row_names_dates_and_encodings(cli, from_r):
    for name in "descending.rds", "ages-as-names.rds":
        assert populations(from_r / name)[0].values == pytest.approx(np.arange(35, 0, -1) / 1000)
    assert populations(from_r / "date.rds")[0].ids == {"date": "2008-06-08"}
    assert populations(from_r / "latin.rds", encoding="cp1252")[0].ids == {"place": "Côte"}


@needs_r
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("vector", "give the figures their ages"),
        ("sequence", "limit of 1 GB"),
        ("twice", "two columns are named 'asfr'"),
        ("nested", "'asfr' is itself a table"),
    ],
)
def test_what_is_no_table_gets_one_line(cli, from_r, name, cause):
    assert cli("read", from_r / f"{name}.rds").refused(f"{name}.rds", cause)


@needs_r
@pytest.mark.parametrize("name", FORMS)
def test_an_r_file_that_is_cut_short_is_refused(cli, from_r, name):
    content = (from_r / f"{name}.rds").read_bytes()
    for size in range(40, len(content) - 8, 23):
        assert cli("read", "-", stdin=content[:size]).refused("not a readable"), size


@needs_pyarrow
@pytest.mark.parametrize(
    "frame",
    [FRAME, FRAME.astype({"place": "category", "asfr": "float32"}), FRAME.set_index("place")],
)
def test_parquet(tmp_path, frame):
    frame.to_parquet(tmp_path / "rates.parquet")
    assert has_both_places(tmp_path / "rates.parquet")


@needs_pyarrow
def test_parquet_whose_text_is_not_a_dictionary(tmp_path):
    encodings = dict.fromkeys(["place", "age"], "DELTA_LENGTH_BYTE_ARRAY")
    FRAME.to_parquet(tmp_path / "rates.parquet", use_dictionary=False, column_encoding=encodings)
    assert has_both_places(tmp_path / "rates.parquet")


@needs_pyarrow
def test_damaged_parquet_and_text_that_begins_like_it(cli):
    assert cli("read", "-", stdin=FRAME.to_parquet()[:-20]).refused("not a readable Parquet")
    assert cli("read", "-", stdin=FRAME.rename(columns={"place": "PAR1"}).to_csv(index=False)).out


@needs_pyarrow
def test_the_limit_holds_for_what_is_unpacked(cli, monkeypatch):
    monkeypatch.setattr(files, "SIZE_LIMIT", 100_000)
    for packed in pd.DataFrame({"x": [0] * 20_000}).to_parquet(), bz2.compress(b"1,2\n" * 30_000):
        assert cli("read", "-", stdin=packed).refused("larger, unpacked, than the limit")


@pytest.mark.parametrize(("module", "content"), [("r_data", b"RDX3\n"), ("parquet", b"PAR1\x15")])
def test_without_the_libraries_the_message_says_how_to_get_them(cli, monkeypatch, module, content):
    monkeypatch.setitem(sys.modules, f"coale_trussell.reading.sources.{module}", None)
    assert cli("read", "-", stdin=content).refused('pip install ".[formats]"')
