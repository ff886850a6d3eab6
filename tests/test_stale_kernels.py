"""A test run stops when a compiled kernel is older than its source."""

import os
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES

import pytest

from tests.support.kernels import stale_kernels
from tests.support.paths import ROOT


@pytest.fixture
def package(tmp_path):
    """The kernel `top` cimports `base`, and both were compiled after their last edit."""
    folder = tmp_path / "parsewood"
    folder.mkdir()
    (folder / "__init__.py").touch()
    for name, declarations in {"base": "", "top": "from parsewood.base cimport A\n"}.items():
        (folder / f"{name}.py").touch()
        (folder / f"{name}.pxd").write_text(declarations)
    for name in ("base", "top"):
        (folder / f"{name}{EXTENSION_SUFFIXES[0]}").touch()
    return folder


def edit(path):
    os.utime(path, (later := path.stat().st_mtime + 60, later))


def stale_names(package):
    return [binary.name.partition(".")[0] for binary in stale_kernels(package)]


@pytest.mark.parametrize(
    ("edited", "stale"),
    [
        ("__init__.py", []),
        ("base.py", ["base"]),
        ("top.pxd", ["top"]),
        ("base.pxd", ["base", "top"]),
    ],
)
def test_an_edit_outdates_the_kernels_that_depend_on_it(package, edited, stale):
    edit(package / edited)
    assert stale_names(package) == stale


def test_a_binary_without_its_declarations_is_stale(package):
    (package / "top.pxd").unlink()
    assert stale_names(package) == ["top"]


@pytest.mark.slow
def test_the_run_stops_and_names_the_cure(package):
    edit(package / "top.py")
    program = "import parsewood, pytest, sys; sys.exit(pytest.main(sys.argv[1:]))"
    command = [
        sys.executable,
        "-c",
        program,
        "-p",
        "no:cacheprovider",
        str(ROOT / "tests/released"),
    ]
    run = subprocess.run(command, cwd=package.parent, capture_output=True, text=True)
    assert run.returncode == pytest.ExitCode.USAGE_ERROR
    assert "top." in run.stderr
    assert "make kernels" in run.stderr
