"""`complete`: Knuth-Bendix completion. It only prints rules; declaring them checks them."""

from __future__ import annotations

from collections.abc import Iterable

from cacrepl.elaboration.declarations.equations import existing_rules, first_order_rule, typed_sides
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Role, Signature
from cacrepl.kernel.terms import head_name
from cacrepl.provers import completion
from cacrepl.provers.decoding import Decoder
from cacrepl.recheck.first_order.terms import FoRule, arities, renumber, subterms
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Equations

_MOST_SHOWN = 8


def complete(context: Context, command: Equations) -> Reply:
    signature = context.state.signature
    sides = [typed_sides(signature, context.state.notation, equation) for equation in command.equations]
    equations = [equation for left, right in sides if (equation := first_order_rule(left, right))]
    existing = existing_rules(signature, [side for pair in sides for side in pair])
    if len(equations) < len(sides) or not _has_fixed_arities([*equations, *existing]):
        message = "`complete` takes first-order equations: variables, and symbols given all their arguments"
        raise Refusal(Code.PATTERN, message)
    outcome = completion.complete(equations, existing)
    rules = _rules(signature, outcome.rules)
    found = [Message("found so far: {}", rule) for rule in rules[:_MOST_SHOWN]]
    if isinstance(outcome, completion.Unorientable):
        left, right = map(Decoder(signature), renumber((outcome.left, outcome.right)))
        raise Refusal(
            Code.TERMINATION,
            Message("could not orient `{} == {}`: neither side is smaller in any order tried", left, right),
            notes=found,
            hint="an equation such as commutativity loops as a rule either way; prove it as a theorem instead",
        )
    if isinstance(outcome, completion.Unfinished):
        raise Refusal(
            Code.CONFLUENCE,
            Message("completion did not finish: after {} rules, new critical pairs still kept coming", len(rules)),
            notes=found,
            hint="these equations may have no finite set of rules; a new symbol for a recurring subterm can help",
        )
    if not rules:
        return Reply(output="no rule is needed: the equations already hold by the existing rules")
    printer = context.printer(variables=())
    closed = dict.fromkeys(rule.head for rule in rules if signature[rule.head].role is not Role.SYMBOL)
    warnings = [Message("`{}` is not a `symbol`, so its rules will be refused", name) for name in closed]
    return Reply(output="rule " + "\n   | ".join(map(printer.rule, rules)) + ";", warnings=tuple(warnings))


def _has_fixed_arities(rules: list[FoRule]) -> bool:
    arity = arities(rules)
    parts = [part for rule in rules for side in rule for part in subterms(side) if not isinstance(part, int)]
    return all(len(part) - 1 == arity[part[0]] for part in parts)


def _rules(signature: Signature, rules: Iterable[FoRule]) -> list[Rule]:
    decode = Decoder(signature)
    pairs = [[decode(side) for side in renumber(rule)] for rule in rules]
    return [Rule(head_name(lhs) or "", lhs, rhs) for lhs, rhs in pairs]
