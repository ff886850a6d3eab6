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

# By a counter's name and the values of its labels.
Counts = dict[tuple[str, ...], float]


def share_across_workers(directory: str) -> None:
    """Keep metrics in an empty directory. Call this before any metric is created."""
    os.environ[DIRECTORY_VARIABLE] = directory
    # prometheus_client reads that variable only on import, which has already happened.
    values.ValueClass = values.get_value_class()  # type: ignore[no-untyped-call]


def keep_in_memory() -> None:
    """For children, which come and go and would each leave a file. Workers count for them."""
    os.environ.pop(DIRECTORY_VARIABLE, None)
    values.ValueClass = values.get_value_class()  # type: ignore[no-untyped-call]


def forget_worker(pid: int) -> None:
    multiprocess.mark_process_dead(pid)  # type: ignore[no-untyped-call]


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        self._counters: dict[str, Counter] = {}
        self._taken: Counts = {}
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

    def take_counts(self) -> Counts:
        """What this process has counted since the last call."""
        before, self._taken = (
            self._taken,
            {
                (name, *sample.labels.values()): sample.value
                for name, counter in self._counters.items()
                for family in counter.collect()
                for sample in family.samples
                if sample.name.endswith("_total")
            },
        )
        gains = {key: total - before.get(key, 0) for key, total in self._taken.items()}
        return {key: gain for key, gain in gains.items() if gain}

    def add_counts(self, counts: Counts) -> None:
        for (name, *labels), gain in counts.items():
            counter = self._counters[name]
            (counter.labels(*labels) if labels else counter).inc(gain)

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        counter = Counter(f"parsewood_{name}", meaning, labels, registry=self._registry)
        self._counters[name] = counter
        return counter
