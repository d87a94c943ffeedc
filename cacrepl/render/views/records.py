"""The JSON export: whole derivations, as tables whose entries refer to each other by their places."""

from __future__ import annotations

import json
from typing import Any

from cacrepl.derivation.reduction import Graph, Run
from cacrepl.derivation.tree import Conversion, Node, Reduction, Scope, distinct_nodes, prefixes
from cacrepl.integers import to_digits
from cacrepl.kernel.occurrences import children
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.stepper import Redex
from cacrepl.kernel.terms import Binder, Bound, Lam, Num, Sort, Sym, Term, Var
from cacrepl.render.terms import Printer

VERSION = 1
Record = dict[str, Any]


def records(subject: Node | Conversion | Run | Graph, printer: Printer) -> str:
    tables = _Tables(printer)
    if isinstance(subject, Node):
        kind, body = "derive", tables.derivation(subject)
    elif isinstance(subject, Conversion):
        kind, body = "why", {"conversion": tables.conversion(subject)}
    elif isinstance(subject, Run):
        kind, body = "steps", {"strategy": subject.strategy, "cut": subject.cut, "normal": subject.normal}
        body["reduction"] = tables.reduction(subject.reduction)
    else:
        kind, body = "graph", tables.graph(subject)
    document = {"schema": "cacrepl", "version": VERSION, "kind": kind, **body}
    document |= {"rules": tables.rules, "terms": tables.terms}
    fields = [f" {json.dumps(name)}: {_lines(value)}" for name, value in document.items()]
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _lines(value: object) -> str:
    """One entry of a table on each line."""
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join([f"  {json.dumps(entry)}" for entry in value]) + "\n ]"
    return json.dumps(value)


class _Tables:
    def __init__(self, printer: Printer) -> None:
        self.terms: list[Record] = []
        self.rules: list[Record] = []
        self._printer = printer
        self._places: dict[int, tuple[Term, int]] = {}  # holding the term keeps its id taken
        self._alike: dict[object, int] = {}
        self._rules: dict[Rule, int] = {}

    def derivation(self, root: Node) -> Record:
        nodes = {node: place for place, node in enumerate(distinct_nodes(root))}
        scopes: dict[Scope | None, int | None] = {None: None}
        conversions: dict[Conversion, int] = {}
        entries = []
        for node in nodes:
            for scope in [] if node.scope in scopes else prefixes(node.scope):
                scopes.setdefault(scope, len(scopes) - 1)
            entry: Record = {"rule": node.rule.value, "context": scopes[node.scope]}
            entry |= {"term": self.term(node.term), "type": self.term(node.type)}
            entry["premises"] = [nodes[premise] for premise in node.premises]
            if node.conversion is not None:
                entry["conversion"] = conversions.setdefault(node.conversion, len(conversions))
            if node.repeat:
                entry["repeat"] = to_digits(node.repeat)
            entries.append(entry | {"text": f"{self._printer.brief(node.term)} : {self._printer.brief(node.type)}"})
        return {
            "root": nodes[root],
            "nodes": entries,
            "contexts": [
                {"parent": scopes[scope.parent], "variable": self.term(scope.variable)} for scope in scopes if scope
            ],
            "conversions": [self.conversion(conversion) for conversion in conversions],
        }

    def conversion(self, conversion: Conversion) -> Record:
        return {
            "left": self.reduction(conversion.left),
            "right": self.reduction(conversion.right),
            "cut": conversion.cut,
        }

    def reduction(self, reduction: Reduction) -> Record:
        return {
            "terms": [self.term(term) for term in reduction.terms],
            "texts": [self._printer.brief(term) for term in reduction.terms],
            "steps": [self._step(step) for step in reduction.steps],
        }

    def graph(self, graph: Graph) -> Record:
        return {
            "cut": bool(graph.unfinished),
            "vertices": [
                {"term": self.term(term), "text": self._printer.brief(term), "cut": number in graph.unfinished}
                for number, term in enumerate(graph.terms)
            ],
            "edges": [
                {"from": number, "to": target, "step": self._step(redex)}
                for number, edges in enumerate(graph.edges)
                for redex, target in edges
            ],
        }

    def _step(self, step: Redex) -> Record:
        entry: Record = {"position": step.position, "reason": step.reason.value}
        if step.rule is not None:
            if step.rule not in self._rules:
                self._rules[step.rule] = len(self.rules)
                sides = {"left": self.term(step.rule.lhs), "right": self.term(step.rule.rhs)}
                self.rules.append(sides | {"text": self._printer.rule(step.rule)})
            entry["rule"] = self._rules[step.rule]
        pairs = [{"variable": self.term(name), "value": self.term(value)} for name, value in step.substitution.items()]
        entry |= {"binders": [self.term(variable) for variable in step.binders], "substitution": pairs}
        return entry | {"redex": self.term(step.term), "reduct": self.term(step.reduct)}

    def term(self, term: Term) -> int:
        pending = [term]
        while pending:
            part = pending[-1]
            inner = (part.type, *([part.value] if part.value else [])) if isinstance(part, Var) else children(part)
            if waiting := [child for child in inner if id(child) not in self._places]:
                pending += waiting
                continue
            entry = _entry(pending.pop(), [self._places[id(child)][1] for child in inner])
            place = self._alike.setdefault(part if isinstance(part, Var) else repr(entry), len(self.terms))
            self.terms += [entry] * (place == len(self.terms))
            self._places[id(part)] = part, place
        return self._places[id(term)][1]


def _entry(term: Term, inner: list[int]) -> Record:
    match term:
        case Sort(name):
            return {"form": "sort", "name": name}
        case Sym(name):
            return {"form": "symbol", "name": name}
        case Var(name):
            return {"form": "variable", "name": name, **dict(zip(("type", "value"), inner, strict=False))}
        case Bound(index):
            return {"form": "bound", "index": index}
        case Num(value):
            return {"form": "numeral", "value": to_digits(value), "succ": inner[0], "zero": inner[1]}
        case Binder(name):
            form = "abstraction" if type(term) is Lam else "product"
            return {"form": form, "name": name, "style": term.style.value, "domain": inner[0], "body": inner[1]}
    return {"form": "application", "head": inner[0], "arguments": inner[1:]}
