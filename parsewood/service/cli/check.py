"""`parsewood check`."""

import click
import orjson

from parsewood.parsers.api import operations
from parsewood.parsers.api.load import compile_source
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar
from parsewood.parsers.core.limits import NO_LIMITS
from parsewood.parsers.grammar.disambiguation.advice import AMBIGUOUS
from parsewood.service.cli.common import (
    INPUT_FILE,
    Exit,
    GrammarFiles,
    grammar_command,
    printable,
    write_line,
)


@click.command()
@click.argument("grammar", type=INPUT_FILE)
@grammar_command
@click.option("--json", "as_json", is_flag=True, help="Print the grammar's facts and findings.")
def check(files: GrammarFiles, as_json: bool) -> Exit:
    """Print what is wrong or doubtful in GRAMMAR, as `file:line: message`.

    Exits with 0 if there is nothing, 1 if there are findings, 2 if the grammar does not load.
    A suggestion of precedence alone exits with 0.
    """
    budget = Budget(NO_LIMITS)
    try:
        facts = operations.analyze(compile_source(files.source, budget), budget)
    except InvalidGrammar as error:
        facts = {"errors": error.members["errors"]}
        remarks, status = files.mistakes(error), Exit.BAD_INPUT
    else:
        remarks = [line for finding in facts["findings"] for line in files.remark_lines(finding)]
        # A grammar may be ambiguous on purpose.
        has_faults = any(finding["code"] != AMBIGUOUS for finding in facts["findings"])
        status = Exit.REJECTED if has_faults else Exit.OK
    if as_json:
        write_line(orjson.dumps(facts))
    else:
        for remark in remarks:
            write_line(printable(remark).encode())
    return status
