"""A client that openapi-typescript generates compiles under `tsc --strict`, and works."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

PACKAGES = ["openapi-typescript@7.13.0", "openapi-fetch@0.17.0", "typescript@5.9.3"]


@pytest.mark.skipif(not shutil.which("npm") and not os.environ.get("CI"), reason="needs npm")
def test_a_generated_client_compiles_and_runs(start_server, tmp_path):
    def run(*command):
        ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert ended.returncode == 0, ended.stdout + ended.stderr
        return ended.stdout

    server, tools = start_server(workers=1), tmp_path / "node_modules" / ".bin"
    (tmp_path / "package.json").write_text('{"type": "module", "private": true}')
    (tmp_path / "openapi.json").write_bytes(server.get("/openapi.json").content)
    shutil.copy(Path(__file__).with_name("caller.ts"), tmp_path)
    run("npm", "install", "--prefer-offline", "--ignore-scripts", "--no-audit", *PACKAGES)
    run(tools / "openapi-typescript", "openapi.json", "--output", "parsewood.ts")
    run(tools / "tsc", "--strict", "--module", "nodenext", "--target", "es2022", "caller.ts")
    assert run("node", "caller.js", server.url).splitlines() == [
        "typed",
        "(S (NP she) runs)",
        "she",
        "1",
        "true",
        "false",
        "she runs",
        "409 urn:parsewood:problem:grammar_in_use typed",
    ]
