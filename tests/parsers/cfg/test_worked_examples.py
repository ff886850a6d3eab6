"""The examples that courses work through by hand, step for step."""

from tests.support.parsing import answer_of, compile_text

STUDENT = """
S -> NP VP
NP -> DET N | NP PP
PP -> P NP
VP -> V | V NP | VP PP
DET -> the | a
N -> student | book | library
V -> works | reads
P -> in
"""
GLASSES = """
S -> NP VP
VP -> V NP | VP PP
PP -> P NP
NP -> D N | NP PP | she | glasses
D -> the
N -> cat | glasses
V -> saw
P -> with
"""
FLIGHT = """
S -> NP VP | Aux NP VP | VP
NP -> Det Nom | PropN
Nom -> N | N Nom
VP -> V | V NP
Det -> that | this | a
N -> book | flight | meal
V -> book | include | prefer
Aux -> does
PropN -> Houston | TWA
"""
POLICE = """
S -> NP VP
NP -> Det N N | Det N
VP -> V | V NP
Det -> the
N -> police | man | boat
V -> man | boat
"""
MAY = """
S -> NP VP
NP -> Det N | NP PP | I | May
VP -> V NP | VP PP
PP -> P NP
N -> book | flight
V -> book
Det -> a
P -> in
"""


def explained(grammar, sentence, parser, **options):
    include = ("trees", "trace", "chart")
    return answer_of(compile_text(grammar), sentence, parser, include, options=options)


def lines(text):
    return [line.strip() for line in text.strip().splitlines()]


def test_shift_reduce_sequence():
    trace = explained(STUDENT, "the student works", "shift-reduce")["trace"]
    assert [f"{step['op']} {step['item']}" for step in trace[:9]] == lines("""
        shift [the] [student works]
        reduce [DET] [student works]
        shift [DET student] [works]
        reduce [DET N] [works]
        reduce [NP] [works]
        shift [NP works] []
        reduce [NP V] []
        reduce [NP VP] []
        reduce [S] []
    """)
    assert [step["from"] for step in trace[:9]] == [[], *([n] for n in range(8))]
    assert (trace[3]["stack"], trace[3]["input"]) == (["DET", "N"], ["works"])
    assert [step["step"] for step in trace if step.get("accepted")] == [8]
    assert [(step["item"], step["reason"]) for step in trace[9:]] == [
        ("[DET N works] []", "no_rule"),
        ("[DET student works] []", "no_rule"),
        ("[the student] [works]", "no_rule"),
    ]


def test_cky_table_with_two_backpointers():
    cells = explained(GLASSES, "she saw the cat with glasses", "cky")["chart"]["cells"]
    assert {tuple(c["span"]): {e["symbol"] for e in c["entries"]} for c in cells} == {
        (0, 1): {"NP"},
        (1, 2): {"V"},
        (2, 3): {"D"},
        (3, 4): {"N"},
        (4, 5): {"P"},
        (5, 6): {"NP", "N"},
        (2, 4): {"NP"},
        (4, 6): {"PP"},
        (1, 4): {"VP"},
        (0, 4): {"S"},
        (2, 6): {"NP"},
        (1, 6): {"VP"},
        (0, 6): {"S"},
    }
    entries = {entry["id"]: entry for cell in cells for entry in cell["entries"]}
    ambiguous = {
        entry["item"]: [
            (way["rule"], [entries[child]["item"] for child in way["from"]])
            for way in entry["backpointers"]
        ]
        for entry in entries.values()
        if len(entry["backpointers"]) > 1
    }
    assert ambiguous == {
        "VP [1, 6]": [
            ("VP -> V NP", ["V [1, 2]", "NP [2, 6]"]),
            ("VP -> VP PP", ["VP [1, 4]", "PP [4, 6]"]),
        ]
    }
    assert {e["item"] for e in entries.values() if not e["used"]} == {"N [5, 6]", "S [0, 4]"}


def test_earley_sets():
    sets = explained(FLIGHT, "book that flight", "earley")["chart"]["sets"]
    shown = [[f"{e['backpointers'][0]['op']} {e['item']}" for e in s["entries"]] for s in sets]
    assert shown == [
        lines("""
            predict γ -> • S [0, 0]
            predict S -> • NP VP [0, 0]
            predict S -> • Aux NP VP [0, 0]
            predict S -> • VP [0, 0]
            predict NP -> • Det Nom [0, 0]
            predict NP -> • PropN [0, 0]
            predict VP -> • V [0, 0]
            predict VP -> • V NP [0, 0]
        """),
        lines("""
            scan V -> 'book' • [0, 1]
            complete VP -> V • [0, 1]
            complete VP -> V • NP [0, 1]
            complete S -> VP • [0, 1]
            predict NP -> • Det Nom [1, 1]
            predict NP -> • PropN [1, 1]
        """),
        lines("""
            scan Det -> 'that' • [1, 2]
            complete NP -> Det • Nom [1, 2]
            predict Nom -> • N [2, 2]
            predict Nom -> • N Nom [2, 2]
        """),
        lines("""
            scan N -> 'flight' • [2, 3]
            complete Nom -> N • [2, 3]
            complete Nom -> N • Nom [2, 3]
            complete NP -> Det Nom • [1, 3]
            predict Nom -> • N [3, 3]
            predict Nom -> • N Nom [3, 3]
            complete VP -> V NP • [0, 3]
            complete S -> VP • [0, 3]
        """),
    ]


def test_top_down_backtracking():
    trace = explained(POLICE, "the police man the boat", "top-down")["trace"]
    shown = []
    for step in trace:
        if step["op"] == "backtrack":
            shown[-1] += f"  {step['reason']}"
        else:
            shown.append(step["item"].replace("'", ""))
    assert shown == lines("""
        • NP VP
        • Det N N VP
        • the N N VP
        the • N N VP
        the • police N VP
        the police • N VP
        the police • police VP  mismatch
        the police • man VP
        the police man • VP
        the police man • V
        the police man • man  mismatch
        the police man • boat  mismatch
        the police man • V NP
        the police man • man NP  mismatch
        the police man • boat NP  mismatch
        the police • boat VP  mismatch
        the • man N VP  mismatch
        the • boat N VP  mismatch
        • Det N VP
        • the N VP
        the • N VP
        the • police VP
        the police • VP
        the police • V
        the police • man
        the police man •  input_left
        the police • boat  mismatch
        the police • V NP
        the police • man NP
        the police man • NP
        the police man • Det N N
        the police man • the N N
        the police man the • N N
        the police man the • police N  mismatch
        the police man the • man N  mismatch
        the police man the • boat N
        the police man the boat • N
        the police man the boat • police  input_ended
        the police man the boat • man  input_ended
        the police man the boat • boat  input_ended
        the police man • Det N
        the police man • the N
        the police man the • N
        the police man the • police  mismatch
        the police man the • man  mismatch
        the police man the • boat
        the police man the boat •  parsed
        the police • boat NP  mismatch
        the • man VP  mismatch
        the • boat VP  mismatch
    """)
    [retry] = [step for step in trace if step["item"] == "• Det N VP"]
    assert (retry["op"], retry["rule"], retry["from"]) == ("expand", "NP -> Det N", [0])
    assert [step["op"] for step in trace if step.get("accepted")] == ["match"]


def test_chart_with_and_without_the_filter():
    plain, filtered = (
        explained(MAY, "I book a flight in May", "chart", top_down_filter=on)
        for on in (False, True)
    )
    nodes, edges = ([e["item"] for e in plain["chart"][part]] for part in ("nodes", "edges"))
    assert nodes == lines("""
        NP [0, 1]
        N [1, 2]
        V [1, 2]
        Det [2, 3]
        N [3, 4]
        NP [2, 4]
        VP [1, 4]
        S [0, 4]
        P [4, 5]
        NP [5, 6]
        PP [4, 6]
        NP [2, 6]
        VP [1, 6]
        S [0, 6]
    """)
    assert [edge for edge in edges if "• [" not in edge] == lines("""
        S -> NP • VP [0, 1]
        NP -> NP • PP [0, 1]
        VP -> V • NP [1, 2]
        NP -> Det • N [2, 3]
        S -> NP • VP [2, 4]
        NP -> NP • PP [2, 4]
        VP -> VP • PP [1, 4]
        PP -> P • NP [4, 5]
        S -> NP • VP [5, 6]
        NP -> NP • PP [5, 6]
        S -> NP • VP [2, 6]
        NP -> NP • PP [2, 6]
        VP -> VP • PP [1, 6]
    """)
    dropped = {"N [1, 2]", "S -> NP • VP [2, 4]", "S -> NP • VP [5, 6]", "S -> NP • VP [2, 6]"}
    kept = [entry["item"] for entry in filtered["chart"]["nodes"] + filtered["chart"]["edges"]]
    assert kept == [item for item in nodes + edges if item not in dropped]
    assert filtered["stats"]["edges"] == plain["stats"]["edges"] - 3 == len(edges) - 3
    assert filtered["trees"] == plain["trees"]
    assert len(plain["trees"]) == 2
    assert {s["op"] for s in plain["trace"]} == {"shift", "bu_predict", "extend_edges", "complete"}
