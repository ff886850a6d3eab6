"""Settings from the environment, and starting up with bad ones."""

import dataclasses
import socket
import subprocess
from pathlib import Path

import pytest

from parsewood.parsers.core.limits import Limits
from parsewood.service.base.errors import BadSetting
from parsewood.service.base.settings import Settings, misspellings
from parsewood.service.server.runner import inspect_surroundings
from tests.support.paths import ROOT
from tests.support.servers import PARSEWOOD, environment


def test_values_are_read_by_their_kind():
    settings = Settings.from_environment(
        {
            "PARSEWOOD_MAX_TREES": " 5 ",
            "PARSEWOOD_MAX_BODY_BYTES": "2MB",
            "PARSEWOOD_API_KEYS": "one, two,",
            "PARSEWOOD_REDIS_URL": "",
            "PARSEWOOD_ACCESS_LOG": "False",
        }
    )
    assert settings.limits == Limits(max_trees=5)
    assert (settings.max_body_bytes, settings.api_keys) == (2 << 20, ("one", "two"))
    assert (settings.redis_url, settings.access_log) == (None, False)
    assert "two" not in repr(dataclasses.replace(settings, data_dir=Path()))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PARSEWOOD_TIMEOUT_MS", "10s"),
        ("PARSEWOOD_TIMEOUT_MS", "9" * 15),
        ("PARSEWOOD_MAX_TREES", "0"),
        ("PARSEWOOD_QUEUE_SIZE", "-1"),
        ("PARSEWOOD_MAX_MEMORY_BYTES", "1.5GB"),
        ("PARSEWOOD_API_KEYS", ","),
        ("PARSEWOOD_API_KEYS", "a secret"),
        ("PARSEWOOD_REDIS_URL", "http://:secret@localhost"),
        ("PARSEWOOD_REDIS_URL", "redis://:secret@localhost:port"),
        ("PARSEWOOD_REDIS_URL", "redis://:secret@localhost?colour=red"),
        ("PARSEWOOD_CORS_ORIGINS", "example.org"),
        ("PARSEWOOD_DATA_DIR", "~no-such-user/data"),
    ],
)
def test_a_bad_value_is_named_and_no_secret_shown(name, value):
    with pytest.raises(BadSetting, match=f"^{name} must be") as caught:
        Settings.from_environment({name: value})
    assert "secret" not in str(caught.value)


def test_a_misspelt_setting_is_pointed_out():
    (remark,) = misspellings({"PARSEWOOD_API_KEY": "k", "PARSEWOOD_PORT": "tcp://10.0.0.1:80"})
    assert "Did you mean PARSEWOOD_API_KEYS?" in remark
    assert not misspellings({"PARSEWOOD_API_KEY": "k", "PARSEWOOD_API_KEYS": "k"})


@pytest.mark.parametrize(
    ("address", "keys", "warns"),
    [("0.0.0.0", (), True), ("::", (), True), ("0.0.0.0", ("k",), False), ("127.0.0.1", (), False)],
)
def test_an_open_server_beyond_loopback_is_warned_of(tmp_path, address, keys, warns):
    remarks = inspect_surroundings(Settings(data_dir=tmp_path, api_keys=keys), address)
    assert any("PARSEWOOD_API_KEYS" in remark for remark in remarks) == warns


def test_a_data_directory_that_cannot_be_used_is_a_bad_setting(tmp_path):
    (tmp_path / "file").touch(mode=0o755)
    with pytest.raises(BadSetting, match="PARSEWOOD_DATA_DIR"):
        inspect_surroundings(Settings(data_dir=tmp_path / "file"), "127.0.0.1")


@pytest.mark.parametrize(
    ("settings", "named"), [({"max_trees": "many"}, "PARSEWOOD_MAX_TREES"), ({}, "--port")]
)
@pytest.mark.slow
def test_start_up_stops_with_one_line(tmp_path, settings, named):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*PARSEWOOD, "serve", "--port", str(taken.getsockname()[1])]
        env = environment(data_dir=tmp_path, **settings)
        result = subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    assert named in line


def test_every_setting_is_in_the_manual():
    manual = (ROOT / "docs" / "operations.md").read_text()
    names = [f"`PARSEWOOD_{setting.name.upper()}`" for setting in dataclasses.fields(Settings)]
    assert [name for name in names if name not in manual] == []
