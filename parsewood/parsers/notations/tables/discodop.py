"""The rules file of disco-dop: left side, one or two children, yield function, count."""

import re

from parsewood.parsers.grammar.model import Component, Variable
from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.grammar.weights import NUMBER, is_number
from parsewood.parsers.notations.directives import read_comment_or_directive
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.start_symbol import start_at_a_root
from parsewood.parsers.notations.tables.lexicon_file import read_lexicon

# `S NP VP 01 12`, or `VP_2 V NP 0,1 3/4` with a gap.
RULE = re.compile(rf"\s*+(?:\S++\s++){{2,3}}[01][01,]*+\s++{NUMBER}\s*+$")
_YIELD_FUNCTION = re.compile(r"[01]++(?:,[01]++)*+")


def read(draft: Draft) -> None:
    draft.formalism = "lcfrs"
    draft.weights_are_counts = True
    for line, text in draft.source_text.numbered():
        # `#` is a treebank tag, so a line is a comment only if it is not a rule.
        if RULE.match(text) or not read_comment_or_directive(draft, line, text):
            _read_rule(draft, line, text)
    start_at_a_root(draft)
    if draft.lexicon:
        read_lexicon(draft, draft.lexicon)
    else:
        draft.fail_in("lexicon", "A disco-dop grammar has two files. Send the second as `lexicon`.")


def _read_rule(draft: Draft, line: int, text: str) -> None:
    fields = text.split()
    if len(fields) not in (4, 5):
        message = "Write a left side, one or two children, a yield function and a count."
        draft.fail(f"This line has {len(fields)} fields. {message}", line)
        return
    lhs, *rhs, function, count = fields
    draft.check_symbol(max(fields, key=len), line, 1)
    count_at = text.rindex(count)
    if not is_number(count):
        draft.fail(f"{clip(count)} is not a count. Write a number.", line, count_at + 1)
    elif not _YIELD_FUNCTION.fullmatch(function) or {*function} - {","} != {*"01"[: len(rhs)]}:
        message = (
            f"{clip(function)} is no yield function for {len(rhs)} children. Write 0 for each "
            "component of the first, 1 for each of the second, and commas at the gaps."
        )
        draft.fail(message, line, text.rindex(function, 0, count_at) + 1)
    else:
        log_weight = draft.weight(count, line, count_at + 1)
        draft.add(lhs, tuple(rhs), log_weight, line, _components(draft, function))


def _components(draft: Draft, function: str) -> tuple[Component, ...]:
    taken = [0, 0]
    components = []
    for digits in function.split(","):
        variables = []
        for child in map(int, digits):
            draft.budget.tick()
            variables.append(Variable(child, taken[child]))
            taken[child] += 1
        components.append(tuple(variables))
    return tuple(components)
