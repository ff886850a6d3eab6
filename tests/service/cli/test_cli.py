import contextlib
import gzip
import os
import pty
import signal
import socket
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from click.testing import CliRunner

from parsewood.service.cli import main
from tests.support.batches import PAIRS, SLOW, TOY, lines_of, outcomes
from tests.support.paths import EXAMPLES
from tests.support.servers import PARSEWOOD

RUNS = "(S (NP she) (VP runs))"
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("toy.cfg").write_text(TOY, encoding="utf-8")
    Path("pairs.cfg").write_text(PAIRS)


def run(*arguments, input=None):
    return CliRunner().invoke(main, arguments, input=input, catch_exceptions=False)


@pytest.fixture(params=["here", pytest.param("service", marks=pytest.mark.slow)])
def parse(request):
    url = ("--url", request.getfixturevalue("server").url) if request.param == "service" else ()
    return lambda *arguments, input=None: run("parse", *arguments, *url, input=input)


def test_version():
    assert version("parsewood") in run("--version").stdout


def test_lines_stay_aligned_and_reasons_go_to_standard_error(parse):
    ended = parse("toy.cfg", input="she runs\n\nruns she\nshe runs")
    assert (ended.exit_code, ended.stdout) == (1, f"{RUNS}\n\n\n{RUNS}\n")
    assert ended.stderr.startswith("<stdin>:3: 'runs' cannot stand")
    assert ended.stderr.count("\n") == 1


def test_blank_lines_and_no_lines_are_no_failure(parse):
    for text, output in {"": "", "she runs\n\n \n": f"{RUNS}\n\n\n"}.items():
        ended = parse("toy.cfg", "-", input=text)
        assert (ended.exit_code, ended.stdout, ended.stderr) == (0, output, "")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_files_in_any_encoding(encoding, end):
    Path("g").write_bytes(TOY.replace("\n", end).encode(encoding))
    Path("s").write_bytes(f"café runs{end}{end}she runs{end}".encode(encoding))
    assert run("parse", "g", "s").stdout_bytes.decode() == f"(S (NP café) (VP runs))\n\n{RUNS}\n"


def test_json_is_numbered_across_batches(parse):
    ended = parse("pairs.cfg", "--json", "--include", "count", input="a\n" * 1001 + "a a a\nb\n")
    assert outcomes(lines_of(ended.stdout_bytes)) == ["1"] * 1001 + ["2", "0"]
    assert ended.exit_code == 1


def test_options_reach_the_parser(parse):
    options = "--json --max-trees 3 --ignore-case --parser cky --option method=2"
    (line,) = lines_of(parse("pairs.cfg", *options.split(), input="A a a a").stdout_bytes)
    assert (line["parser"], line["tree_count"], len(line["trees"])) == ("cky", "5", 3)
    assert parse("toy.cfg", "--start", "VP", input="runs").stdout == "(VP runs)\n"
    tagged = parse("toy.cfg", "--input", "tagged", input="1/2/NP runs/VP")
    assert tagged.stdout == "(S (NP 1/2) (VP runs))\n"


def test_a_sentence_over_its_limit_spoils_its_line(parse):
    ended = parse("pairs.cfg", "--parser", "chart", "--timeout-ms", "200", input=f"{SLOW}\nb\na")
    assert (ended.exit_code, ended.stdout) == (3, "\n\n(S a)\n")
    assert "<stdin>:1: The work needs more than 200 ms" in ended.stderr


def test_a_lexicon_file_is_read_and_blamed_for_its_own_faults(parse):
    Path("g.rules").write_text("ROOT\tA\tB\t01\t1\n")
    Path("g.lex").write_text("a\tA 1\nb\tB 1\n")
    assert parse("g.rules", "--lexicon", "g.lex", input="a b").stdout == "(ROOT (A 0=a) (B 1=b))\n"
    Path("g.lex").write_text("a\tA 1\nb\tB many\n")
    assert parse("g.rules", "--lexicon", "g.lex", input="a b").stderr.startswith("g.lex:2: ")


def test_a_grammars_warning_is_given_once(parse):
    Path("g").write_text("S -> 'a'\nS -> Missing")
    ended = parse("g", input="a\na")
    assert (ended.exit_code, ended.stderr.count("g:2: ")) == (0, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("bad.cfg", "bad.cfg:2: "),
        ("missing.cfg", "does not exist"),
        ("toy.cfg .", "directory"),
        ("- -", "Standard input holds the grammar"),
        ("toy.cfg --include count", "need --json"),
        ("toy.cfg --json --include counts", "count, trees"),
        ("toy.cfg --parser cky --option method=9", "1, 2, 3, 4"),
        ("toy.cfg --parser cky --option method", "NAME=VALUE"),
    ],
)
def test_bad_input_exits_with_2(parse, arguments, message):
    Path("bad.cfg").write_text("S -> A\nA -> 'a")
    ended = parse(*arguments.split(), input="")
    assert (ended.exit_code, ended.stdout) == (2, "")
    assert message in ended.stderr


@pytest.mark.slow
def test_a_service_that_is_down_exits_with_4():
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        ended = run("parse", "toy.cfg", "--url", f"127.0.0.1:{refusing.getsockname()[1]}", input="")
    assert ended.exit_code == 4
    assert "Connection refused" in ended.stderr


def test_check():
    clean = run("check", "toy.cfg")
    assert (clean.exit_code, clean.output) == (0, "")
    Path("g").write_text("S -> 'a'\n\nLost -> 'b'")
    doubtful = run("check", "g")
    assert doubtful.exit_code == 1
    assert doubtful.stdout.startswith("g:3: Lost cannot be reached")
    assert lines_of(run("check", "--json", "g").stdout_bytes)[0]["unreachable"] == ["Lost"]
    broken = run("check", "-", input="S -> 'a\nS -> 'b")
    assert broken.exit_code == 2
    assert [line.split()[0] for line in broken.stdout.splitlines()] == ["<stdin>:1:", "<stdin>:2:"]


def test_parsing_here_needs_no_service_and_no_utf8_locale():
    names = "{'flask', 'redis', 'rq', 'marshmallow', 'gunicorn', 'requests'}"
    program = f"import atexit, sys; atexit.register(lambda: print({names} & set(sys.modules)))\n"
    ended = subprocess.run(
        [sys.executable, "-c", program + PARSEWOOD[-1], "parse", "toy.cfg"],
        input="café runs".encode(),
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert ended.stdout.decode() == "(S (NP café) (VP runs))\nset()\n"


@pytest.mark.parametrize(("ending", "status"), [("reader leaves", 141), ("interrupt", 130)])
def test_a_pipe_gets_each_answer_at_once_and_may_end_early(ending, status):
    # Tests that a shell starts in the background would pass on an ignored SIGINT.
    heed = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    command = [sys.executable, "-c", heed + PARSEWOOD[-1], "parse", "toy.cfg"]
    with subprocess.Popen(command, bufsize=0, **PIPES) as process:
        process.stdin.write(b"she runs\n")
        assert process.stdout.readline().decode() == RUNS + "\n"
        if ending == "interrupt":
            process.send_signal(signal.SIGINT)
        else:
            process.stdout.close()
            process.stdin.write(b"she runs\n")
        assert (process.wait(60), process.stderr.read()) == (status, b"")


def test_a_terminal_shows_a_bar_and_users_text_as_it_is():
    Path("g").write_text("S -> '[/bold]' ':smile:'")
    Path("[red]s").write_text("[/bold] :smile:\n\x1b]0;title\n")
    ours, theirs = pty.openpty()
    command = [*PARSEWOOD, "parse", "g", "[red]s", "--input", "tokens"]
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env={"TERM": "xterm"}):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):  # Linux ends a terminal's output with an error.
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    for text in (b"Parsing", b"2/2", b"(S [/bold] :smile:)", b"[red]s:2: "):
        assert text in shown
    assert b"\x1b]0;" not in shown


def test_whole_files_are_reported_by_line_and_column(parse):
    query = str(EXAMPLES / "query.lark")
    Path("good").write_bytes(gzip.compress("a = 1 # é\r\nand b = 2\r\n".encode("utf-16")))
    Path("bad").write_text("a = 1\nand b = = 2\n")
    Path("stray").write_bytes('a = "é"\nor b = "'.encode() + b'\xff"')
    Path("empty").write_text("")
    ended = parse(query, "--whole", "bad", "stray", "good", "empty")
    assert (ended.exit_code, ended.stdout) == (1, "\n\n(and (test a = 1) (test b = 2))\n\n")
    places = [line.split(": ")[0] for line in ended.stderr.splitlines()]
    assert places == ["bad:2:9", "stray:2:9", "empty:1:1"]
    lines = lines_of(parse(query, "--whole", "--json", "good", "stray").stdout_bytes)
    assert [(line["file"], line["accepted"]) for line in lines] == [
        ("good", True),
        ("stray", False),
    ]


def test_a_whole_file_can_keep_its_line_ends():
    Path("g").write_text("%split text\nS -> 'a' /\\r\\n/")
    Path("s").write_bytes(b"a\r\n")
    assert run("parse", "g", "--whole", "s").exit_code == 1
    assert run("parse", "g", "--whole", "--keep-line-ends", "s").exit_code == 0
    assert "need --whole" in run("parse", "g", "s", "s").stderr


def test_check_suggests_precedence_and_passes():
    Path("g").write_text("e -> e '+' e | 'x'")
    ended = run("check", "g")
    assert (ended.exit_code, "%left '+'" in ended.stdout.splitlines()) == (0, True)
