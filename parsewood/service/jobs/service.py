"""The service's side of jobs: taking them in, and answering for them."""

import secrets
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from parsewood.parsers.core.errors import ParsewoodError
from parsewood.service.base.errors import JobFailed, JobNotFinished, NotFound, StoreUnavailable
from parsewood.service.base.problems import problem
from parsewood.service.base.settings import Settings
from parsewood.service.jobs.encoding import encode_chunks, encode_request
from parsewood.service.jobs.queue import ChunkQueue
from parsewood.service.jobs.store import JobStore
from parsewood.service.stores.base import Store
from parsewood.service.stores.redis import RedisStore
from parsewood.service.work.answers import json_line
from parsewood.service.work.batch import Batch, BatchRequest
from parsewood.service.work.service import Service


class JobService:
    def __init__(self, service: Service, store: RedisStore) -> None:
        self._service = service
        self._call = store.call
        self._redis = store.patient
        self._jobs = JobStore(self._redis, service.settings.job_ttl_s)
        self._queue = ChunkQueue(self._redis, service.settings.job_lease_s)

    def submit(self, request: BatchRequest, sentences: list[Any]) -> dict[str, Any]:
        """Errors of the whole request are raised now, and the grammar is compiled for workers."""
        service, job_id = self._service, secrets.token_hex(16)
        request = replace(request, grammar=service.grammars.source(request.grammar))
        Batch.prepare(service, request, job_id)
        chunks = service.admission.run(lambda budget: encode_chunks(sentences, budget))
        self._call(self._jobs.sweep)
        status: dict[str, Any] = self._call(self._add, job_id, request, chunks, len(sentences))
        return status

    def status(self, job_id: str) -> dict[str, Any]:
        status: dict[str, Any] | None = self._call(self._jobs.status, job_id)
        if status is None:
            raise _not_found()
        return status

    def results(self, job_id: str, *, unfinished: bool) -> Iterator[bytes]:
        """With `unfinished`, as many lines from the start as are ready."""
        status = self.status(job_id)
        if not unfinished:
            _require_finished(status)
        return self._read(job_id, status["total"], whole=status["status"] == "finished")

    def cancel(self, job_id: str) -> None:
        """Delete the job. The next worker to take one of its chunks discards the others."""
        if not self._call(self._jobs.remove, job_id):
            raise _not_found()

    def _add(
        self, job_id: str, request: BatchRequest, chunks: dict[int, bytes], total: int
    ) -> dict[str, Any]:
        transaction = self._redis.pipeline()
        self._jobs.add(transaction, job_id, encode_request(request), chunks, total)
        self._queue.add(job_id, chunks.keys(), transaction)
        transaction.execute()
        return {
            "id": job_id,
            "status": "queued" if total else "finished",
            "done": 0,
            "total": total,
            "expires_in_s": self._service.settings.job_ttl_s,
        }

    def _read(self, job_id: str, total: int, whole: bool) -> Iterator[bytes]:
        """The status code has gone out by now, so a failure is a last line without an index."""
        index = 0
        try:
            while index < total and (lines := self._call(self._jobs.lines_from, job_id, index)):
                yield lines
                index += lines.count(b"\n")
            if whole and index < total:
                raise JobFailed("The results were deleted, expired or evicted as they were read.")
        except ParsewoodError as error:
            yield json_line({"error": problem(error)})


def open_job_service(service: Service) -> JobService | None:
    """None without Redis. Connects to nothing until the service is used."""
    return JobService(service, service.store) if isinstance(service.store, RedisStore) else None


def remarks_on_jobs(store: Store, settings: Settings) -> list[str]:
    """For start-up, once the store has answered: why jobs will fail, if they will."""
    try:
        if isinstance(store, RedisStore):
            store.call(ChunkQueue(store.patient, settings.job_lease_s).check_access)
    except StoreUnavailable as error:
        return [f"{error.cause} Until that is mended, jobs are refused."]
    return []


def _require_finished(status: dict[str, Any]) -> None:
    if status["status"] == "failed":
        raise JobFailed(status["error"]["detail"])
    if status["status"] != "finished":
        raise JobNotFinished(
            f"The job is {status['status']}, with {status['done']:,} of {status['total']:,} "
            "sentences done. Ask again later, or add ?unfinished=true for the lines that are ready."
        )


def _not_found() -> NotFound:
    return NotFound("No job has this id. It may have expired, or been cancelled.")
