"""Record what a transcription of the 1974 listing prints, as the figures that ship.

usage: .venv/bin/python scripts/record.py LISTING.f
"""

import hashlib
import platform
import sys
from pathlib import Path

from coale_trussell.appendix_b.stored import stored_table
from coale_trussell.harness.format_1974.output import read_pages
from coale_trussell.harness.fortran import decks, maths, runner
from coale_trussell.harness.fortran.compiler import find_gfortran
from coale_trussell.harness.fortran.recording import LISTING, RECORDED, Recording, fingerprints_of
from coale_trussell.report.files import write_atomically

RANDOM_KEPT = 500  # in full; fingerprints cover the rest


def main(listing: Path) -> None:
    digest = hashlib.sha256(listing.read_bytes()).hexdigest()
    if digest != LISTING:
        sys.exit(
            f"error: {listing} is not the transcription that verify expects. If it is a corrected "
            f"one, set LISTING in harness/fortran/recording.py to {digest}"
        )
    kept = [
        *decks.table_cards(stored_table()),
        *decks.edge_cards(),
        *decks.random_cards(RANDOM_KEPT),
    ]
    kept += decks.neighbour_cards(stored_table())[0]
    with runner.built(listing) as program:
        own = fingerprints_of(runner.run(program, decks.recorded_cards()).text)
        figures = dict(zip(kept, read_pages(runner.run(program, kept).text), strict=True))
    with runner.built(listing, portable=True) as program:
        fingerprints = fingerprints_of(runner.run(program, decks.recorded_cards()).text)
    origin = (
        f"the 1974 listing (SHA-256 {digest[:12]}), {find_gfortran().version}, "
        f"{' '.join(runner.FLAGS)}, {' '.join(platform.libc_ver())}, {platform.machine()}"
    )
    target = Path(__file__).parents[1] / "src/coale_trussell/data" / RECORDED
    recording = Recording(
        origin, digest, fingerprints, maths.signature(maths.as_gfortran_does()), own, figures
    )
    write_atomically([target], [[recording.to_bytes()]])
    print(f"Recorded {len(figures)} pages from {origin}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
