"""Recursion through helpers, over nested types: programs that only sizes admit, and others just like them that loop.

A right side is drawn from a small typed grammar. Whether a helper keeps sizes, and whether a call's argument is a
part of the pattern or the pattern built again, is left to chance.
"""

import re

from tests.soundness.text.reading import read_program

# The constructors of `tree`, each with the types of its arguments.
CONSTRUCTORS = {
    "next": ["tree"],
    "fork": ["tree", "tree"],
    "node": ["trees"],
    "grid": ["table"],
    "tagged": ["entry"],
    "limit": ["stream"],
    "throw": ["jump"],
}
TYPES = {
    "trees": "list tree",
    "table": "list (list tree)",
    "entry": "prod bool tree",
    "stream": "(bool -> tree)",
    "jump": "((tree -> nat) -> nat)",
}

# `<T>` is a term of the type T, and `<x:T|U>` one of the type U under a binder of `x`. The first form needs no other.
ON_TREES = {
    "bool": ["true", "false"],
    "tree": ["leaf", "<stream> <bool>", "pick <bool> <tree> <tree>", "second <entry>", "first <tree> <trees>"],
    "trees": ["@nil tree", "cons <tree> <trees>", "append <trees> <trees>", "first <trees> <table>"],
    "table": ["@nil (list tree)", "cons <trees> <table>", "map (fun k : list tree => <k:trees|trees>) <table>"],
    "entry": ["pair true leaf", "pair <bool> <tree>"],
    "stream": ["fun b : bool => leaf", "fun b : bool => <b:bool|tree>"],
    "jump": ["fun k : tree -> nat => zero", "fun k : tree -> nat => k <tree>"],
}
ON_LISTS = {
    "bool": ["true", "false", "p <A>"],
    "As": ["nil", "cons <A> <As>", "pick <bool> <As> <As>", "pick <bool> <As> <As>", "append <As> <As>"],
}
# By the result of a function `#` on trees: its value on a leaf, its calls, and what may be put around them.
RESULTS = {
    "nat": (
        "zero",
        [
            "# <tree>",
            "fold plus zero (map # <trees>)",
            "fold (fun (t : tree) (n : nat) => # <t:tree|tree>) zero <trees>",
            "<jump> (fun t : tree => # <t:tree|tree>)",
        ],
        ["succ <call>", "plus <call> <call>"],
    ),
    "tree": ("leaf", ["# <tree>", "node (map # <trees>)"], ["pick <bool> <call> <call>", "# <call>"]),
    "*": ("True", ["# <tree>", "every # <trees>", "every (every #) <table>"], ["prod <call> <call>", "<call> -> True"]),
}
SLOT = re.compile(r"<(?:(\w+):(\w+)\|)?(\w+)>")


def recursive_program(rng):
    return read_program(_Writer(rng).program())


class _Writer:
    def __init__(self, rng):
        self._rng = rng
        self._late_rules = []

    def program(self):
        rng = self._rng
        helpers = [f"h{number}" for number in range(rng.randint(1, 2))]
        commands = [self._on_lists(name, helpers[:number], is_helper=True) for number, name in enumerate(helpers)]
        if rng.random() < 0.35:
            commands += [self._on_lists(name, helpers, is_helper=False) for name in ("f", "g")]
        else:
            commands += self._over_trees(helpers)
        return "".join(commands + self._late_rules)

    def _on_lists(self, name, helpers, *, is_helper):
        """A function by cases on a list. A helper calls itself on the tail, another on what a helper returns."""
        grammar = ON_LISTS | {"As": ON_LISTS["As"] + [f"{helper} p <As>" for helper in helpers] * 2}
        argument = "l"
        if not is_helper:
            given = self._term(
                "As", grammar, {"A": ["x"], "As": ["l", "l", "l", "(cons x l)"]}, self._rng.randint(0, 1)
            )
            argument = f"({self._rng.choice(helpers)} p {given})"
        lists = [f"({name} p {argument})", *(["l"] if is_helper else [])]
        step = self._term("As", grammar, {"A": ["x"], "As": lists}, 1 + is_helper)
        rules = [f"{name} p (cons x l) --> {step}", f"{name} p nil --> nil"]
        return self._symbol(name, "{A : *} -> (A -> bool) -> list A -> list A", rules)

    def _over_trees(self, helpers):
        rng = self._rng
        chosen = ["node", *rng.sample([name for name in CONSTRUCTORS if name != "node"], rng.randint(0, 2))]
        types = [" -> ".join([TYPES.get(it, it) for it in [*CONSTRUCTORS[name], "tree"]]) for name in chosen]
        block = "".join(f" | {name} : {type_}" for name, type_ in zip(chosen, types, strict=True))
        grammar = ON_TREES | {
            "tree": ON_TREES["tree"] + [" ".join([name, *[f"<{it}>" for it in CONSTRUCTORS[name]]]) for name in chosen],
            "trees": ON_TREES["trees"] + [f"{helper} (fun t : tree => <bool>) <trees>" for helper in helpers] * 2,
        }
        commands = [f"inductive tree : * | leaf : tree{block};", self._on_trees("walk", "tree", chosen, grammar, 0)]
        grammar["tree"].append("walk <tree>")
        grammar["trees"].append("map walk <trees>")
        results = {name: rng.choice(["nat", "nat", "tree", "*"]) for name in ("f", "g")}
        return commands + [self._on_trees(name, result, chosen, grammar, 2) for name, result in results.items()]

    def _on_trees(self, name, result, constructors, grammar, depth):
        rng, (base, calls, frames), rules = self._rng, RESULTS[result], []
        for constructor in constructors:
            variables = [f"v{number}" for number in range(len(CONSTRUCTORS[constructor]))]
            pattern = f"({' '.join([constructor, *variables])})"
            scope = {"tree": [pattern] if depth and rng.random() < 0.15 else []}
            for variable, type_ in zip(variables, CONSTRUCTORS[constructor], strict=True):
                scope[type_] = [*scope.get(type_, ()), variable]
            frame = rng.choice(["<call>", *frames]) if depth else "<call>"
            right = re.sub("<call>", lambda _: f"({rng.choice(calls)})", frame).replace("#", name)
            rules.append(f"{name} {pattern} --> {self._filled(right, grammar, scope, rng.randint(0, depth))}")
        return self._symbol(name, f"tree -> {result}", [*rules, f"{name} leaf --> {base}"])

    def _symbol(self, name, type_, rules):
        """Now and then a rule comes at the end of the program, when others may rest on its absence."""
        if self._rng.random() < 0.15:
            self._late_rules.append(f"rule {rules.pop(self._rng.randrange(len(rules)))};")
        return f"symbol {name} : {type_} | {' | '.join(rules)};"

    def _term(self, type_, grammar, scope, depth):
        variables, forms = scope.get(type_), grammar.get(type_)
        if variables and (not forms or depth <= 0 or self._rng.random() < 0.3):
            return self._rng.choice(variables)
        # Forms that can use a variable are preferred, so that most calls depend on the pattern.
        useful = [form for form in forms if any(scope.get(slot[2]) for slot in SLOT.findall(form))]
        form = forms[0] if depth < 0 else self._rng.choice(useful or forms)
        return f"({self._filled(form, grammar, scope, depth - 1)})"

    def _filled(self, form, grammar, scope, depth):
        def fill(slot):
            variable, bound, type_ = slot.groups()
            return self._term(type_, grammar, scope | {bound: [variable]} if variable else scope, depth)

        return SLOT.sub(fill, form)
