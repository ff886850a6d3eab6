"""A slow and obvious LCFRS parser, and random grammars to try it on. It shares no code with ours.

A node is (symbol, spans), or a position for a token. An edge is (rule, children).
"""

import graphlib
import heapq
import itertools
import math
import os
import random

from parsewood.parsers.grammar.model import Grammar, Rule, Terminal, Variable

WORDS = ("a", "b")
MOST_TOKENS = 5


def seeds(count):
    return range(max(count, int(os.environ.get("PARSEWOOD_EXAMPLES", 0))))


def hypergraph(grammar, tokens):
    """The edges of each node that some full parse uses."""
    root = (grammar.start, ((0, len(tokens)),))
    edges = _reachable(root, lambda node: list(_edges(grammar, tokens, node)))
    derived = set(range(len(tokens)))
    while new := {
        node
        for node in edges.keys() - derived
        if any(derived.issuperset(children) for _, children in edges[node])
    }:
        derived |= new
    if root not in derived:
        return {}
    return _reachable(root, lambda node: [e for e in edges[node] if derived.issuperset(e[1])])


def _reachable(root, edges_of):
    edges, todo = {}, [root]
    while todo:
        node = todo.pop()
        if not isinstance(node, int) and node not in edges:
            edges[node] = edges_of(node)
            todo += [child for _, children in edges[node] for child in children]
    return edges


def _edges(grammar, tokens, node):
    for index, rule in enumerate(grammar.rules):
        if rule.lhs == node[0]:
            ways = [
                _divisions(c, *span, tokens)
                for c, span in zip(rule.components, node[1], strict=True)
            ]
            for way in itertools.product(*ways):
                placed = [pair for component in way for pair in component]
                bound = sorted(pair for pair in placed if isinstance(pair[0], Variable))
                children = [
                    (name, tuple(span for variable, span in bound if variable.child == child))
                    for child, name in enumerate(rule.rhs)
                ]
                words = [span[0] for part, span in placed if isinstance(part, Terminal)]
                yield index, (*children, *words)


def _divisions(component, start, end, tokens):
    if not component:
        return [[]] * (start == end)
    found = []
    for cuts in itertools.combinations_with_replacement(range(start, end + 1), len(component) - 1):
        placed = list(zip(component, itertools.pairwise((start, *cuts, end)), strict=True))
        if all(isinstance(x, Variable) or tokens[i:j] == [x.text] for x, (i, j) in placed):
            found.append(placed)
    return found


def count(graph):
    below = {node: {c for _, children in graph[node] for c in children} for node in graph}
    counts = {}
    try:
        for node in graphlib.TopologicalSorter(below).static_order():
            ways = graph.get(node, [(None, ())])
            counts[node] = sum(math.prod(map(counts.get, children)) for _, children in ways)
    except graphlib.CycleError:
        return "infinite"
    return str(counts[next(iter(graph))]) if graph else "0"


def inside(graph, grammar, boosted=None, factor=1.0):
    """By iteration from zero. Each use of the node `boosted` is multiplied by `factor`."""
    values = dict.fromkeys(graph, 0.0)
    for _ in range(10_000):
        before = dict(values)
        for node in reversed(graph):
            values[node] = (factor if node == boosted else 1) * sum(
                math.exp(grammar.rules[rule].log_weight) * math.prod(values.get(c, 1) for c in kids)
                for rule, kids in graph[node]
            )
        if all(math.isclose(values[node], before[node], rel_tol=1e-14) for node in graph):
            return values[next(iter(graph))]
    raise AssertionError("the sum does not converge")


def expected_count(graph, grammar, node):
    """The derivative of the log of the sum by the log of a factor on the node."""
    up, down = (inside(graph, grammar, node, math.exp(step)) for step in (1e-4, -1e-4))
    return math.log(up / down) / 2e-4


def best_trees(graph, grammar, tokens, most):
    """The `most` best distinct trees with their log weights, by iteration to a fixed point."""
    best = {node: {} for node in graph}
    best |= {at: {(at, f"{at}={word}"): 0.0} for at, word in enumerate(tokens)}
    while True:
        before = {node: sorted(best[node].values()) for node in graph}
        for node in reversed(graph):
            found = {}
            for rule, children in graph[node]:
                for choice in itertools.product(*(best[child].items() for child in children)):
                    parts = sorted((tree for tree, _ in choice), key=lambda tree: tree[0])
                    text = f"({' '.join([node[0], *(text for _, text in parts)])})"
                    tree = (parts[0][0] if parts else math.inf, text)
                    score = grammar.rules[rule].log_weight + sum(score for _, score in choice)
                    found[tree] = max(score, found.get(tree, -math.inf))
            best[node] = dict(heapq.nlargest(most, found.items(), key=lambda pair: pair[1]))
        if before == {node: sorted(best[node].values()) for node in graph}:
            return {text: score for (_, text), score in best[next(iter(graph))].items()}


def spliced(forest):
    """One of our forests in the form of `hypergraph`. An edge that it has twice stands twice."""
    forest.open_all()
    symbols = forest.symbol.to_array()

    def name(node):
        if symbols[node] == -1:
            return forest.start.data[node]
        return forest.grammar.names[symbols[node]], tuple(forest.spans(node))

    def runs(node):
        if node < 0:
            return [()]
        return [children for _, children in edges(node)] if symbols[node] == -2 else [(name(node),)]

    def edges(node):
        return [
            (forest.rule.data[way], left + right)
            for way in range(forest.first.data[node], forest.last.data[node])
            for left in runs(forest.left.data[way])
            for right in runs(forest.right.data[way])
        ]

    whole = [node for node, symbol in enumerate(symbols) if symbol >= 0]
    assert len(set(map(name, whole))) == len(whole)
    return {name(node): edges(node) for node in whole}


def random_case(seed, weights=None):
    """A grammar with empty components, cycles and crossed variables, and a few sentences.

    `weights` is None, "light" (all sums converge) or "heavy" (some rules weigh over 1).
    """
    rng = random.Random(seed)
    while True:
        fan_outs = {"S": 1} | {name: rng.choice((1, 1, 2, 2, 3)) for name in "ABC"}
        rules = {_random_rule(rng, lhs, fan_outs): None for lhs in "SSSAAABBBCC"}
        if weights:
            rules = [rule._replace(log_weight=_log_weight(rng, rule, weights)) for rule in rules]
        grammar = Grammar(tuple(rules), "S", "lcfrs", weighted=bool(weights))
        derived = {_random_yield(rng, grammar, "S", 4) for _ in range(20)} - {None}
        short = sorted(
            (words for (words,) in derived if len(words) <= MOST_TOKENS), key=lambda w: (len(w), w)
        )
        if len(short) > 1:
            noise = rng.choices(WORDS, k=rng.randrange(MOST_TOKENS))
            return grammar, [list(short[-1]), list(rng.choice(short[:-1])), noise]


def _random_rule(rng, lhs, fan_outs):
    rank = rng.choice((0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 5))
    names = [name for name in fan_outs if rank < 5 or fan_outs[name] == 1]
    rhs = rng.choices(names, k=rank)
    parts = [Variable(c, k) for c, name in enumerate(rhs) for k in range(fan_outs[name])]
    if rng.random() < 0.6:
        rng.shuffle(parts)
    for word in rng.choices(WORDS, k=rng.choice((0, 0, 1, 2) if rhs else (0, 1, 1, 2, 3))):
        parts.insert(rng.randint(0, len(parts)), Terminal(word))
    cuts = [0, *sorted(rng.choices(range(len(parts) + 1), k=fan_outs[lhs] - 1)), len(parts)]
    return Rule(lhs, tuple(rhs), tuple(tuple(parts[i:j]) for i, j in itertools.pairwise(cuts)))


def _log_weight(rng, rule, weights):
    """A rule with a terminal is on no cycle, so it may be heavy."""
    heavy = weights == "heavy" and any(rule.terminals())
    return math.log(rng.uniform(0.5, 9) if heavy else rng.uniform(0.01, 0.3))


def _random_yield(rng, grammar, symbol, depth):
    rules = [rule for rule in grammar.rules if rule.lhs == symbol and (depth or not rule.rhs)]
    if not rules:
        return None
    rule = rng.choice(rules)
    children = [_random_yield(rng, grammar, child, depth - 1) for child in rule.rhs]
    if None in children:
        return None
    return tuple(
        sum((children[x[0]][x[1]] if isinstance(x, Variable) else (x.text,) for x in component), ())
        for component in rule.components
    )
