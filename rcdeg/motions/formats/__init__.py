"""One reader for each format of ground-motion file, chosen by the file's content."""

from rcdeg.errors import InputError
from rcdeg.files.folders import File
from rcdeg.files.grid import ZIP_MARK
from rcdeg.files.text import decode
from rcdeg.motions.formats import columns, cosmos, csmip, esm, knet, peer
from rcdeg.motions.formats.channel import Channel, NotARecord

# Each pair is a pattern that the head of such a file contains, and the reader. PEER has the loosest header of all.
_FORMATS = (
    (knet.SIGNATURE, knet.read),
    (esm.DYNA_SIGNATURE, esm.read_dyna),
    (esm.ITACA_SIGNATURE, esm.read_itaca),
    (cosmos.SIGNATURE, cosmos.read),
    (csmip.SIGNATURE, csmip.read),
    (peer.SIGNATURE, peer.read),
)
_HEAD = 10_000


def read_channels(file: File) -> list[Channel]:
    """Every channel of a file. Raises NotARecord for another kind of file, and InputError for a damaged record."""
    if not file.data.startswith(ZIP_MARK):
        try:
            text = decode(file.data, file.source, warn=False)
        except InputError:
            raise NotARecord("it is not a text file, or its text is damaged") from None
        for signature, read in _FORMATS:
            if signature.search(text[:_HEAD]):
                return read(text, file.source)
    return columns.read(file.data, file.source)
