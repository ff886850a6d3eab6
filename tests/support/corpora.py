"""Public grammars and treebanks. Their licences keep them out of the repository."""

import pytest

from parsewood.parsers.core.text_files import decode
from tests.support.paths import ROOT

DATA = ROOT.parent / "shared" / "data"
SAMPLE_GRAMMARS = [
    *(f"{language}{n}.cfg" for language in ("basque", "spanish") for n in (1, 2, 3)),
    *(f"{language}{n}.pcfg" for language in ("basque", "spanish") for n in (1, 2)),
    "toy.cfg",
]


def data_text(name):
    path = DATA / name
    if not path.exists():
        pytest.skip(f"needs the data file {name}")
    return decode(path.read_bytes())
