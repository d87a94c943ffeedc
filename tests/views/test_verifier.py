import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from cacrepl.derivation.builder import Builder
from cacrepl.derivation.tree import Conversion, Inference, Node, Reduction, Scope, distinct_nodes, tree_size
from cacrepl.derivation.verifier import verify, verify_conversion
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.stepper import Reason
from cacrepl.kernel.terms import KIND, STAR, Sym, Var

pytestmark = pytest.mark.usefixtures("room_to_recurse")
LIBRARY = Path(__file__).parents[2] / "stdlib"
STRANGER = Sym("trivial")


def rejected(check, *arguments):
    with pytest.raises(Refusal) as caught:
        check(*arguments)
    return caught.value.code is Code.TYPE and "verifier" in str(caught.value.message)


def test_every_declaration_of_the_library_is_derived_and_verified(session, run):
    run(f"import {' '.join(sorted(path.stem for path in LIBRARY.glob('*.cac')))};")
    signature = session.state.signature
    builder = Builder(signature, work=10**7, nodes=10**7)
    roots = [builder.derive(Sym(declared.name)) for declared in signature]
    roots += [builder.derive(declared.body, declared.type) for declared in signature if declared.body is not None]
    assert verify(signature, *roots) == 0
    assert {node.rule for node in distinct_nodes(*roots)} == set(Inference)


def test_the_verifier_loads_neither_the_checker_nor_the_normaliser():
    program = "import sys, cacrepl.derivation.verifier; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "cacrepl.derivation.verifier" in loaded
    assert not {f"cacrepl.kernel.{name}" for name in ("checker", "normaliser", "conversion")} & set(loaded)


def tampered(node):
    yield replace(node, term=STRANGER)
    yield replace(node, type=STRANGER)
    yield replace(node, type=STAR if node.type is KIND else KIND)
    yield replace(node, scope=Scope(node.scope, Var("extra", Sym("nat"))))
    yield replace(node, repeat=node.repeat + 100)
    yield from (replace(node, rule=rule) for rule in Inference if rule is not node.rule)
    yield replace(node, premises=(*node.premises, node))
    if node.scope is not None:
        yield replace(node, scope=node.scope.parent)
        yield replace(node, scope=Scope(node.scope.parent, Var(node.scope.variable.name, STRANGER)))
    for index in range(len(node.premises)):
        before, after = node.premises[:index], node.premises[index + 1 :]
        yield replace(node, premises=(*before, *after))
        yield replace(node, premises=(*before, node, *after))
    if node.conversion is not None:
        yield replace(node, conversion=None)
        yield replace(node, conversion=Conversion(node.conversion.right, node.conversion.left))


def test_every_change_to_any_node_is_rejected(examples, read):
    signature = examples.state.signature
    root = Builder(signature).derive(read("fun (A : *) (f : P 4 -> nat -> A) => f h 99"))
    assert verify(signature, root) == 0
    nodes = distinct_nodes(root)
    assert {node.rule for node in nodes} == set(Inference) and any(node.repeat for node in nodes)
    for node in nodes:
        for wrong in tampered(node):
            assert rejected(verify, signature, wrong)


def test_a_wrong_node_is_found_deep_in_a_tree(examples, read):
    def forged(node):
        if node.rule is Inference.AX:
            return replace(node, rule=Inference.SYMB)
        return replace(node, premises=(forged(node.premises[0]), *node.premises[1:]))

    signature = examples.state.signature
    assert rejected(verify, signature, forged(Builder(signature).derive(read("h"), read("P 4"))))


def test_a_context_may_not_declare_a_variable_twice(base):
    variable, axiom = Var("A", STAR), Node(Inference.AX, None, STAR, KIND)
    once = Scope(None, variable)
    weakened = Node(Inference.WEAK, once, STAR, KIND, (axiom, axiom))
    assert verify(base.state.signature, weakened) == 0
    assert rejected(
        verify, base.state.signature, Node(Inference.VAR, Scope(once, variable), variable, STAR, (weakened,))
    )


def test_every_change_to_any_step_is_rejected(examples, read):
    signature = examples.state.signature
    conversion = Builder(signature).conversion(
        read("(n : nat) -> not (P (n + 1))"), read("(n : nat) -> P (succ n) -> False")
    )
    verify_conversion(signature, conversion)
    terms, steps = conversion.left.terms, conversion.left.steps
    assert {step.reason for step in steps} == set(Reason)
    wrong = [Reduction(terms[:-1], steps[:-1]), Reduction(terms, steps[:-1])]
    for index, step in enumerate(steps):
        changes = [{"position": (*step.position, 1)}, {"position": step.position[:-1]}, {"reduct": STRANGER}]
        changes += [{"binders": ()}, *({"reason": reason} for reason in Reason if reason is not step.reason)]
        if step.substitution:
            changes.append({"substitution": dict.fromkeys(step.substitution, STRANGER)})
        if step.rule is not None:
            changes.append({"rule": Rule(step.rule.head, step.rule.lhs, step.rule.rhs)})
        wrong += [
            Reduction(terms, (*steps[:index], replace(step, **change), *steps[index + 1 :])) for change in changes
        ]
        wrong.append(Reduction((*terms[:index], STRANGER, *terms[index + 1 :]), steps))
    for reduction in wrong:
        assert rejected(verify_conversion, signature, Conversion(reduction, conversion.right))


def test_an_exponential_tree_is_held_in_little_memory(run, examples, read):
    run("def id {A : *} (x : A) := x;")
    root = Builder(examples.state.signature).derive(read("id " * 40 + "0"))
    assert verify(examples.state.signature, root) == 0
    assert tree_size(root) > 2**40 and len(distinct_nodes(root)) < 500
