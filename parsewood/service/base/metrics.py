"""Prometheus metrics. Under gunicorn they live in files, so that any worker reports for all."""

import os
from functools import cache

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    generate_latest,
    multiprocess,
    values,
)

DIRECTORY_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"
SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


def share_across_workers(directory: str) -> None:
    """Keep metrics in an empty directory. Call this before any metric is created."""
    os.environ[DIRECTORY_VARIABLE] = directory
    # prometheus_client reads that variable only on import, which has already happened.
    values.ValueClass = values.get_value_class()  # type: ignore[no-untyped-call]


def forget_worker(pid: int) -> None:
    multiprocess.mark_process_dead(pid)  # type: ignore[no-untyped-call]


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        self._requests = self._counter(
            "requests", "Requests answered.", "method", "route", "status"
        )
        self._seconds = Histogram(
            "parsewood_request_duration_seconds",
            "Time from a request's headers to its answer.",
            ["route"],
            buckets=SECONDS,
            registry=self._registry,
        )
        self.problems = self._counter("problems", "Error answers, by their code.", "code")
        self.store_faults = self._counter("store_faults", "Cache operations that were skipped.")
        self._lookups = self._counter("grammar_lookups", "Where grammars were found.", "cache")
        self.long_requests = Gauge(
            "parsewood_long_requests",
            "Long requests that are running or queued.",
            multiprocess_mode="livesum",
            registry=self._registry,
        )
        # Finding a series by its labels costs more than updating it.
        self.requests = cache(self._requests.labels)
        self.seconds = cache(self._seconds.labels)
        self.lookups = cache(self._lookups.labels)

    def render(self) -> bytes:
        if DIRECTORY_VARIABLE not in os.environ:
            return generate_latest(self._registry)
        all_workers = CollectorRegistry()
        multiprocess.MultiProcessCollector(all_workers)  # type: ignore[no-untyped-call]
        return generate_latest(all_workers)

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        return Counter(f"parsewood_{name}", meaning, labels, registry=self._registry)
