"""The `parsewood` command."""

import click

from parsewood.service.cli.check import check
from parsewood.service.cli.daemons import serve, worker
from parsewood.service.cli.parse import parse


@click.group(
    commands=[parse, check, serve, worker], context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="parsewood", prog_name="parsewood")
def main() -> None:
    """Parsing for CFG, PCFG and LCFRS grammars."""
