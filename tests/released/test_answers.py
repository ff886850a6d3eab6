"""The answers that 13902c2 gave. Today's may have more members."""

import json

import pytest

from tests.support.paths import ROOT

RELEASED = json.loads((ROOT / "tests" / "cases" / "released.json").read_text("utf-8"))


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


@pytest.mark.parametrize("case", RELEASED, ids=lambda case: case["name"])
def test_a_released_answer_is_still_given(shared_client, case):
    with shared_client.post(case["path"], json=case["request"]) as response:
        lines = [json.loads(line) for line in response.data.splitlines()]
    assert response.status_code == case["status"]
    answer = lines if case["path"].endswith("batch") else lines[0]
    assert contains(answer, case["answer"]), answer
