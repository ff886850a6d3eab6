"""`create_app` under WSGI servers that know nothing of its children."""

import sys

import pytest
import requests

from tests.support.batches import PAIRS, catalan
from tests.support.servers import Process, environment, free_port, wait_until

FACTORY = "parsewood.service.http.app:create_app()"
COMMANDS = {
    "gunicorn's sync worker": f"gunicorn --no-control-socket --preload -b 127.0.0.1:PORT {FACTORY}",
    "Flask's own": f"flask --app {FACTORY} run --port PORT",
}


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_long_work_runs(tmp_path, command):
    port = free_port()
    words = command.replace("PORT", str(port)).split()
    server = Process(tmp_path)
    server.spawn([sys.executable, "-m", *words], environment(data_dir=tmp_path, workers=1))
    try:
        wait_until(lambda: f"127.0.0.1:{port}" in server.log() or not server.is_running())
        fields = {"grammar": PAIRS, "tokens": ["a"] * 40, "parser": "chart", "include": ["count"]}
        answer = requests.post(f"http://127.0.0.1:{port}/v1/parse", json=fields, timeout=60)
        assert answer.json()["tree_count"] == catalan(40)
    finally:
        server.kill()
