"""The tree is as docs/architecture.md says."""

import ast
import re
import subprocess
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest

import recruitxl
from recruitxl.settings import TABLE
from tests.support import ROOT

PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")


def names_under(heading):
    """The names in the first column of a section's table."""
    table = PAGE.split(f"## {heading}")[1].split("##")[0]
    return re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", table, re.M)))


LAYERS, STAGES = names_under("Layers"), names_under("The reader's stages")


def layer(module):
    package, _, rest = module.partition(".")
    return rest.split(".")[0] if package == "recruitxl" else package


def imports(path):
    """Every module or name that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def sources():
    for package in ("recruitxl", "r_bridge"):
        for path in (ROOT / package).rglob("*.py"):
            name = layer(".".join(path.relative_to(ROOT).with_suffix("").parts))
            if name not in ("__init__", "__main__"):
                yield name, path


def test_the_page_lists_every_layer():
    assert sorted(LAYERS) == sorted({name for name, _ in sources()})


def test_imports_go_one_way():
    upward = [
        f"{path.relative_to(ROOT)} imports {module}"
        for name, path in sources()
        for module in imports(path)
        if layer(module) in LAYERS[LAYERS.index(name) + 1 :]
    ]
    assert upward == []


def test_the_readers_stages_go_one_way():
    folder = ROOT / "recruitxl" / "reading"
    stage = {
        path: path.relative_to(folder).with_suffix("").parts[0] for path in folder.rglob("*.py")
    }
    assert set(stage.values()) == set(STAGES)
    upward = [
        f"{path.relative_to(ROOT)} imports {module}"
        for path, name in stage.items()
        for module in imports(path)
        if module.startswith("recruitxl.reading.")
        and module.split(".")[2] in STAGES[STAGES.index(name) + 1 :]
    ]
    assert upward == []


def graph(root, packages):
    """The modules that each module imports. A package's own `__init__` counts only if named."""
    paths = {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
        for package in packages
        for path in (root / package).rglob("*.py")
    }
    return {
        module: {name if name in paths else name.rpartition(".")[0] for name in imports(path)}
        & (paths.keys() - {module})
        for module, path in paths.items()
    }


def test_no_imports_form_a_circle():
    found = graph(ROOT, ("recruitxl", "r_bridge"))
    assert "recruitxl.model.prior" in found["recruitxl.model.methods.bayes"]
    TopologicalSorter(found).prepare()


def test_a_circle_through_a_function_is_seen(tmp_path):
    (tmp_path / "kit").mkdir()
    (tmp_path / "kit" / "one.py").write_text("from kit import other")
    (tmp_path / "kit" / "other.py").write_text("def late():\n    from kit.one import name")
    with pytest.raises(CycleError):
        TopologicalSorter(graph(tmp_path, ["kit"])).prepare()


def test_the_model_needs_only_numpy_and_scipy():
    used = {m.split(".")[0] for name, path in sources() if name == "model" for m in imports(path)}
    assert used - sys.stdlib_module_names == {"recruitxl", "numpy", "scipy"}


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, recruitxl; recruitxl.fit; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    heavy = {"matplotlib", "openpyxl", "xlsxwriter", "xlwings", "rpy2", "pandas", "scipy.stats"}
    assert "recruitxl.model.fitting" in loaded
    assert not loaded & heavy


def test_every_public_name_exists():
    for module in (recruitxl, recruitxl.planning, recruitxl.simulation):
        assert [name for name in module.__all__ if not hasattr(module, name)] == []


# Those of named tuples, and the XML element of a run in python-docx.
_OF_LIBRARIES = ("_asdict", "_fields", "_replace", "_r")


def test_no_module_uses_a_private_name_of_another_package():
    defined = defaultdict(set)
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for _, path in sources()}
    for name, path in sources():
        for node in ast.walk(trees[path]):
            if isinstance(getattr(node, "ctx", None), ast.Store):
                defined[getattr(node, "id", getattr(node, "attr", ""))].add(name)
            elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                defined[node.name].add(name)
    used = [
        f"{path.relative_to(ROOT)} uses {private}"
        for name, path in sources()
        for node in ast.walk(trees[path])
        if isinstance(node, ast.Attribute | ast.alias)
        and re.match("_[^_]", private := getattr(node, "attr", None) or node.name)
        and private not in _OF_LIBRARIES
        and defined[private]
        and name not in defined[private]
    ]
    assert used == []


def test_the_core_writes_no_flag_into_its_messages():
    flags = "|".join(name.replace("_", "-") for name in TABLE)
    spelled = [
        f"{path.relative_to(ROOT)}: {node.value}"
        for name, path in sources()
        if LAYERS.index("trial") <= LAYERS.index(name) <= LAYERS.index("answer")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant)
        and isinstance(node.value, str)
        and re.search(f"--({flags})\\b", node.value)
        and not re.search("recruitxl [a-z]+ .*--|>>>|add-centres 10", node.value)
    ]
    assert spelled == []
