"""Faults that are written by hand. Each must fail a check, with gfortran and without it."""

from .changes import TOP, Change

PACKAGE = "src/coale_trussell"


def _change(file: str, old: str, new: str) -> Change:
    """Change the first line that has the old text."""
    lines = (TOP / file).read_text().splitlines()
    for number, line in enumerate(lines, 1):
        if old in line:
            return Change(file, number, line.index(old), old, new)
    raise SystemExit(f"error: {file} no longer has {old!r}; bring faults.py up to date")


def _self_excusing() -> list[Change]:
    """Faults in what could have a say in its own check.

    Most move only last digits in this computer's own arithmetic, where a maths library could get
    the blame. The last three would be repeated in a table that is solved again.
    """
    last_bit, own_last_bit = " * f32(1.0000001)", " * f32(1 if portable else 1.0000001)"
    appended = [
        ("kernel_1974.py", "else f32(math.exp(x))", last_bit),
        ("kernel_1974.py", "else f32(math.exp(x))", " * f32(1.0000001 if x < -50 else 1)"),
        ("kernel_1974.py", "else base**power", last_bit),
        ("kernel_1974.py", "f32(math.exp(np.float64(x)))", last_bit),
        ("kernel_1974.py", "exp(m * V[i], portable)", own_last_bit),
        ("kernel_1974.py", "f32(NATURAL_AT_20) * married_at_20", own_last_bit),
        ("evaluate.py", "out[s], portable", " or True"),
        ("evaluate.py", "finite_1974(*part)[:, kernel_1974.RATES]", " * np.float32(1.0000001)"),
        ("measures.py", "lacking = 0.5", "001"),
        ("measures.py", ".sum(axis=-1) / sd**3", ".0001"),
        ("measures.py", "rates.cumsum(axis=-1) - rates / 2", ".001"),
    ]
    return [_change(f"{PACKAGE}/model/{name}", old, old + more) for name, old, more in appended]


def _on_the_way_to_the_user() -> list[Change]:
    """Faults that leave the kernels right, and give users wrong numbers all the same."""
    replaced = [
        ("harness/format_1974/cards.py", "(*values[:count].T)", "(*values[:count].T[[0, 2, 1]])"),
        ("harness/format_1974/cards.py", "first + AT_ONCE]", "first + AT_ONCE - 1]"),
        ("harness/format_1974/output.py", ">= [10**6, 10**5, 0]", "> [10**6, 10**5, -1]"),
        ("cli/cards.py", "write(pages)", "write(pages.replace(b'PAR2', b'PAR1'))"),
        ("model/evaluate.py", "part[1], part[2]", "part[1], arrays[2].flat[: len(part[0])]"),
        ("model/evaluate.py", "else array.flat[", "else array.T.flat["),
        ("model/kernel_1974.py", '"par1", "par2"', '"par2", "par1"'),
        ("model/schedule.py", "_frozen(parities * level)", "_frozen(parities)"),
        ("model/schedules.py", "x * tfr for age", "x * tfr[0] for age"),
        ("api/schedule.py", "ones * tfr if tfr else", "ones * tfr if tfr == 1 else"),
        ("api/schedule.py", "[x[i] for i in kept]", "[x[i - 1] for i in kept]"),
        ("cli/schedule.py", "tfr=args.tfr or 1", "tfr=1"),
        ("report/digits.py", "text.decode()", 'text.decode().replace(".000", ".00")'),
        ("appendix_b/stored.py", "copy=True)", "copy=True).round(4)"),
        ("appendix_b/build.py", '"PAR1": "par1"', '"PAR1": "par2"'),
        ("look_up/weights.py", "mean**2 - sd**2,", "mean**2 - sd**2 - 1 / 12,"),
        ("report/lookup_tables.py", "r.a0, r.k)", "r.a0, r.m)"),
        ("look_up/adjust.py", "1 + 1 / (12 * sd**2)", "1 + 0 * sd"),
        ("look_up/match.py", "[x.tfr for x in targets]", "[targets[0].tfr for x in targets]"),
    ]
    return [_change(f"{PACKAGE}/{file}", old, new) for file, old, new in replaced]


def _on_the_disk() -> list[Change]:
    return [
        _change("tables/appendix_b.csv", "a0,k,m", "a0,m,k"),
        _change("tables/appendix_b.html", "0.1202447479", "0.1220447479"),
        _change("tables/appendix_b.html", '"sd": 0.5', '"sd": 0.25'),
        _change("tables/appendix_b.txt", "standard deviation 4.5:", "standard deviation 5.4:"),
    ]


def all_faults() -> list[Change]:
    return _self_excusing() + _on_the_way_to_the_user() + _on_the_disk()
