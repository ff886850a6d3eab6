# cython: infer_types=True
"""A 64-bit hash of how each derivation prints, to find duplicate trees without printing them.

A derivation of a hidden node prints as a run of trees, and one run can be joined from different
parts, so the hash is a polynomial over the run. In an LCFRS only the trees without words keep their
order. Trees with words are printed by position, so their hashes go into a separate, unordered sum.
"""

from array import array

from parsewood.parsers.core.vectors import enlarge

_WORD = 0xFFFFFFFFFFFFFFFF
_BASE = 0x9E3779B97F4A7C15
_MIX_MULTIPLIER = 0xBF58476D1CE4E5B9
# A slot has the hash of a run, `_BASE` to the power of its length, and the sum of unordered hashes.
_POWER, _SUM = 1, 2
_EMPTY_RUN = array("Q", (0, 1, 0))


class Fingerprints:
    """Each derivation has a slot of three words. Slot 0 is the empty run, which stands for NONE."""

    def __init__(self, ordered: bool) -> None:
        self._ordered = ordered
        self._words = self._store = _EMPTY_RUN * 64

    def join(self, derivation: int, left: int, right: int) -> None:
        slot, first, second = _slot(derivation), _slot(left), _slot(right)
        while slot + _SUM >= len(self._words):
            self._grow()
        shift = self._words[second + _POWER]
        self._words[slot] = (self._words[first] * shift + self._words[second]) & _WORD
        self._words[slot + _POWER] = (self._words[first + _POWER] * shift) & _WORD
        self._words[slot + _SUM] = (self._words[first + _SUM] + self._words[second + _SUM]) & _WORD

    def wrap(self, derivation: int, label: int, is_token: bool) -> None:
        """Make the joined run the children of one node. A token's label is its position."""
        slot = _slot(derivation)
        tree = self.key(derivation, 2 * label + is_token)
        keeps_order = self._ordered or not (is_token or self._words[slot + _SUM])
        self._words[slot] = tree if keeps_order else 0
        self._words[slot + _POWER] = _BASE if keeps_order else 1
        self._words[slot + _SUM] = 0 if keeps_order else tree

    def key(self, derivation: int, salt: int) -> int:
        slot = _slot(derivation)
        return _mix(_mix(self._words[slot] ^ _mix(salt)) ^ self._words[slot + _SUM])

    def _grow(self) -> None:
        self._words = _EMPTY_RUN  # An array cannot be resized while a view of it lives.
        enlarge(self._store, len(self._store) + 1)
        self._words = self._store


def _slot(derivation: int) -> int:
    return 3 * (derivation + 1)


def _mix(value: int) -> int:
    value = (value + _BASE) & _WORD
    value = ((value ^ (value >> 30)) * _MIX_MULTIPLIER) & _WORD
    value = ((value ^ (value >> 27)) * _MIX_MULTIPLIER) & _WORD
    return value ^ (value >> 31)
