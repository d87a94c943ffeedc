import json

import pytest

from cacrepl import Session
from cacrepl.certificates.export import certificate
from cacrepl.recheck import Refused, verify

SMALL_BASE = """
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
inductive bool : * | true : bool | false : bool;
inductive False : *;
inductive eq (A : *) (x : A) : A -> * | refl : eq A x x;
inductive list (A : *) : * | nil : list A | cons : A -> list A -> list A;
"""
SIZES = {"i": [[0, 0, 0]], "i+1": [[0, 0, 1]], "j": [[0, 1, 0]], "k": [[0, 2, 0]]}


class Draft:
    """A certificate that a test can add to without asking the first checker.

    A term is written `*`, `name`, `?variable`, a de Bruijn index, or in parentheses: `(f a b)`, `(fun A b)`,
    `(-> A B C)`. Each arrow is a binder. `C^i` has a size, `(^i A)` a cap, and
    `f[i]` is an instance, for the names in SIZES.
    """

    def __init__(self, data):
        self.data = data

    def term(self, text):
        words = f"({text})".replace("(", " ( ").replace(")", " ) ").split()
        stack = [[]]
        for word in words:
            if word == "(":
                stack.append([])
            elif word == ")":
                parts = stack.pop()
                stack[-1].append(self._compound(parts))
            else:
                stack[-1].append(word if word in ("fun", "->") or word[0] == "^" else self._leaf(word))
        return stack[0][0]

    def add(self, *entry):
        self.data["terms"].append(list(entry))
        return len(self.data["terms"]) - 1

    def _leaf(self, word):
        if word == "*":
            return self.add("star")
        if "^" in word:
            name, size = word.split("^")
            return self.add("sized", name, SIZES[size])
        if "[" in word:
            name, size = word[:-1].split("[")
            return self.add("instance", name, [SIZES[size]])
        if word.isdigit():
            return self.add("bound", int(word))
        return self.add("variable", word[1:]) if word.startswith("?") else self.add("symbol", word)

    def _compound(self, parts):
        if str(parts[0])[0] == "^":
            return self.add("capped", parts[1], SIZES[parts[0][1:]])
        if parts[0] not in ("fun", "->"):
            return parts[0] if len(parts) == 1 else self.add("app", *parts)
        result = parts[-1]
        for domain in reversed(parts[1:-1]):
            result = self.add("fun" if parts[0] == "fun" else "forall", domain, result)
        return result

    def declare(self, name, type_, role="symbol", body=None, block=None):
        body = self.term(body) if isinstance(body, str) else body
        entry = {"name": name, "role": role, "type": self.term(type_), "body": body, "block": block, "trusted": []}
        self.data["declarations"].append(entry)
        return self

    def rule(self, left, right, forced=None, **context):
        self.data["rules"].append(
            {
                "left": self.term(left),
                "right": self.term(right),
                "context": [[name, self.term(type_)] for name, type_ in context.items()],
                "forced": [[name, self.term(value)] for name, value in (forced or {}).items()],
            }
        )
        return self

    def claim(self, name, sized_type, right):
        """Claims a sized type for a symbol that has one rule."""
        terms = self.data["terms"]
        heads = [terms[rule["left"]] for rule in self.data["rules"]]
        while any(head[0] == "app" for head in heads):
            heads = [terms[head[1]] if head[0] == "app" else head for head in heads]
        side = {"rule": heads.index(["symbol", name]), "unfold": [], "right": self.term(right), "repeats": []}
        return [{"name": name, "constants": [0], "type": self.term(sized_type), "rules": [side]}]

    def prove(self, *claims, counting="deep", **layers):
        layers = [[name, taking] for name, taking in {"succ": [0], **layers}.items()]
        self.data["sizes"].append({"counting": counting, "layers": layers, "claims": list(claims)})
        return self

    def waive(self, *waivers):
        """Replaces the waivers of all the declarations that have any."""
        for declaration in self.data["declarations"]:
            if declaration["trusted"]:
                declaration["trusted"] = list(waivers)
        return self

    def report(self):
        return verify(self.data)

    def refusal(self):
        with pytest.raises(Refused) as caught:
            verify(self.data)
        return caught.value


@pytest.fixture(scope="session")
def draft():
    """Makes the certificate of some commands, which the first checker must accept."""
    texts = {}

    def draft(source="", base=SMALL_BASE):
        if base + source not in texts:
            session = Session()
            results = session.run(base + source)
            assert all(result.ok for result in results), results[-1].output
            texts[base + source] = json.dumps(certificate(session.state.theory))
        return Draft(json.loads(texts[base + source]))

    return draft
