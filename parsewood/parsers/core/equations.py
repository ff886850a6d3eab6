"""Least solutions of x = f(x), where f is a polynomial with positive coefficients.

A sum over the trees of a cyclic forest is such a system. Each strongly connected component is
solved by Newton's method (Etessami and Yannakakis 2009), which is exact after one step when the
component is linear.

All values are logarithms, and no step subtracts, so nothing underflows or cancels.
"""

from collections.abc import Iterable, Sequence
from math import exp, expm1, fsum, inf, isinf, log, log1p

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import components
from parsewood.parsers.core.hypergraphs import derivable

Term = tuple[float, tuple[int, ...]]  # a coefficient, and the variables that it multiplies
System = Sequence[Sequence[Term]]

# A loop this close to weight 1 is taken to weigh 1: `[1/3]` three times must diverge.
_UNIT_LOOP = -1e-13
_CONVERGED = log(1e-12)
# At a double root, as with `S -> S S [0.5] | [0.5]`, each step only halves the error, and rounding
# blurs the root by the square root of the machine's precision.
_DOUBLE_ROOT_LOOP = -1e-7
_DOUBLE_ROOT_STEP = log(1e-6)


def log_add(one: float, other: float) -> float:
    high, low = (one, other) if one > other else (other, one)
    return high if low == -inf or high == inf else high + log1p(exp(low - high))


def log_sum(values: Iterable[float]) -> float:
    terms = list(values)
    largest = max(terms, default=-inf)
    if isinf(largest) or len(terms) == 1:
        return largest
    return largest + log(fsum(exp(term - largest) for term in terms))


def solve(system: System, budget: Budget) -> list[float]:
    """Each variable's value: -inf for zero, and +inf where its sum diverges."""
    live = _without_zeros(system, budget)
    values = [-inf] * len(live)
    uses = [[variable for _, factors in terms for variable in factors] for terms in live]
    for members in components(uses, budget):
        local = {variable: index for index, variable in enumerate(members)}
        reduced = []
        for variable in members:
            budget.tick(1 + len(uses[variable]))
            reduced.append([_substitute(term, local, values) for term in live[variable]])
        for variable, value in zip(members, _newton(reduced, budget), strict=True):
            values[variable] = value
    return values


def _without_zeros(system: System, budget: Budget) -> list[list[Term]]:
    """Drop each term with a factor that is zero, so that infinity is never multiplied by zero."""
    live: list[list[Term]] = [[] for _ in system]
    terms = [(owner, term) for owner, row in enumerate(system) for term in row if term[0] > -inf]
    for index in derivable(((owner, factors) for owner, (_, factors) in terms), budget):
        budget.tick()
        owner, term = terms[index]
        live[owner].append(term)
    return live


def _substitute(term: Term, local: dict[int, int], values: list[float]) -> Term:
    coefficient, factors = term
    known = sum(values[variable] for variable in factors if variable not in local)
    return coefficient + known, tuple(local[variable] for variable in factors if variable in local)


def _newton(system: System, budget: Budget) -> list[float]:
    residual = [log_sum(weight for weight, factors in terms if not factors) for terms in system]
    if not any(factors for terms in system for _, factors in terms):
        return residual
    diverged = [inf] * len(system)
    if any(weight == inf for terms in system for weight, _ in terms):
        return diverged
    values = [-inf] * len(system)
    while True:
        solved = _solve_linear(_jacobian(system, values, budget), residual, budget)
        if solved is None:
            return diverged
        step, heaviest_loop = solved
        residual = [
            log_sum(weight + _beyond_tangent(factors, values, step) for weight, factors in terms)
            for terms in system
        ]
        values = list(map(log_add, values, step))
        if max(residual) == -inf or _all_below(step, values, _CONVERGED):
            return values
        if heaviest_loop >= _DOUBLE_ROOT_LOOP and _all_below(step, values, _DOUBLE_ROOT_STEP):
            # The remaining steps sum to `step`. Overshooting a little makes a loop through
            # these variables diverge, as it does at the exact root.
            return [log_add(value, rest + log(2)) for value, rest in zip(values, step, strict=True)]


def _all_below(parts: list[float], wholes: list[float], ratio: float) -> bool:
    return all(part <= whole + ratio for part, whole in zip(parts, wholes, strict=True))


def _jacobian(system: System, values: list[float], budget: Budget) -> list[dict[int, float]]:
    rows = []
    for terms in system:
        row: dict[int, float] = {}
        for weight, factors in terms:
            for place, variable in enumerate(factors):
                budget.tick(len(factors))
                others = factors[:place] + factors[place + 1 :]
                slope = weight + sum(values[other] for other in others)
                if slope > -inf:
                    row[variable] = log_add(row.get(variable, -inf), slope)
        rows.append(row)
    return rows


def _beyond_tangent(factors: tuple[int, ...], values: list[float], step: list[float]) -> float:
    """The part of the product of (value + step) that has two or more steps in it."""
    none, one, more = 0.0, -inf, -inf
    for variable in factors:
        value, change = values[variable], step[variable]
        more = log_add(more + log_add(value, change), one + change)
        one = log_add(one + value, none + change)
        none += value
    return more


def _solve_linear(
    rows: list[dict[int, float]], constants: list[float], budget: Budget
) -> tuple[list[float], float] | None:
    """Solve x = rows·x + constants by sparse elimination, which uses up `rows`.

    Returns x and the heaviest loop that was summed, or None if a loop weighs 1 or more.
    """
    solution = constants[:]
    users: list[set[int]] = [set() for _ in rows]
    for index, row in enumerate(rows):
        for variable in row:
            users[variable].add(index)
    # Taking the least connected variables first keeps a hub from filling the matrix.
    order = sorted(range(len(rows)), key=lambda index: len(rows[index]) * len(users[index]))
    heaviest_loop = -inf
    for pivot in order:
        row = rows[pivot]
        loop = row.pop(pivot, -inf)
        if loop >= _UNIT_LOOP:
            return None
        heaviest_loop = max(heaviest_loop, loop)
        star = -log(-expm1(loop))
        solution[pivot] += star
        for variable in row:
            row[variable] += star
            users[variable].discard(pivot)
        for user in users[pivot] - {pivot}:
            budget.tick(1 + len(row))
            weight = rows[user].pop(pivot)
            solution[user] = log_add(solution[user], weight + solution[pivot])
            for variable, onward in row.items():
                rows[user][variable] = log_add(rows[user].get(variable, -inf), weight + onward)
                users[variable].add(user)
    for pivot in reversed(order):
        budget.tick(1 + len(rows[pivot]))
        later = log_sum(weight + solution[variable] for variable, weight in rows[pivot].items())
        solution[pivot] = log_add(solution[pivot], later)
    return solution, heaviest_loop
