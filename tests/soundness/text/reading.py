"""Reads the part of the language that has no operators, so that written programs can be mutated."""

import re

from tests.soundness.text.tree import Command, Declaration, Node, applied, arrow

TOKEN = re.compile(r"@?\w[\w']*|-->|->|=>|:=|\S")
ATOM = re.compile(r"(?!(?:with|in)$)@?\w|[(*]")


class Unreadable(Exception):
    pass


def read_program(text):
    """A command that is beyond this reader is kept as text."""
    return [_command(part.strip()) for part in re.sub("//.*", "", text).split(";") if part.strip()]


def _command(text):
    try:
        return _Reader(text).command()
    except Unreadable:
        return text + ";"


def _bound(kind, bindings, body):
    for name, domain, implicit in reversed(bindings):
        body = Node(kind, (domain, body), name, implicit)
    return body


class _Reader:
    def __init__(self, text):
        self._tokens = [*TOKEN.findall(text), ";"]
        self._declarations = []
        self._rules = []

    def command(self):
        if self._took("rule"):
            self._tokens.insert(0, "|")
            self._read_rules()
        else:
            self._member()
            while self._took("with"):
                self._member()
        self._take(";")
        return Command(tuple(self._declarations), tuple(self._rules))

    def _member(self):
        word = self._take("symbol", "inductive", "axiom", "def", "theorem")
        names, header = self._names(), self._bindings()
        type_ = _bound("forall", header, self._term()) if self._took(":") else None
        body = _bound("fun", header, self._term()) if self._took(":=") else None
        self._declarations += [Declaration(word, name, type_, body) for name in names]
        while word == "inductive" and self._took("|"):
            [name], _ = self._names(), self._take(":")
            self._declarations.append(Declaration("constructor", name, _bound("forall", header, self._term())))
        self._read_rules()

    def _read_rules(self):
        while self._took("|"):
            left, _ = self._term(), self._take("-->")
            self._rules.append((left, self._term()))

    def _names(self):
        names = []
        while self._tokens[0][0].isalpha() or self._tokens[0] == "_":
            names.append(self._tokens.pop(0))
        return names

    def _bindings(self):
        bindings = []
        while self._tokens[0] in ("(", "{"):
            implicit = self._tokens.pop(0) == "{"
            names, _, domain, _ = self._names(), self._take(":"), self._term(), self._take(")", "}")
            bindings += [(name, domain, implicit) for name in names]
        return bindings

    def _term(self):
        if self._took("fun"):
            names = self._names()
            domain = self._term() if self._took(":") else "_"
            bindings = [(name, domain, False) for name in names] + self._bindings()
            self._take("=>")
            return _bound("fun", bindings, self._term())
        if self._took("let"):
            [name] = self._names()
            type_ = self._term() if self._took(":") else "_"
            _, value, _ = self._take(":="), self._term(), self._take("in")
            return Node("let", (type_, value, self._term()), name)
        if bindings := self._domains():
            return _bound("forall", bindings, self._term())
        parts = [self._atom()]
        while ATOM.match(self._tokens[0]):
            parts.append(self._atom())
        return arrow(applied(*parts), self._term()) if self._took("->") else applied(*parts)

    def _domains(self):
        """The groups such as `(x y : A)` that an arrow follows, if there are any."""
        start = list(self._tokens)
        try:
            bindings, _ = self._bindings(), self._take("->")
        except Unreadable:
            self._tokens, bindings = start, []
        return bindings

    def _atom(self):
        if self._took("("):
            term = self._term()
            term = Node("ascribe", (term, self._term())) if self._took(":") else term
            self._take(")")
            return term
        if not ATOM.match(self._tokens[0]):
            raise Unreadable(self._tokens[0])
        token = self._tokens.pop(0)
        return int(token) if token.isdigit() else token

    def _took(self, token):
        return self._tokens[0] == token and bool(self._tokens.pop(0))

    def _take(self, *tokens):
        if self._tokens[0] not in tokens:
            raise Unreadable(self._tokens[0])
        return self._tokens.pop(0)
