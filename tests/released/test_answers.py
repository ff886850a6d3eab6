"""The answers that 13902c2 gave. Today's may have more members."""

import json

import pytest

from tests.support.cases import cases_of, contains

RELEASED = cases_of("released")


@pytest.mark.parametrize("case", RELEASED, ids=lambda case: case["name"])
def test_a_released_answer_is_still_given(shared_client, case):
    with shared_client.post(case["path"], json=case["request"]) as response:
        lines = [json.loads(line) for line in response.data.splitlines()]
    assert response.status_code == case["status"]
    answer = lines if case["path"].endswith("batch") else lines[0]
    assert contains(answer, case["answer"]), answer
