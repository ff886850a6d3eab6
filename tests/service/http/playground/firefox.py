"""A stock Firefox, driven by Marionette, its own form of WebDriver. Playwright needs a patched one.

A message is its length, a colon, and JSON: `[0, id, command, parameters]` there, and
`[1, id, error, result]` back.
"""

import json
import os
import socket

from tests.support.servers import Process, wait_until

PREFERENCES = {"marionette.port": 0, "network.dns.disabled": True, "network.proxy.type": 0}


class Firefox(Process):
    def __init__(self, directory, program):
        super().__init__(directory)
        self.program = program
        self.stream = None

    def start(self):
        lines = [f"user_pref({json.dumps(pair)[1:-1]});\n" for pair in PREFERENCES.items()]
        (self.directory / "user.js").write_text("".join(lines))
        command = [self.program, "--headless", "--marionette", "--profile", self.directory]
        self.spawn(command, os.environ | {"HOME": str(self.directory)})
        port_file = self.directory / "MarionetteActivePort"
        port = wait_until(lambda: port_file.exists() and port_file.read_text(), "Firefox")
        with socket.create_connection(("127.0.0.1", int(port)), timeout=120) as connection:
            self.stream = connection.makefile("rwb")
        self._receive()
        self.send("NewSession", timeouts={"implicit": 30_000})
        return self

    def kill(self):
        if self.stream:
            self.stream.close()
        super().kill()

    def send(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self._receive()
        assert error is None, error["message"]
        return result.get("value")

    def find(self, selector):
        """The id of the first match of an XPath or a CSS selector, once there is one."""
        using = "xpath" if selector.startswith("//") else "css selector"
        [element] = self.send("FindElement", using=using, value=selector).values()
        return element

    def click(self, selector):
        self.send("ElementClick", id=self.find(selector))

    def type(self, selector, keys):
        self.send("ElementSendKeys", id=self.find(selector), text=keys)

    def evaluate(self, expression):
        return self.send("ExecuteScript", script=f"return {expression}", args=[])

    def wait_for_text(self, selector, text):
        expression = f"document.querySelector({json.dumps(selector)})?.textContent ?? ''"
        wait_until(lambda: text in self.evaluate(expression), f"{text!r} in {selector}")

    def _receive(self):
        length = b"".join(iter(lambda: self.stream.read(1).strip(b":"), b""))
        return json.loads(self.stream.read(int(length)))
