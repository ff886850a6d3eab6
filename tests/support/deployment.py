"""Job workers and nginx, for tests and benchmarks."""

import os
import shutil
import socket

from tests.support.paths import ROOT
from tests.support.servers import PARSEWOOD, Process, environment, free_port, wait_until

NGINX = shutil.which("nginx", path=os.pathsep.join([*os.get_exec_path(), "/usr/sbin"]))


class JobWorker(Process):
    """`parsewood worker`. Keyword arguments are settings."""

    def __init__(self, directory, **settings):
        super().__init__(directory)
        self.settings = settings
        self.alive_file = self.log_path.with_suffix(".alive")

    def start(self):
        command = [*PARSEWOOD, "worker", "--alive-file", str(self.alive_file)]
        self.spawn(command, environment(**self.settings))
        wait_until(lambda: "worker_ready" in self.log() or not self.is_running(), "the worker")
        assert self.is_running(), self.log()
        return self


class Nginx(Process):
    """The shipped configuration, with only its two addresses changed to loopback."""

    def __init__(self, directory, replica_ports):
        super().__init__(directory)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.addresses = {
            "listen 8080;": f"listen 127.0.0.1:{self.port};",
            "server service:8000 max_fails=0;": " ".join(
                f"server 127.0.0.1:{port} max_fails=0;" for port in replica_ports
            ),
        }

    def start(self):
        text = (ROOT / "deploy" / "nginx.conf").read_text()
        for shipped, local in self.addresses.items():
            assert shipped in text
            text = text.replace(shipped, local)
        path = self.directory / "nginx.conf"
        path.write_text(text)
        # Started by root, nginx would change to a user who may not enter the test's directory.
        user = ["-g", "user root;"] if os.getuid() == 0 else []
        self.spawn([NGINX, "-p", str(self.directory), "-e", "stderr", "-c", str(path), *user])
        wait_until(lambda: self._is_listening() or not self.is_running(), "nginx")
        assert self.is_running(), self.log()
        return self

    def _is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0
