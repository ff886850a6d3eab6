"""The parts that a process works with, wired together."""

from parsewood.service.base.metrics import Metrics
from parsewood.service.base.settings import Settings
from parsewood.service.stores import open_store
from parsewood.service.stores.cache import CompiledCache
from parsewood.service.stores.grammars import Grammars
from parsewood.service.work.admission import Admission
from parsewood.service.work.pool import Pool
from parsewood.service.work.spool import SpoolQuota


class Service:
    """Needs no Flask app, so a job worker or a test can make one too."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.metrics = Metrics()
        self.store = open_store(settings)
        self.cache = CompiledCache(self.store, self.metrics, settings.memory_cache_bytes)
        self.grammars = Grammars(self.store, self.cache)
        self.spools = SpoolQuota(settings.spool_bytes)
        self.admission = Admission(settings)
        self.pool = Pool(settings, self.metrics, Service)

    def close(self) -> None:
        self.pool.close()
        self.store.close()
