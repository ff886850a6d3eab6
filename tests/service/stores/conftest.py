import pytest


@pytest.fixture(params=["sqlite", "redis"])
def redis_or_none(request):
    return request.getfixturevalue("redis_server") if request.param == "redis" else None


@pytest.fixture
def new_process(make_client, redis_or_none):
    """Apps on one store, which stand for the processes of a service."""
    url = redis_or_none and redis_or_none.url
    return lambda **settings: make_client(redis_url=url, **settings)
