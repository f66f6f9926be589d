"""Running the port of the 1974 program on a deck of cards."""

import io
from collections.abc import Iterator

from ..harness.format_1974.cards import run_cards
from ..messages.errors import InputError
from ..reading.sources.files import File, name_of, read_chunks
from ..reading.sources.text import lines_of, text_blocks


def output_of_cards(file: File, encoding: str | None = None) -> Iterator[bytes]:
    """Answer the cards of a file as they come, in constant memory."""
    name = name_of(file)
    chunks = read_chunks(file, limited=False, eager=not isinstance(file, io.TextIOBase))
    return run_cards(map(lines_of, text_blocks(chunks, name, encoding)), name)


def cards(text: str | bytes, *, encoding: str | None = None) -> str:
    """Return the pages that the 1974 FORTRAN program prints for a deck of cards.

    Parameters
    ----------
    text : str or bytes
        The cards, one per line. Each holds a0, k and m in the format 3F10.4: ten columns each,
        unless a comma ends a field early. A field without a decimal point has four implied
        decimals, and a blank field is zero. A figure that runs into the next field gets a warning.
    encoding : str, optional
        The encoding of bytes. By default it is detected.

    Returns
    -------
    str
        One page per card, with the same characters that the FORTRAN prints.

    Raises
    ------
    InputError
        At the first card that cannot be read, or for which the program would print NaN.

    Warns
    -----
    ModelWarning
        If FORTRAN would read a card otherwise than it was probably meant.

    See Also
    --------
    schedule : Compute one schedule, with its measures.
    verify : Check the port and the table against the FORTRAN.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258, Appendix A.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> page = ct.cards("13.5,0.5,1.0")
    >>> "MEAN" in page, "27.1068" in page
    (True, True)
    """
    if isinstance(text, str):
        text = text.encode(errors="replace")
        encoding = "utf-8"
    if not isinstance(text, bytes):
        raise InputError(f"the cards must be given as text, not as a {type(text).__name__}")
    return b"".join(output_of_cards(io.BytesIO(text), encoding)).decode()
