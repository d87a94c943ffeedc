"""Checks a derivation against the paper's Figure 2, one node at a time.

It neither infers a type nor searches for a reduction, and uses neither the type checker nor the normaliser: it
only substitutes and compares up to α.
"""

from __future__ import annotations

from cacrepl.derivation.tree import Conversion, Inference, Node, Reduction, Scope, distinct_nodes, prefixes, without_let
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import Reason, Redex, halves
from cacrepl.kernel.substitution import bind, instantiate, substitute
from cacrepl.kernel.terms import KIND, STAR, Binder, Lam, Num, Pi, Sort, Sym, Term, Var, apply, arrow


def verify(signature: Signature, *roots: Node) -> int:
    """Refuses a tree with a wrong node. Gives the number of cut conversions, whose missing steps it cannot check."""
    conversions: dict[Conversion, None] = {}
    scopes: set[Scope] = set()
    for node in distinct_nodes(*roots):
        if node.scope is not None and node.scope not in scopes:
            scopes.add(node.scope)
            if any(earlier.variable is node.scope.variable for earlier in prefixes(node.scope.parent)):
                raise _rejected(Message("a context declares `{}` twice", node.scope.variable))
        if not _follows(signature, node):
            raise _rejected(Message("`{} : {}` does not follow by ({})", node.term, node.type, node.rule.value))
        if node.conversion is not None:
            conversions[node.conversion] = None
    for conversion in conversions:
        verify_conversion(signature, conversion)
    return sum(conversion.cut for conversion in conversions)


def verify_conversion(signature: Signature, conversion: Conversion) -> None:
    verify_reduction(signature, conversion.left)
    verify_reduction(signature, conversion.right)
    left, right = conversion.left.terms[-1], conversion.right.terms[-1]
    if not conversion.cut and left != right:
        raise _rejected(Message("the two reductions end in `{}` and `{}`", left, right))


def verify_reduction(signature: Signature, reduction: Reduction) -> None:
    if len(reduction.terms) != len(reduction.steps) + 1:
        raise _rejected(Message("a reduction has not one step between each two terms"))
    for before, step, after in zip(reduction.terms, reduction.steps, reduction.terms[1:], strict=False):
        if not _is_step(signature, before, step, after):
            raise _rejected(Message("`{}` does not reduce to `{}` by the step given", before, after))


def _follows(signature: Signature, node: Node) -> bool:
    scope, term, type_ = node.scope, node.term, node.type
    if (node.conversion is not None) != (node.rule is Inference.CONV):
        return False
    match node.rule, node.premises, node.repeat:
        case Inference.AX, (), 0:
            return scope is None and term is STAR and type_ is KIND
        case Inference.SYMB, (sorted_,), 0:
            declared = signature.get(term.name) if type(term) is Sym else None
            if declared is None or type_ != without_let(declared.type):
                return False
            return scope is None and _gives_sort(sorted_, None, type_)
        case Inference.VAR, (sorted_,), 0:
            if scope is None or term is not scope.variable:
                return False
            return type_ == scope.variable.type and _gives_sort(sorted_, scope.parent, type_)
        case Inference.WEAK, (main, sorted_), 0:
            if scope is None or not _concludes(main, scope.parent, term, type_):
                return False
            return _gives_sort(sorted_, scope.parent, scope.variable.type)
        case Inference.PROD, (domain, body), 0:
            if body.scope is None or body.scope.parent is not scope or type(type_) is not Sort:
                return False
            bound = body.scope.variable
            return (
                _gives_sort(domain, scope, bound.type) and body.type is type_ and term == bind(Pi, [bound], body.term)
            )
        case Inference.ABS, (body, sorted_), 0:
            if body.scope is None or body.scope.parent is not scope or not _gives_sort(sorted_, scope, type_):
                return False
            bound = body.scope.variable
            return term == bind(Lam, [bound], body.term) and type_ == bind(Pi, [bound], body.type)
        case Inference.APP, (function, argument), 0:
            product = function.type
            if type(product) is not Pi or function.scope is not scope or argument.scope is not scope:
                return False
            if argument.type != product.domain or term != apply(function.term, [argument.term]):
                return False
            return type_ == instantiate(product.body, [argument.term])
        case Inference.APP, (succ, zero), repeat:  # by induction on the numeral
            if type(term) is not Num or term.value != repeat:
                return False
            return _concludes(succ, scope, term.succ, arrow(type_, type_)) and _concludes(zero, scope, term.zero, type_)
        case Inference.CONV, (main, sorted_), 0 if node.conversion is not None:
            found, wanted = node.conversion.left.terms[0], node.conversion.right.terms[0]
            return _concludes(main, scope, term, found) and wanted == type_ and _gives_sort(sorted_, scope, type_)
    return False


def _concludes(node: Node, scope: Scope | None, term: Term, type_: Term) -> bool:
    return node.scope is scope and node.term == term and node.type == type_


def _gives_sort(node: Node, scope: Scope | None, term: Term) -> bool:
    return node.scope is scope and node.term == term and type(node.type) is Sort


def _is_step(signature: Signature, before: Term, step: Redex, after: Term) -> bool:
    """Whether the terms agree outside the position, and hold a redex and its reduct there."""
    binders = 0
    for turn in step.position:
        old, new = halves(before), halves(after)
        if turn not in (1, 2) or not old or not new or old[2 - turn] != new[2 - turn]:
            return False
        if (isinstance(before, Binder) or isinstance(after, Binder)) and type(before) is not type(after):
            return False
        binders += turn == 2 and isinstance(before, Binder)
        before, after = old[turn - 1], new[turn - 1]
    if len(set(step.binders)) != binders or any(
        bound.value is not None or bound.newest <= max(before.newest, after.newest) for bound in step.binders
    ):
        return False
    before, after = instantiate(before, step.binders), instantiate(after, step.binders)
    return before == step.term and after == step.reduct and _contracts(signature, step)


def _contracts(signature: Signature, step: Redex) -> bool:
    term, reduct, rule, values = step.term, step.reduct, step.rule, step.substitution
    if step.reason is Reason.RULE:
        if rule is None or rule not in signature.rules(rule.head):
            return False
        return substitute(rule.lhs, values) == term and substitute(rule.rhs, values) == reduct
    if step.reason is Reason.DELTA:
        declared = signature.get(term.name) if type(term) is Sym else None
        return reduct == (term.value if isinstance(term, Var) else declared and declared.body)
    match halves(term):
        case (Lam(body=body), argument) if not isinstance(term, Binder):
            return list(values.values()) == [argument] and reduct == instantiate(body, [argument])
    return False


def _rejected(reason: Message) -> Refusal:
    return Refusal(Code.TYPE, Message("the verifier rejects this derivation: {}", reason))
