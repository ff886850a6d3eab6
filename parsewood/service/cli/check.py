"""`parsewood check`."""

import click
import orjson

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar
from parsewood.parsers.notations.reader import read_grammar
from parsewood.parsers.tools.analysis import analyze
from parsewood.service.cli.common import (
    INPUT_FILE,
    LOADING_LIMITS,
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
    """
    budget = Budget(LOADING_LIMITS)
    try:
        facts = analyze(read_grammar(files.source, budget), budget)
    except InvalidGrammar as error:
        facts = {"errors": error.members["errors"]}
        remarks, status = files.mistakes(error), Exit.BAD_INPUT
    else:
        remarks = list(map(files.remark, facts["findings"]))
        status = Exit.REJECTED if remarks else Exit.OK
    if as_json:
        write_line(orjson.dumps(facts))
    else:
        for remark in remarks:
            write_line(printable(remark).encode())
    return status
