"""Where grammars are kept: Redis if it is configured, else SQLite."""

from parsewood.service.base.settings import Settings
from parsewood.service.stores.base import Store
from parsewood.service.stores.redis import RedisStore
from parsewood.service.stores.sqlite import SqliteStore


def open_store(settings: Settings) -> Store:
    """Connects to nothing until the store is used."""
    if settings.redis_url is not None:
        return RedisStore(settings.redis_url, settings.cache_ttl_s, settings.redis_cache_bytes)
    return SqliteStore(settings.data_dir, settings.cache_ttl_s, settings.sqlite_cache_bytes)
