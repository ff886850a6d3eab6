import os
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.core.limits import Limits
from parsewood.service.base.errors import Overloaded
from parsewood.service.work import spool as spool_module
from parsewood.service.work.answers import written
from parsewood.service.work.channel import Channel
from parsewood.service.work.sentences import SentenceSpool
from parsewood.service.work.spool import PIECE_BYTES, Spool, SpoolQuota

CONTENT = random.Random(1).randbytes(3 * PIECE_BYTES + 5)


@pytest.fixture
def limit_disk(monkeypatch):
    def limit(room):
        def write(number, content, write=os.write):
            if (free := room - os.fstat(number).st_size) <= 0:
                raise OSError("No space left on device")
            return write(number, content[:free])

        monkeypatch.setattr(os, "write", write)

    return limit


@pytest.mark.parametrize("room", [0, 100_000, len(CONTENT)])
def test_what_the_disk_does_not_take_stays_in_memory(limit_disk, room):
    limit_disk(room)
    spool = Spool()
    for start in range(0, len(CONTENT), 7000):
        spool.add(CONTENT[start : start + 7000])
    assert spool.bytes_in_memory == len(CONTENT) - room
    assert spool.read() == b"".join(spool) == CONTENT
    assert spool.read(99_990, 20) == CONTENT[99_990:100_010]


def test_a_full_disk_does_not_fill_the_memory(limit_disk, monkeypatch):
    limit_disk(0)
    monkeypatch.setattr(spool_module, "MOST_UNWRITTEN_BYTES", len(CONTENT))
    quota = SpoolQuota(1 << 30)
    first = quota.admit(Spool(CONTENT))
    for too_much in (lambda: quota.admit(Spool(CONTENT)), lambda: first.add(b"x")):
        with pytest.raises(Overloaded, match="TMPDIR"):
            too_much()


def test_the_quota_counts_spools_until_they_are_closed_or_dropped():
    quota = SpoolQuota(1)
    with ThreadPoolExecutor(1) as other_request:

        def admit_another(content):
            return other_request.submit(quota.admit, Spool(content)).result()

        with quota.admit(Spool(CONTENT)), quota.admit(Spool(CONTENT)):
            admit_another(b"small")
            with pytest.raises(Overloaded):
                admit_another(CONTENT)
        quota.admit(Spool(CONTENT))
        assert admit_another(CONTENT).read() == CONTENT


def test_a_channel_carries_a_spools_file():
    sender, far = Channel.open()
    with sender, Channel(far) as receiver:
        sender.send({"body": Spool(CONTENT * 10)})
        assert receiver.receive()["body"].read() == CONTENT * 10
        sender.close()
        with pytest.raises(EOFError):
            receiver.receive()


def test_sentences_come_back_by_position():
    sentences = [*(f"wörd {number}\n" * 9 for number in range(9000)), ["a", ["b", "c"]], 7, ""]
    spooled, budget = SentenceSpool(sentences, Budget()), Budget()
    assert [spooled.load(position, budget) for position in range(len(spooled))] == sentences


@pytest.mark.parametrize(
    "answer",
    [{"a": [["x" * 100_000] * 100] * 1000}, {"a": [{"k" * 100_000: 1}] * 100_000}],
    ids=["values", "keys"],
)
def test_an_answer_is_weighed_before_it_is_written(answer):
    with pytest.raises(BudgetExceeded, match="memory"):
        written(answer, Budget(Limits(timeout_ms=60_000)))
