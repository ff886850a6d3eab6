"""The contract's cases: a request, and the members that its answer must have."""

import json

import pytest

from tests.support.paths import ROOT


def cases_of(group):
    return json.loads((ROOT / "tests" / "cases" / f"{group}.json").read_bytes())


def contains(got, wanted):
    """`{"among": [...]}` asks for some of a list's items, in any order."""
    match wanted:
        case {"among": items}:
            return isinstance(got, list) and all(
                any(contains(one, item) for one in got) for item in items
            )
        case dict():
            return isinstance(got, dict) and all(
                name in got and contains(got[name], value) for name, value in wanted.items()
            )
        case list():
            same_length = isinstance(got, list) and len(got) == len(wanted)
            return same_length and all(map(contains, got, wanted))
        case float():
            return got == pytest.approx(wanted, abs=1e-5)
    return got == wanted
