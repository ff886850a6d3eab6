"""A Flask route that does nothing, under the gunicorn that `parsewood serve` runs."""

import argparse
from dataclasses import replace

from flask import Flask

from parsewood.service.base.settings import Settings
from parsewood.service.http.context import EXTENSION
from parsewood.service.server.runner import serve
from parsewood.service.work.service import Service


def create_bare_app(settings):
    app = Flask(__name__)
    app.extensions[EXTENSION] = Service(settings)  # `serve` starts its pool.
    app.add_url_rule("/v1/parse", "bare", lambda: {"accepted": True}, methods=["POST"])
    return app


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, required=True)
    parser.add_argument("--workers", type=int, required=True)
    arguments = parser.parse_args()
    settings = replace(Settings.from_environment(), workers=arguments.workers)
    serve(settings, "127.0.0.1", arguments.port, create_bare_app)
