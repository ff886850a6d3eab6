"""The commands that run until they are stopped.

They import the service only when called, so the others start without Flask, gunicorn and Redis.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import click

from parsewood.service.base.errors import BadSetting


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))
@click.option("--workers", type=click.IntRange(1), help="Processes.  [default: the cores, up to 4]")
def serve(host: str, port: int, workers: int | None) -> None:
    """Run the HTTP service. Its settings are PARSEWOOD_* environment variables."""
    from parsewood.service.base.settings import Settings
    from parsewood.service.server import runner

    with _refusing_bad_settings():
        settings = Settings.from_environment()
        runner.serve(replace(settings, workers=workers or settings.workers), host, port)


@click.command()
@click.option(
    "--alive-file",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A file to touch every few seconds, for a liveness probe.",
)
def worker(alive_file: Path | None) -> None:
    """Run queued jobs, on one core. It takes the service's settings, and needs Redis."""
    from parsewood.service.base.settings import Settings
    from parsewood.service.jobs.worker import work

    with _refusing_bad_settings():
        work(Settings.from_environment(), alive_file)


@contextlib.contextmanager
def _refusing_bad_settings() -> Iterator[None]:
    try:
        yield
    except BadSetting as error:
        raise click.ClickException(str(error)) from None
