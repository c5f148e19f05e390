"""The layers, and the types that a user's checker sees."""

import ast
import graphlib
import inspect
import pickle
import re
import subprocess
import sys

from support import ROOT

import pyksat
from pyksat import _core

PACKAGE = ROOT / "pyksat"
CORE = ROOT / "rust" / "core" / "src"
LAYERS = ["_base", "_formula", "_theory", "_engine", "_algorithms", "_solve", "_lab"]


def python_imports():
    """By module of the package, those that it imports anywhere in its text."""
    graph = {}
    for path in PACKAGE.glob("*/**/*.py"):
        names = graph[".".join(path.relative_to(PACKAGE).with_suffix("").parts)] = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("pyksat."):
                module = node.module.removeprefix("pyksat.")
                is_folder = PACKAGE.joinpath(*module.split(".")).is_dir()
                names.update((f"{module}.{alias.name}" for alias in node.names) if is_folder else [module])
    return graph


def test_a_layer_imports_only_those_below_it():
    for module, imported in python_imports().items():
        layer, used = module.split(".")[0], {name.split(".")[0] for name in imported}
        assert used <= ({"cli"} if layer == "cli" else set(LAYERS[: LAYERS.index(layer) + 1])), module


def test_no_python_files_import_each_other():
    assert len(list(graphlib.TopologicalSorter(python_imports()).static_order())) > 40


def test_the_stub_of_the_package_names_what_it_exports():
    imports = [node for node in ast.parse((PACKAGE / "__init__.pyi").read_text()).body if hasattr(node, "module")]
    declared = {alias.asname: node.module for node in imports for alias in node.names}
    assert declared == {name: f"pyksat.{home}" for name, home in pyksat._HOMES.items()} | {"textbook": "pyksat"}


def test_no_rust_files_of_a_folder_import_each_other():
    """A folder's `mod.rs` uses all its files, so they may not use its items."""
    for folder in {path.parent for path in CORE.rglob("*.rs")}:
        files = {path.stem: path.read_text(encoding="utf-8") for path in folder.glob("*.rs") if path.stem != "tests"}
        graph = {"mod": set(files) - {"mod"}}
        for name in graph["mod"]:
            used = re.findall(r"\w+", " ".join(re.findall(r"super::(\w+|\{[^}]*\})", files[name])))
            graph[name] = {other if other in files else "mod" for other in used if not (folder / other).is_dir()}
        assert set(graphlib.TopologicalSorter(graph).static_order()) >= set(files)


def test_the_engine_names_no_kernel():
    kernels = [name for name in _core.__all__ if hasattr(getattr(_core, name), "prepare")]
    text = "".join(path.read_text(encoding="utf-8") for path in PACKAGE.glob("_engine/*.py"))
    assert "Walk" in kernels
    assert [name for name in kernels if re.search(rf"\b{name}\b", text, re.I)] == []


def test_no_code_outside_the_table_compares_with_the_name_of_an_algorithm():
    """`solve` is the default command too, and its parts have names of their own."""
    for path in (path for path in PACKAGE.rglob("*.py") if "_solve" not in path.parts):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Compare | ast.MatchValue):
                texts = {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)}
                assert texts.isdisjoint(pyksat.ALGORITHMS), (path.name, node.lineno)


def test_records_have_the_fields_of_the_stub_and_pickle():
    """stubtest cannot compare a record's constructor with the stub."""
    examples = {"int": 1, "float": 0.5, "bool": True, "bytes": b"x", "str": "x", "list": [], "Sequence": []}
    examples["_Links"] = []
    stub = ast.parse((PACKAGE / "_core.pyi").read_text(encoding="utf-8"))
    for node in stub.body:
        if isinstance(node, ast.ClassDef) and hasattr(kind := getattr(_core, node.name, None), "__getnewargs__"):
            declared = [line for line in node.body if isinstance(line, ast.AnnAssign)]
            fields = {line.target.id: examples[re.match(r"\w+", ast.unparse(line.annotation))[0]] for line in declared}
            assert list(inspect.signature(kind).parameters) == list(fields)
            examples[node.name] = record = kind(**fields)
            assert pickle.loads(pickle.dumps(record)) == record
    assert {"Walk", "Findings", "Explored"} <= set(examples)


PROGRAM = """
import pyksat
from pyksat import _core

result = pyksat.schoening([[1, 2]], seed=1, timeout=2.5)
tries: int = result.stats.tries
if result.guarantee is not None:
    base: float = result.guarantee.base
fit: float | None = pyksat.scaling(["ppz"]).fits[0].base
result.stats.trise  # wrong
name: str = result.stats.flips  # wrong
pyksat.solve([[1]], sede=1)  # wrong
pyksat.estimate("ppz", [[1]]).rate + 1  # wrong
pyksat.bounds().algorithms[0].bass  # wrong
pyksat.generate("uniform", variables=9, only="sat").clauses
pyksat.generate("uniform", variables=9, count=2, output="set").clauses  # wrong


def run(control: _core.Control, problem: _core.Problem, span: _core.Span, piece: _core.Piece) -> None:
    walk = _core.Walk(steps=3, clause="first").prepare(control, problem, "portable")
    flips: int = walk.run(control, span).flips
    walk.run(control, span).nodes  # wrong
    walk.run(control, piece)  # wrong
    _core.Walk(step=3)  # wrong
"""


def test_a_user_program_type_checks(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--config-file=", "--strict", tmp_path / "program.py"]
    output = subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout
    wrong = {number for number, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}
    assert {int(number) for number in re.findall(r"program\.py:(\d+): error", output)} == wrong, output


def test_reports_hold_only_declared_keys():
    def check(figures):
        declared = {key for kind in type(figures).__mro__ for key in vars(kind).get("__annotations__", ())}
        assert set(figures) - {"lambda"} <= declared, type(figures)
        for value in figures.values():
            for inner in value if isinstance(value, list) else [value]:
                if isinstance(inner, pyksat.Figures):
                    check(inner)

    formula = pyksat.generate("planted", variables=30, seed=1)
    for result in (pyksat.solve(formula, models=2), pyksat.rolf(formula), pyksat.ppsz(formula, derandomize=True)):
        check(result.stats)
        check(result.guarantee or pyksat.Guarantee())
    check(pyksat.estimate("ppsz", formula, tries=10))
    check(pyksat.estimate("ppsz", formula, guided=True, tolerance=9))
    check(pyksat.bounds(variables=9, patterns=True))
    check(pyksat.scaling(["ppz", "fms"], variables=[8, 9], formulas=1))
    check(pyksat.transition(variables=8, ratios=4, formulas=1))
    for report in (pyksat.runs("walksat", formula), pyksat.count(formula), pyksat.backbone(formula)):
        check(report)


def test_every_public_class_names_the_package_as_its_home():
    classes = [thing for name in pyksat.__all__ if inspect.isclass(thing := getattr(pyksat, name))]
    assert {kind.__module__ for kind in classes} == {"pyksat"}
