"""A fingerprint of the code that a user's function can reach.

It covers the top-level statements that bind the names the function uses, and those that they use in
turn, through the user's other modules too. So a neighbouring function, a comment or a docstring can
change without repeating a run. Where the syntax does not tell what is used, the whole module counts.
"""

import ast
from collections.abc import Iterator
from pathlib import Path

from frpexp.runners.plan.grid import digest

WHOLE = "*"
_REFLECTION = {"globals", "vars", "eval", "exec", "sys.modules"}
_Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


class ReachableCode:
    """What is reached from one name. Only modules under `root` are followed, or of its one `package`."""

    def __init__(self, root: Path, module: str, name: str, package: str | None = None) -> None:
        self._root, self._package = root, package
        self._bodies: dict[str, list[ast.stmt]] = {}
        self._visited: set[tuple[str, str]] = set()
        self._reached: dict[str, set[int]] = {}
        self.files: dict[str, Path] = {}
        self._pending = [(module, name)]
        while self._pending:
            if (wanted := self._pending.pop()) not in self._visited:
                self._visited.add(wanted)
                self._visit(*wanted)

    def fingerprint(self) -> str:
        parts = {module: [file.read_bytes().hex()] for module, file in self.files.items() if _binary(file)}
        for module, positions in self._reached.items():
            if statements := [self._bodies[module][position] for position in sorted(positions)]:
                parts[module] = [ast.unparse(item) for item in statements if not _is_import(item)]
                parts[module] += sorted(self._used_imports(module, statements))
        return digest(parts)

    def _visit(self, module: str, name: str) -> None:
        if not self._load(module):
            return
        if "." in module:
            self._pending.append((module.rpartition(".")[0], ""))
        first, _, rest = name.partition(".")
        if first and self._file(f"{module}.{first}"):
            self._pending.append((f"{module}.{first}", rest or WHOLE))
        body, reached = self._bodies[module], self._reached[module]
        for position, statement in enumerate(body):
            binds = _bound(statement, body)
            if not (name == WHOLE or first in binds or WHOLE in binds or not binds):
                continue
            self._follow_imports(module, statement, [name])
            if position not in reached:
                reached.add(position)
                used = list(_used(statement))
                self._pending += [(module, WHOLE if each in _REFLECTION else each) for each in used]
                self._follow_imports(module, statement, used)

    def _follow_imports(self, module: str, statement: ast.stmt, names: list[str]) -> None:
        """Follow `names` into the modules that `statement` imports them from."""
        for alias, source, attribute in self._imports(module, statement):
            self._pending.append((source, ""))
            for name in names:
                first, _, rest = name.partition(".")
                if alias == WHOLE:
                    self._pending.append((source, name))
                elif name == WHOLE or first == alias:
                    self._pending.append((source, ".".join(filter(None, (attribute, rest))) or WHOLE))

    def _used_imports(self, module: str, statements: list[ast.stmt]) -> Iterator[str]:
        wanted = {name.partition(".")[0] for visited, name in self._visited if visited == module}
        for statement in filter(_is_import, statements):
            for alias, source, attribute in self._imports(module, statement):
                if alias == WHOLE or wanted & {alias, WHOLE}:
                    yield f"{alias} = {source} {attribute}"

    def _imports(self, module: str, statement: ast.stmt) -> Iterator[tuple[str, str, str]]:
        """For each import inside `statement`: the name that it binds, the module, the attribute."""
        for node in ast.walk(statement):
            if isinstance(node, ast.Import):
                for item in node.names:
                    source = item.name if item.asname else item.name.partition(".")[0]
                    yield item.asname or source, source, ""
            elif isinstance(node, ast.ImportFrom):
                parts = module.split(".") + (["__init__"] if self.files[module].stem == "__init__" else [])
                source = ".".join(filter(None, [*(parts[: -node.level] if node.level else []), node.module]))
                yield from ((item.asname or item.name, source, item.name) for item in node.names)

    def _load(self, module: str) -> bool:
        if module not in self._bodies and (file := self._file(module)):
            self._bodies[module], self._reached[module] = _statements(file), set()
            if file.is_file():
                self.files[module] = file
        return module in self._bodies

    def _file(self, module: str) -> Path | None:
        parts = module.split(".")
        if not all(map(str.isidentifier, parts)) or self._package not in (None, parts[0]):
            return None
        base = self._root.joinpath(*parts)
        candidates = [base / "__init__.py", *base.parent.glob(f"{parts[-1]}.*so"), base.with_suffix(".py")]
        return next((file for file in candidates if file.is_file()), base if base.is_dir() else None)


def _binary(file: Path) -> bool:
    return file.suffix != ".py"


def _is_import(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Import | ast.ImportFrom)


def _statements(file: Path) -> list[ast.stmt]:
    """The top-level statements that run on import, without docstrings."""
    if _binary(file):
        return []
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        # Importing it will fail with a better message; its text still tells one version from the next.
        return [ast.Expr(ast.Constant(file.read_bytes()))]
    for node in ast.walk(tree):
        if isinstance(node, _Definition | ast.Module) and ast.get_docstring(node) is not None:
            node.body = node.body[1:]
    return tree.body


def _bound(statement: ast.stmt, body: list[ast.stmt]) -> set[str]:
    """The module's names that `statement` may set or change. Empty: it may change anything."""
    if isinstance(statement, ast.If) and ast.unparse(statement.test) == "__name__ == '__main__'":
        return {"__main__"}
    if isinstance(statement, _Definition):
        # A decorator of the module's own may file the definition away in a table that it names.
        decorators = {name for item in statement.decorator_list for name in _used(item)}
        own = [item for item in body if isinstance(item, _Definition) and item.name in decorators]
        touched = {name.partition(".")[0] for name in decorators if name.endswith(".register")}
        used = {name.partition(".")[0] for item in own for name in _used(item)}
        tables = [item for item in body if isinstance(item, ast.Assign | ast.AnnAssign)] if used else []
        return {statement.name, *touched, *(name for item in tables for name in _bound(item, body) & used)}
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {item.asname or item.name.partition(".")[0] for item in statement.names}
    if isinstance(statement, ast.Assign | ast.AnnAssign | ast.AugAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        return {node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)}
    return set()


def _used(node: ast.AST) -> Iterator[str]:
    """The dotted names that are read inside `node`."""
    chain = []
    while isinstance(node, ast.Attribute):
        chain.append(node.attr)
        node = node.value
    if isinstance(node, ast.Name):
        yield ".".join([node.id, *reversed(chain)])
    for child in ast.iter_child_nodes(node):
        yield from _used(child)
