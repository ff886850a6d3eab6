"""Bison as a reference: a parser that it makes from a grammar, which prints bracketed trees."""

import os
import shutil
import subprocess

import pytest

from parsewood.parsers.grammar.model import Terminal

_PROLOGUE = r"""%{
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static char *cursor, *tree;
static int yylex(void);
static void yyerror(const char *message) {}
%}
%define api.value.type {char *}
"""
_EPILOGUE = r"""%%
static int yylex(void) {
    char *word = strsep(&cursor, " \n");
    yylval = word;
    for (int i = 0; word && words[i]; i++)
        if (!strcmp(word, words[i])) return 1000 + i;
    return 0;
}
int main(void) {
    static char line[10000];
    while ((cursor = fgets(line, sizeof line, stdin))) puts(yyparse() ? "" : tree);
}
"""


def require_bison():
    if not (shutil.which("bison") and shutil.which("gcc")) and not os.environ.get("CI"):
        pytest.skip("bison or gcc is not installed")


def is_lr1(grammar, directory):
    """Whether Bison's canonical LR(1) table has no conflict."""
    require_bison()
    (directory / "parser.y").write_text(_source(grammar, []))
    command = ["bison", "-fsyntax-only", "-Dlr.type=canonical-lr", "parser.y"]
    report = subprocess.run(command, cwd=directory, check=True, capture_output=True, text=True)
    return "-Wconflicts" not in report.stderr


class Bison:
    """`has_conflicts` tells whether the declarations left any to Bison's defaults."""

    def __init__(self, grammar, levels, directory):
        require_bison()
        (directory / "parser.y").write_text(_source(grammar, levels))
        options = {"cwd": directory, "check": True, "capture_output": True, "text": True}
        report = subprocess.run(["bison", "-o", "parser.c", "parser.y"], **options).stderr
        subprocess.run(["gcc", "-w", "-o", "parser", "parser.c"], **options)
        self.has_conflicts = "-Wconflicts" in report
        self._program = directory / "parser"

    def trees(self, sentences):
        """For each list of words, its tree or None."""
        lines = "".join(" ".join(words) + "\n" for words in sentences)
        done = subprocess.run(
            self._program, input=lines, check=True, capture_output=True, text=True
        )
        return [line or None for line in done.stdout.splitlines()]


def _source(grammar, levels):
    used = [s for rule in grammar.rules for s in rule.rhs]
    used += [s for level in levels for s in level.symbols]
    words = sorted({s.text for s in used if isinstance(s, Terminal)})

    def name(symbol):
        return f"T{words.index(symbol.text)}" if isinstance(symbol, Terminal) else symbol

    quoted = "".join(f'"{word}", ' for word in words)
    lines = [f"%code {{ static const char *words[] = {{{quoted}0}}; }}"]
    lines += [f"%token T{at} {1000 + at}" for at in range(len(words))]
    lines += [f"%{level.associativity} {' '.join(map(name, level.symbols))}" for level in levels]
    lines += ["%%", f"root: {grammar.start} {{ tree = $1; }};"]
    for rule in grammar.rules:
        prec = "" if rule.prec is None else f"%prec {name(rule.prec)}"
        children = "".join(f", ${at + 1}" for at in range(len(rule.rhs)))
        action = f'asprintf(&$$, "({rule.lhs}{" %s" * len(rule.rhs)})"{children});'
        lines.append(f"{rule.lhs}: {' '.join(map(name, rule.rhs))} {prec} {{ {action} }};")
    return _PROLOGUE + "\n".join(lines) + "\n" + _EPILOGUE
