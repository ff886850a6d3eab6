"""Tokens that come with a tag, handled in the grammar so that no parser has to know of them.

For each lexical rule T -> w, where trees show T as t, two rules are added:

    T -> w tagged t           with the rule's weight
    T -> any word tagged t    with weight 1, for a word that t has no rule or class for

In a CFG, a nonterminal without rules also gets the second rule, so that a tagger can stand in for
a lexicon.
"""

from collections.abc import Iterator
from dataclasses import replace

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar, number_grammar
from parsewood.parsers.grammar.model import Grammar, Rule, Terminal
from parsewood.parsers.grammar.properties import names_without_rules


def tagged_grammar(grammar: CompiledGrammar, budget: Budget) -> CompiledGrammar:
    """The same rules and nonterminals under the same numbers, then the rules for tagged tokens."""

    def build() -> CompiledGrammar:
        model = grammar.model(budget)
        rules = (*model.rules, *_tagged_rules(model, budget))
        return number_grammar(replace(model, rules=rules), budget)

    return grammar.derived("tagged", build)


def _tagged_rules(grammar: Grammar, budget: Budget) -> Iterator[Rule]:
    seen = set()
    for rule in grammar.rules:
        budget.tick(2)
        word = _only_word(rule)
        if not word or (rule.lhs in grammar.helpers and rule.lhs != grammar.start):
            continue
        tag = grammar.labels.get(rule.lhs, rule.lhs)
        yield _with_word(rule, word._replace(tag=tag))
        if rule.lhs not in seen:
            seen.add(rule.lhs)
            yield _with_word(rule._replace(log_weight=0.0, written=""), Terminal("", "any", tag))
    if grammar.formalism == "cfg":
        for name in names_without_rules(grammar.rules, budget):
            budget.tick(2)
            yield Rule(name, (Terminal("", "any", grammar.labels.get(name, name)),))


def _only_word(rule: Rule) -> Terminal | None:
    match rule.components or (rule.rhs,):
        case ((Terminal() as word,),):
            return word
    return None


def _with_word(rule: Rule, word: Terminal) -> Rule:
    if rule.components is None:
        return rule._replace(rhs=(word,))
    return rule._replace(components=((word,),))
