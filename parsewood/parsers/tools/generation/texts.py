"""Generated tokens as text. Tokens may run together there, so each text is parsed to be sure."""

from collections.abc import Callable, Iterable, Iterator

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.tools.generation.example_words import ExampleWords


def with_texts(
    grammar: CompiledGrammar,
    sentences: Iterable[list[str]],
    parses: Callable[[str], bool],
    budget: Budget,
) -> Iterator[tuple[list[str], str]]:
    """Each sentence with its text. One that no text spells, as `/a+/ /a+/` may not, is dropped."""
    examples = ExampleWords(grammar, budget)
    ignored = [word for terminal in grammar.lexing.ignored for word in examples.of(terminal, 1)]
    separators = dict.fromkeys([" ", "", *ignored, *(f"{word}\n" for word in ignored)])
    for tokens in sentences:
        budget.reserve(sum(map(len, tokens)))
        text = next(filter(parses, (each.join(tokens) for each in separators)), None)
        if text is not None:
            yield tokens, text
