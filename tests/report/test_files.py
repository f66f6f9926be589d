"""Writing over links and protected files, on a full disk, and with other libraries."""

import errno
import io
import os
import subprocess
import sys
import time
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from conftest import EXAMPLES

import coale_trussell as ct
from coale_trussell.messages import progress

BOOTH = EXAMPLES / "booth-standard.csv"
SCHEDULE = "schedule", 13.5, 0.5, 1.0


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_output_keeps_a_link_and_the_permissions(cli, tmp_path, suffix):
    target, link = tmp_path / f"private.{suffix}", tmp_path / f"latest.{suffix}"
    target.write_text("before")
    target.chmod(0o640)
    permissions = target.stat().st_mode
    with suppress(OSError):
        link.symlink_to(target.name)
    if not link.is_symlink():
        pytest.skip("the system does not allow symbolic links")
    assert cli(*SCHEDULE, "--output", link).status == 0
    assert link.is_symlink()
    assert target.read_bytes() != b"before"
    assert target.stat().st_mode == permissions
    assert sorted(tmp_path.iterdir()) == [link, target]


@pytest.mark.parametrize("room", [1_000, 6_000])
def test_a_full_disk_gives_one_line_and_keeps_the_old_workbook(tmp_path, room):
    """A limit on the size of files fails each write as a full disk does."""
    pytest.importorskip("resource", reason="the system cannot limit the size of a file")
    ct.schedule(13.5, 0.5, 1.0)  # so that the kernel is in the cache
    path = tmp_path / "results.xlsx"
    path.write_text("before")
    program = (
        "import resource, sys; from coale_trussell.cli.main import main; "
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room})); sys.exit(main())"
    )
    command = [sys.executable, "-B", "-c", program, *map(str, SCHEDULE), "--output", path]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 2
    assert run.stderr == f"error: cannot write {path}: {os.strerror(errno.EFBIG)}\n"
    assert path.read_text() == "before"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("damage", ["cut short", "changed inside"])
@pytest.mark.parametrize("suffix", ["zip", "xlsx"])
def test_a_damaged_zip_gives_one_line(cli, tmp_path, suffix, damage):
    path = tmp_path / f"rates.{suffix}"
    if suffix == "xlsx":
        assert cli("read", BOOTH, "--output", path).status == 0
    else:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(EXAMPLES / "sweden-cohort-rates.csv", "rates.csv")
    content = bytearray(path.read_bytes())
    if damage == "cut short":
        del content[len(content) // 2 :]
    else:
        with zipfile.ZipFile(path) as archive:
            (member,) = (
                x for x in archive.infolist() if x.filename.endswith((".csv", "sheet1.xml"))
            )
        start = member.header_offset + 90
        content[start : start + 20] = b"\xff" * 20
    path.write_bytes(content)
    assert cli("read", path).refused(path.name)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("arguments", "unit"),
    [
        (("sampling", BOOTH, "--tfr", 5, "--women", 50, "--model", "hadwiger"), "fits"),
        (("history", EXAMPLES / "bangladesh-history.csv"), "surveys"),
        (("read", BOOTH, "--output", "rates.xlsx"), "rows of sheet"),
    ],
)
def test_long_work_shows_a_progress_bar_on_a_terminal(cli, tmp_path, monkeypatch, arguments, unit):
    terminal = Terminal()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(sys, "stderr", terminal)
    assert cli(*arguments).status == 0
    assert f" {unit}" in "".join(x for x in terminal.getvalue().split("\r") if "/s]" in x)


@pytest.mark.skipif(os.name == "nt", reason="the system ends a process without telling it")
def test_a_run_that_is_terminated_leaves_no_unfinished_file(tmp_path):
    command = [sys.executable, "-m", "coale_trussell", "schedule", "-", "--output", "rates.csv"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=tmp_path) as run:
        while not any(tmp_path.iterdir()) and run.poll() is None:
            time.sleep(0.05)
        run.terminate()
        run.wait()
    assert run.returncode == 143
    assert list(tmp_path.iterdir()) == []


def test_a_run_without_results_keeps_the_old_json(cli, tmp_path):
    old = tmp_path / "old.json"
    old.write_text('[{"tfr": 2}]')
    run = cli("lookup", "-", "--output", old, stdin="mean,sd,r1\n70,5,0.1\n80,5,0.1\n")
    assert (run.status, old.read_text()) == (1, '[{"tfr": 2}]')
    assert "was not written" in run.err


def test_the_file_on_standard_input_is_not_written_over(tmp_path):
    path = tmp_path / "in.csv"
    path.write_bytes(BOOTH.read_bytes())
    with open(path) as stdin:
        command = [sys.executable, "-m", "coale_trussell", "read", "-", "--output", path]
        run = subprocess.run(command, stdin=stdin, capture_output=True, text=True)
    assert (run.returncode, path.read_bytes()) == (2, BOOTH.read_bytes())
    assert "it is the input" in run.stderr


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ((*SCHEDULE, "--output"), "kept.csv"),
        ((*SCHEDULE, "--output"), "kept.xlsx"),
        ((*SCHEDULE, "--plot"), "kept.png"),
        (("tables", "--mean", 27, 27, 1, "--out"), "appendix_b.txt"),
    ],
)
def test_a_read_only_file_is_not_replaced(cli, tmp_path, words, name):
    path = tmp_path / name
    path.write_text("before")
    path.chmod(0o444)
    assert cli(*words, tmp_path if words[0] == "tables" else path).refused(name, "read-only")
    assert path.read_text() == "before"
    assert list(tmp_path.iterdir()) == [path]


def test_text_that_looks_like_a_workbooks_own_markup_stays_text(cli, tmp_path):
    names = ["<r><t>rich</t></r>", "=1+1", "http://example.org", "007"]
    text = "name,a0,k,m\n" + "".join(f"{name},13,0.5,1\n" for name in names)
    assert cli("schedule", "-", "--output", tmp_path / "out.xlsx", stdin=text).status == 0
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx")["schedules"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
