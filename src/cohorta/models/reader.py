"""From a model file to its symbolic form, with every name and dependency checked."""

from collections.abc import Collection, Mapping
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from os import PathLike
from pathlib import Path
from typing import Any, overload

from cohorta.documents import Document, Key
from cohorta.errors import InputError, described, excerpt, require_path, suggest
from cohorta.models import schema
from cohorta.models.codegen import array_function
from cohorta.models.inheritance import lineage
from cohorta.models.matrix import MatrixModel, matrix_fields
from cohorta.models.model import (
    Formula,
    Formulas,
    Label,
    M,
    Model,
    OdeModel,
    StateVariable,
    StructuredModel,
    of_kind,
)
from cohorta.models.recursion import deep_recursion
from cohorta.models.symbolic import Expr, to_sympy
from cohorta.models.syntax import MAX_DEPTH, NAME, RESERVED, Tree, parse

MAX_TERMS = 50_000


@overload
def load_model(path: str | PathLike[str]) -> Model: ...
@overload
def load_model(path: str | PathLike[str], kind: type[M]) -> M: ...
@deep_recursion()
def load_model(path: str | PathLike[str], kind: type[Model] = Model) -> Model:
    """Read a model file, and any that it extends.

    Parameters
    ----------
    path : path
    kind : type, optional
        A subclass of `Model`, such as `OdeModel`: refuse any other, and tell a type checker.

    Returns
    -------
    Model

    Raises
    ------
    InputError
        With the file and line, if anything in it is wrong.

    Examples
    --------
    >>> import cohorta
    >>> model = cohorta.load_model("daphnia.yaml")
    >>> model.parameters["K"]
    8.3
    """
    require_path(path)
    if not (isinstance(kind, type) and issubclass(kind, Model)):
        raise InputError(f"kind is {described(kind)}. Give the class of a model, such as OdeModel.")
    document = reduce(Document.merged, reversed(lineage(Path(path)).values()))
    name = document.data.get("kind")
    if not isinstance(name, str) or name not in schema.KINDS:
        found = "missing." if name is None else f"{excerpt(name)} is not a kind of model."
        raise document.error(["kind"], f"{found} {suggest(str(name), schema.KINDS)}")
    return of_kind(kind, _Reader(document, document.validate(schema.KINDS[name])).model(str(path)))


class _Reader:
    def __init__(self, document: Document, file: Any) -> None:
        self.document, self.file = document, file
        self.section_of: dict[str, str] = {}
        self.labels: dict[str, Label] = {}
        self.expanded: dict[str, Expr] = {}
        self.extent: dict[str, tuple[int, int]] = {}
        for section in ("parameters", "variables", "state", "integrals", "definitions"):
            for name, entry in getattr(file, section, {}).items():
                self.declare((section, name), name, entry)
        if isinstance(file, schema.StructuredFile):
            self.declare(("size", "name"), file.size.name, file.size)

    def declare(self, key: tuple[str, str], name: str, entry: schema.Labelled) -> None:
        if not NAME.fullmatch(name):
            raise self.document.error(
                key,
                f"{excerpt(name)} is not a name. Use letters, digits and _, starting with a letter "
                "(inside { }, quote an expression that holds a comma).",
            )
        if name in RESERVED:
            raise self.document.error(key, f"'{name}' already has a meaning. Choose another name.")
        if name in self.section_of:
            raise self.document.error(
                key,
                f"'{name}' is duplicated: it is also under {self.section_of[name]}. Rename one.",
            )
        self.section_of[name] = key[0]
        self.labels[name] = Label(entry.description, entry.unit)

    def model(self, source: str) -> Model:
        file = self.file
        named = self.named_formulas()
        structured = isinstance(file, schema.StructuredFile)
        environment = {"t", *self.section_of} - ({file.size.name} if structured else set())
        common: dict[str, Any] = {
            "source": source,
            "title": file.title,
            "time_unit": file.time_unit,
            "labels": self.labels,
            "parameters": {name: self.number(name, e.value) for name, e in file.parameters.items()},
            "definitions": {name: named[name] for name in file.definitions},
            "state": {
                name: StateVariable(
                    self.formula(("state", name, "initial"), entry.initial, file.parameters),
                    self.formula(("state", name, "rate"), entry.rate, environment),
                )
                for name, entry in getattr(file, "state", {}).items()
            },
        }
        if structured:
            return self.structured(common, {n: f for n, f in named.items() if n in file.integrals})
        if isinstance(file, schema.FormulasFile):
            return Formulas(**common, variables=tuple(file.variables))
        if isinstance(file, schema.MatrixFile):
            return MatrixModel(**common, **matrix_fields(self.document, file, self.formula))
        return OdeModel(**common)

    def structured(self, common: dict[str, Any], integrals: Mapping[str, Formula]) -> Model:
        file, constants = self.file, self.file.parameters
        if "total" in file.state or ("total" in integrals and integrals["total"].expr != 1):
            raise self.document.error(
                (self.section_of["total"], "total"),
                "results report the number of individuals under this name. Choose another.",
            )
        low, high = (
            self.formula(("initial", "range", index), text, constants)
            for index, text in enumerate(file.initial.range)
        )
        largest = file.size.max
        return StructuredModel(
            **common,
            size=file.size.name,
            birth_size=self.formula(("size", "birth"), file.size.birth, constants),
            max_size=self.formula(("size", "max"), largest, constants) if largest else None,
            integrals=integrals,
            growth=self.formula(("growth",), file.growth),
            mortality=self.formula(("mortality",), file.mortality),
            fertility=self.formula(("fertility",), file.fertility),
            initial_density=self.formula(
                ("initial", "density"), file.initial.density, {*constants, file.size.name}
            ),
            initial_range=(low, high),
        )

    def named_formulas(self) -> dict[str, Formula]:
        """Definitions and integrals, each after those that it uses."""
        entries = {**self.file.definitions, **getattr(self.file, "integrals", {})}
        keys = {name: (self.section_of[name], name) for name in entries}
        trees = {name: self.tree(keys[name], entry.value) for name, entry in entries.items()}
        uses = {name: [n for n in tree.names() if n in trees] for name, tree in trees.items()}
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            raise self.document.error(
                keys[circle[0]], f"circular definition: {' -> '.join(circle)}. Break the circle."
            ) from None
        formulas = {}
        for name in order:
            formulas[name] = self.formula(keys[name], entries[name].value)
            if name in self.file.definitions:
                self.expanded[name] = formulas[name].expr
                self.extent[name] = self.measure(trees[name])
        return formulas

    def tree(self, key: Key, text: str) -> Tree:
        try:
            tree = parse(text)
        except InputError as error:
            raise self.document.error(key, str(error)) from None
        for name in tree.names():
            if name not in self.section_of and name not in RESERVED:
                raise self.document.error(
                    key,
                    f"unknown name {excerpt(name)} in {excerpt(text)}. "
                    + suggest(name, self.section_of),
                )
        return tree

    def formula(self, key: Key, text: str, allowed: Collection[str] | None = None) -> Formula:
        """Parse `text`, which may depend only on the `allowed` names if they are given."""
        tree = self.tree(key, text)
        terms, depth = self.measure(tree)
        if terms > MAX_TERMS or depth > MAX_DEPTH:
            raise self.document.error(
                key,
                f"with definitions written out, it exceeds the limit of {MAX_TERMS} terms or "
                f"{MAX_DEPTH} levels. Simplify it.",
            )
        try:
            expr = to_sympy(tree, self.expanded)
        except InputError as error:
            raise self.document.error(key, f"in {excerpt(text)}, {error}") from None
        for name in sorted(symbol.name for symbol in expr.free_symbols):
            if allowed is not None and name not in allowed:
                remedy = (
                    "Use an entry of `integrals` instead."
                    if key[-1] == "rate"
                    else f"Use only numbers{' and parameters' if allowed else ''} here."
                )
                raise self.document.error(
                    key, f"{excerpt(text)} may not depend on '{name}'. {remedy}"
                )
        return Formula(tree, expr)

    def measure(self, node: Tree) -> tuple[int, int]:
        """The number of terms and of levels, with definitions written out."""
        if not node.operands:
            return self.extent.get(node.text, (1, 0))
        terms, depths = zip(*map(self.measure, node.operands), strict=True)
        # abs, min and max repeat their arguments in the conditions that they become.
        copies = {"abs": 3, "min": len(terms), "max": len(terms)}.get(node.text, 1)
        return 1 + copies * sum(terms), 1 + max(depths)

    def number(self, name: str, text: str) -> float:
        if text.strip().lower().lstrip("+-.") in ("nan", "inf"):
            raise self.document.error(("parameters", name), f"'{text}' is not a finite number.")
        expr = self.formula(("parameters", name), text, ()).expr
        return float(expr if expr.is_Number else array_function((expr,), ())()[0])
