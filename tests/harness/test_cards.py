"""The page, against compiled FORTRAN."""

import hashlib
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import TOP, needs_gfortran, outside

from coale_trussell.harness.format_1974.cards import punch, values_of
from coale_trussell.harness.format_1974.output import PAGE_SIZE, pages
from coale_trussell.harness.fortran import decks, runner
from coale_trussell.harness.fortran.recording import Recording

OWN = TOP / "legacy/schedule.f"
GOOD = "      13.5       0.5       1.0\n"


@pytest.fixture(scope="module")
def program():
    with runner.built(OWN) as path:
        yield path


@needs_gfortran
def test_the_legacy_program_prints_the_listings_bytes(program):
    """Also where both print NaN: k of zero, and a0 near and past 20."""
    sweep = np.random.default_rng(7).uniform((8, -0.1, -3), (22, 4, 9), (5000, 3))
    others = [*map(punch, *sweep.T), "13.5,0.,1.", "13.5,.5,-40.", "13.5,2000.,1000."]
    with runner.built(outside("appendix-a/listing.f")) as listing:
        for cards in (decks.recorded_cards(), others):
            assert runner.run(program, cards) == runner.run(listing, cards)


def test_the_recording_is_of_the_listing():
    listing = outside("appendix-a/listing.f").read_bytes()
    assert hashlib.sha256(listing).hexdigest() == Recording.load().listing


@needs_gfortran
def test_cards_are_read_by_fortrans_rules(cli):
    rng = np.random.default_rng(3)
    forms = ("{:10.4f}", "{:<10.2f}", "{:.3f},", "{:10.3E}", "{:+10.1f}")
    values = rng.uniform((8.1, 0.1, -20), (19.5, 30, 30), (500, 3))
    cards = ["".join(rng.choice(forms).format(x) for x in row) for row in values]
    cards += [f"13.5      .5        {m}" for m in ("-", ".", "1q0", "e2", "1.e 1", "-.", "25-1")]
    cards += ["13.5,.5,,9", "135000,.5", "13.5      .5        1000."]
    run = cli("cards", stdin="\n".join(cards))
    assert run.status == 0
    assert run.out.encode() == pages(values_of(cards))
    with runner.built(OWN, portable=True) as program:
        assert runner.run(program, cards).text == pages(values_of(cards, portable=True))


@needs_gfortran
@pytest.mark.skipif(os.name != "posix", reason="the system has no POSIX shell")
def test_the_build_script_builds_any_source_with_the_same_flags(tmp_path):
    source = tmp_path / "my copy.txt"
    source.write_text("      PRINT *, 'BUILT'\n      END\n")
    subprocess.run([TOP / "legacy/build", source], cwd=tmp_path, check=True)
    assert runner.run(tmp_path / "build/my copy", []).text.strip() == b"BUILT"
    assert " ".join(runner.FLAGS) in (TOP / "legacy/build").read_text()


@pytest.mark.parametrize(
    ("card", "message"),
    [
        ("13.5 0.5 1.0", "not a number in format F10.4"),
        ("        13       0.5", "four implied decimals"),
        ("13.5", "k = 0"),
        ("19.99     .5        1.", "prints NaN"),
        ("13.5      .5        nan", "m is 'nan'"),
    ],
)
def test_a_bad_card_is_named_by_line_after_the_pages_before_it(cli, card, message):
    run = cli("cards", stdin=GOOD * 2 + card + "\n" + GOOD)
    assert (run.status, run.out.count("MEAN")) == (2, 2)
    assert "line 3" in run.err
    assert message in run.err


def test_decks_saved_on_windows(cli):
    deck = (GOOD + "\n" + GOOD + "\n").replace("\n", "\r\n").encode("utf-16")
    run = cli("cards", stdin=deck)
    assert (run.status, run.out.count("1 MEAN      27.1068\n")) == (0, 2)


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_the_end_of_a_line_is_no_part_of_the_last_field(cli, ending):
    run = cli("cards", stdin=f"      13.5       0.5{ending}13.5,0.5,1.0{ending}")
    assert re.findall(r"(?m)^ +M +(\S+)$", run.out) == ["0.0000", "1.0000"]


def test_a_whole_number_for_m_gets_a_warning(cli):
    assert "m = 0.0001" in cli("cards", stdin="13.5,0.5,1\n").err


def test_each_card_is_answered_while_the_input_stays_open():
    command = [sys.executable, "-m", "coale_trussell", "cards"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **pipes) as process, ThreadPoolExecutor() as pool:
        try:
            for _ in range(2):
                process.stdin.write(GOOD.encode())
                process.stdin.flush()
                page = pool.submit(process.stdout.read, PAGE_SIZE).result(timeout=120)
                assert page.startswith(b"1 MEAN      27.1068")
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("card", "read"),
    [
        ("17.2340492670,0.2,3.4603739810", "a0 = 17.23405, k = 0.067, m = 0.2"),
        ("13.5,0.50000000,1.0", "k = 0.5, m = 0:"),
        ("13.5,0.5,1.23456e-12", "m = 0.123456"),
        ("13.5,0.5,        1.25", "m = 1:"),
        ("17.23404926   0.2     3.46", "k = 60.2"),
        ("13.5      0.5                 1.0", "m = 0:"),
        ("13.5,125,1.0", "k = 0.0125"),
    ],
)
def test_a_card_that_is_misread_is_printed_with_a_warning_of_what_was_read(cli, card, read):
    run = cli("cards", stdin=f"{GOOD}{card}\n")
    assert run.status == 0
    assert run.out.encode() == pages(values_of([GOOD, card]))
    assert "line 2: the card is read as" in run.err
    assert read in run.err


def test_later_misread_cards_are_counted(cli):
    run = cli("cards", stdin="13.5,0.50000000,1.0\n" * 9)
    assert run.err.count("warning:") == 2
    assert "9 cards in all are not read as they were typed (see also line 2, 3, 4, ...)" in run.err


def test_sound_cards_get_no_warning(cli):
    more = ["13.5,0.5,3.4603739810", "13.5, 0.5, 1.0,Peru", punch(13.5, 100, -29.5)]
    run = cli("cards", stdin="\n".join([*decks.edge_cards(), *decks.extreme_cards(1), *more]))
    assert run.status == 0
    assert "warning" not in run.err
