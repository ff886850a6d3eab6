"""What lexers need to know of characters."""

import re
import unicodedata

FIRST_ACCENT = "\u0300"
WRITTEN_WITHOUT_SPACES = re.compile(
    "["
    "\u0e00-\u109f"  # Thai, Lao, Tibetan, Myanmar
    "\u1780-\u17ff\u1950-\u19ff\u1a20-\u1aaf\u1b00-\u1b7f"  # Khmer, the Tai scripts, Balinese
    "\u3005-\u312f\u31a0-\u31ff\uff66-\uff9f"  # kana, Bopomofo
    "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"  # Han
    "\ua000-\ua4cf\ua980-\ua9ff\uaa60-\uaadf"  # Yi, Javanese, more Myanmar and Tai
    "]"
)


def is_accent(character: str) -> bool:
    """Combining marks, and the joiners that Persian and Indic words contain."""
    return unicodedata.category(character)[0] == "M" or character in "\u200c\u200d"
