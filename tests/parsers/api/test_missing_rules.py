import pytest

from parsewood import Grammar

CURE = "Add some, or quote it if it is a word."
NO_VP = f"VP has no rules, so the start symbol S derives no sentence. {CURE}"


def failure(grammar, sentence, **fields):
    return Grammar(grammar).parse(sentence, **fields).failure


@pytest.mark.parametrize(
    "grammar",
    [
        "S -> NP VP\nNP -> 'she'",
        "S -> NP VP\nNP -> 'she' | Name",
        "S -> NP VP+\nNP -> 'she'",
        "%split characters\nS -> NP VP\nNP -> 'she '",
        "%split text\nS -> NP VP\nNP -> 'she'",
        "S(X Y) -> NP(X) VP(Y)\nNP('she') -> ε",
        "S -> NP[NUM=?n] VP[NUM=?n]\nNP[NUM=sg] -> 'she'",
    ],
)
def test_an_empty_language_names_the_rule_that_it_lacks(grammar):
    found = failure(grammar, "she runs")
    assert (found["message"], found["undefined"]) == (NO_VP, ["VP"])
    assert found["grammar_at_fault"]


@pytest.mark.parametrize("parser", ["cky", "earley", "chart", "top-down", "shift-reduce"])
def test_a_rule_that_fits_but_cannot_be_used(parser):
    found = failure("S -> NP VP | 'hello' Name\nS -> 'hi'\nNP -> 'she'", "she runs", parser=parser)
    assert found["message"] == f"VP has no rules, so a rule that fits here cannot be used. {CURE}"
    assert (found["position"], found["expected"], found["grammar_at_fault"]) == (0, ["hi"], True)


def test_a_missing_symbol_that_could_stand_at_the_culprit_comes_first():
    found = failure("S -> 'she' V | 'she' A | 'she' B\nV -> 'runs'", "she sings")
    assert found["message"] == (
        "A and B have no rules, and could stand where the sentence stops. "
        "Add some, or quote those that are words. "
        "'sings', at column 5, is nowhere in the grammar. Expected 'runs'."
    )
    assert not found["grammar_at_fault"]


def test_a_missing_rule_elsewhere_is_not_blamed():
    found = failure("S -> 'she' 'runs' | 'it' VP", "she sings")
    assert "undefined" not in found
    assert found["message"].startswith("'sings'")


def test_an_endless_recursion_is_the_grammars_fault_too():
    found = failure("S -> 'a' S", "a")
    assert found["message"].endswith("Give its recursion a way to end.")
    assert (found["undefined"], found["grammar_at_fault"]) == ([], True)


def test_a_grammar_of_the_empty_sentence_is_finished():
    assert "undefined" not in failure("S -> ε", "a")


def test_the_analysis_leads_with_the_missing_rule_too():
    findings = Grammar("S -> NP X\nX -> VP\nNP -> 'she'").analyze()["findings"]
    assert (findings[0]["code"], findings[0]["message"]) == ("empty_language", NO_VP)
