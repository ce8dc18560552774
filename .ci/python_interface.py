"""Holds the Python package and the DAG to what was released, by reading their source.

Their interface is described a fact a line, so that an addition which breaks no caller adds lines
and changes none. With a checkout as its argument, this prints that checkout's lines.
"""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASED = ROOT / "spark-job/src/test/resources/release/python.txt"


def is_public(name: str) -> bool:
    return name == "__init__" or not name.startswith("_")


def function_facts(function: ast.FunctionDef) -> Iterator[str]:
    takes = function.args
    positional = [each.arg for each in takes.posonlyargs + takes.args]
    required = positional[: len(positional) - len(takes.defaults)] + [
        each.arg
        for each, default in zip(takes.kwonlyargs, takes.kw_defaults, strict=True)
        if default is None
    ]
    kinds = {"property", "classmethod", "staticmethod"}
    kind = kinds.intersection(map(ast.unparse, function.decorator_list)) or {"method"}
    yield f"is a {kind.pop()} that requires ({', '.join(required)})"
    yield from (f"takes {name} at {place}" for place, name in enumerate(positional))
    yield from (f"takes the keyword {each.arg}" for each in takes.args + takes.kwonlyargs)
    if takes.kwarg:
        yield "takes any keyword"


def class_facts(name: str, classes: dict[str, ast.ClassDef]) -> Iterator[str]:
    """What a class inherits from another in its module counts as its own."""
    for base in map(ast.unparse, classes[name].bases):
        yield from class_facts(base, classes) if base in classes else [f"extends {base}"]
    for member in classes[name].body:
        if isinstance(member, ast.FunctionDef) and is_public(member.name):
            yield from (f"{member.name} {fact}" for fact in function_facts(member))
        elif isinstance(member, ast.AnnAssign) and is_public(ast.unparse(member.target)):
            yield f"has {ast.unparse(member.target)}"


def classes_of(module: ast.Module) -> dict[str, ast.ClassDef]:
    return {each.name: each for each in module.body if isinstance(each, ast.ClassDef)}


def package_facts(module: ast.Module) -> Iterator[str]:
    for statement in module.body:
        if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "__all__":
            for name in ast.literal_eval(statement.value):
                yield from (f"gems.ml.{name} {it}" for it in class_facts(name, classes_of(module)))


def dag_facts(module: ast.Module) -> Iterator[str]:
    keys = [each for each in classes_of(module)["Config"].body if isinstance(each, ast.AnnAssign)]
    yield from (f"gems_dag.json takes {ast.unparse(key)}" for key in keys)
    required = sorted(ast.unparse(key.target) for key in keys if key.value is None)
    yield f"gems_dag.json requires {', '.join(required)}"
    for node in ast.walk(module):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("DAG", "os.environ.get"):
            yield f"gems_dag.py calls {ast.unparse(node.func)}({ast.unparse(node.args[0])})"


def facts(checkout: Path) -> set[str]:
    def parse(path: str) -> ast.Module:
        return ast.parse((checkout / "deploy" / path).read_text(encoding="utf-8"))

    return {*package_facts(parse("python/gems/ml.py")), *dag_facts(parse("airflow/gems_dag.py"))}


def main() -> None:
    if len(sys.argv) > 1:
        print("\n".join(sorted(facts(Path(sys.argv[1])))))
        return
    released = set(RELEASED.read_text(encoding="utf-8").splitlines())
    lost = sorted(released - facts(ROOT))
    if lost:
        sys.exit("\n  ".join(["These held in the release, and no longer do:", *lost]))
    print(f"All {len(released)} released facts of the Python package and the DAG hold.")


if __name__ == "__main__":
    main()
