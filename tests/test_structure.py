"""Who may import whom, and the public surface that later releases must keep."""

import ast

import pytest

import mdfa
import mdfa_bridge
from tests.paths import ROOT


def imports(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or ""


@pytest.mark.parametrize(
    ("module", "home"),
    [
        ("mdfa_bridge", "mdfa_bridge/"),
        ("jpype", "mdfa_bridge/_read/jvm.py"),
        ("mpxj", "mdfa_bridge/_read/jvm.py"),
        ("mdfa_bridge._read.jvm", "mdfa_bridge/_read/"),
        ("numba", "mdfa/_search/"),
        ("mdfa._search", "mdfa/"),
    ],
)
def test_imports_run_one_way(module, home):
    files = [file for package in ("mdfa", "mdfa_bridge") for file in (ROOT / package).rglob("*.py")]
    users = [file for file in files if any(f"{name}.".startswith(f"{module}.") for name in imports(file))]
    assert [file for file in users if not file.relative_to(ROOT).as_posix().startswith(home)] == []


def test_the_verifier_shares_no_code_with_the_kernels():
    for name in ("_verify", "_logic", "_usage", "_calendar"):
        assert not any("_search" in each for each in imports(ROOT / "mdfa" / f"{name}.py"))


@pytest.mark.parametrize("package", [mdfa, mdfa_bridge])
def test_only_the_listed_names_are_public(package):
    assert {name for name in vars(package) if not name.startswith("_")} == set(package.__all__)
    assert all(each.name.startswith("_") for each in (ROOT / package.__name__).glob("*.py"))
