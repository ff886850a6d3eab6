"""What can follow a prefix, read off the last Earley sets."""

from collections.abc import Iterable
from typing import Any

from parsewood.parsers.api import splitting
from parsewood.parsers.api.failure import spelling
from parsewood.parsers.api.requests import CompleteRequest
from parsewood.parsers.api.sentences import Input
from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.cfg.splits import Ending, Splits
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.lexer.candidates import TooManySplits
from parsewood.parsers.lexer.matching import read_input
from parsewood.parsers.lexer.segments import Segments
from parsewood.parsers.lexer.sentence import Sentence
from parsewood.parsers.lexer.vocabulary import vocabularies
from parsewood.parsers.lexer.word_lexer import WordLexer

Answer = dict[str, Any]
Entry = dict[str, Any]


def next_tokens(
    grammar: CompiledGrammar, prefix: Input, request: CompleteRequest, budget: Budget
) -> Answer:
    """Exactly the terminals after which the prefix still leads to a sentence."""
    if isinstance(prefix, str) and splitting.is_raw_text(grammar, request):
        scanner = splitting.scanner_for(grammar, prefix, request, budget)
        splits = Splits(grammar, scanner, budget)
        answer = _of_splits(grammar, splits, prefix, request.partial, budget)
        if not answer["viable"]:
            answer["tokens"] = splitting.dead_end(grammar, splits, scanner).sentence.words
        scanner.close()
        return answer
    grammar, sentence = read_input(grammar, prefix, request.ignore_case, budget)
    answer = _of_tokens(grammar, sentence, budget)
    if not isinstance(prefix, str) or grammar.letters:
        if request.partial and len(sentence):
            answer["next"] = _last_token(grammar, sentence, request, budget)
            answer["viable"] = answer["viable"] or bool(answer["next"])
        return answer
    lexer = splitting.word_lexer_for(grammar, sentence, request, request.partial, budget)
    try:
        if request.partial or splitting.offers_more(
            lexer, sentence, len(sentence), unfinished=True
        ):
            wider = _of_splits(
                grammar, Splits(grammar, lexer, budget), prefix, request.partial, budget
            )
            # As in a parse, the first try's tokens stand unless another split does better.
            keeps_tokens = answer["complete"] or (answer["viable"] and not wider["complete"])
            tokens = sentence.words if keeps_tokens or not wider["viable"] else wider["tokens"]
            answer = wider | {"tokens": tokens}
    except TooManySplits:
        return answer | {"warnings": [splitting.TOO_MANY_SPLITS]}
    lexer.close()
    return answer


def _of_tokens(grammar: CompiledGrammar, sentence: Sentence, budget: Budget) -> Answer:
    sets = recognize(grammar, sentence, budget)
    was_read = sets.position == len(sentence)
    expected = sets.expected(sets.position) if was_read else []
    is_sentence = was_read and sets.spans_prefix()
    return {
        "tokens": sentence.words,
        "viable": is_sentence or bool(expected),
        "complete": is_sentence,
        "next": _entries(grammar, expected, None, budget),
    }


def _last_token(
    grammar: CompiledGrammar, sentence: Sentence, request: CompleteRequest, budget: Budget
) -> list[Entry]:
    """What the last of a list of tokens can become."""
    last = len(sentence) - 1
    sets = recognize(grammar, sentence.select(range(last)), budget)
    if sets.position < last:
        return []
    vocabulary, word = vocabularies(grammar, request.ignore_case, budget)[""], sentence.words[last]
    segments = Segments([f" {word}"], vocabulary, False, budget)
    fitting = {*sentence.matches(last), *segments.unfinished_patterns(0)}
    segments.close()
    fitting.update(vocabulary.beginning_with(word, budget))
    start = last if sentence.offsets is None else sentence.offsets.starts[last]
    return _entries(grammar, sorted(fitting.intersection(sets.expected(last))), start, budget)


def _of_splits(
    grammar: CompiledGrammar, splits: Splits, text: str, partial: bool, budget: Budget
) -> Answer:
    found, endings = splits.all, list(splits.unfinished())
    states, is_unfinished = found.at_end, bool(endings)
    if partial:
        states = [state for state in states if not state or splits.offset_after(state) < len(text)]
        endings += splits.last_tokens()
    entries = _entries(grammar, splits.expected(states), len(text) if partial else None, budget)
    by_start: dict[int, set[int]] = {}
    for ending in endings:
        by_start.setdefault(ending.start, set()).update(ending.terminals)
    for start, terminals in sorted(by_start.items()):
        unfinished = _entries(grammar, sorted(terminals), start, budget)
        if not partial and isinstance(splits.lexer, WordLexer):
            entries += (_rest_of_phrase(entry["token"], text[start:]) for entry in unfinished)
        elif partial or not found.at_end:  # Nearly any whole token could go on, which is no news.
            entries += unfinished
    return {
        "tokens": _tokens(splits, endings, text),
        "viable": bool(found.finals or entries or is_unfinished),
        "complete": bool(found.finals),
        "next": entries,
    }


def _rest_of_phrase(phrase: str, typed: str) -> Entry:
    """Callers that know nothing of `start` add a token to the prefix."""
    rest = " ".join(phrase.split()[len(typed.split()) :])
    return {"token": rest, "kind": "word", "terminal": phrase}


def _tokens(splits: Splits, endings: list[Ending], text: str) -> list[str]:
    found = splits.all
    if found.finals and (best := splits.best()) is not None:
        return best.words
    if found.at_end:
        return splits.path_to(found.at_end[0]).words
    return [*splits.path_to(endings[0].state).words, text[endings[0].start :]] if endings else []


def _entries(
    grammar: CompiledGrammar, terminals: Iterable[int], start: int | None, budget: Budget
) -> list[Entry]:
    """`start` is where the text begins that each of the terminals replaces."""
    table = grammar.derived("completions", lambda: _entry_table(grammar, budget))
    # Terminals that differ only in whether trees hide them share an entry.
    entries = {id(entry): entry for entry in map(table.__getitem__, terminals) if entry}.values()
    return list(entries) if start is None else [entry | {"start": start} for entry in entries]


def _entry_table(grammar: CompiledGrammar, budget: Budget) -> list[Entry | None]:
    entries: dict[Terminal, Entry | None] = {}
    shown = [
        terminal._replace(hidden=False) if terminal.hidden else terminal
        for terminal in grammar.terminals
    ]
    for terminal in shown:
        budget.tick(2)
        entries[terminal] = None if terminal.tag else _entry(terminal)
    return list(map(entries.__getitem__, shown))


def _entry(terminal: Terminal) -> Entry:
    """A word's `token` is what to type, even if the word has a name."""
    token = terminal.text if terminal.kind == "word" else spelling(terminal)
    entry = {"token": token, "kind": "regex" if terminal.is_pattern else terminal.kind}
    return entry | {"terminal": terminal.name} if terminal.name else entry
