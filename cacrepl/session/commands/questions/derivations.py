"""`derive`, `why`, `steps`, `step`, `graph` and `classify`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import islice

from cacrepl.derivation import cube
from cacrepl.derivation.builder import NODES, Builder, Underivable
from cacrepl.derivation.reduction import Graph, Run, explore, reduce
from cacrepl.derivation.sketch import sketch
from cacrepl.derivation.tree import Conversion, Node
from cacrepl.derivation.verifier import verify, verify_conversion, verify_reduction
from cacrepl.elaboration.eta import eta_hint
from cacrepl.kernel.normaliser import normalise
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.stepper import Redex, contract, redexes
from cacrepl.kernel.terms import Sym, Term
from cacrepl.render.views.documents import Viewer
from cacrepl.render.wrapping import wrap
from cacrepl.session.commands.arguments import misuse
from cacrepl.session.commands.questions.judgements import equation, for_question, judgement
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Query, Words

_NOTE_MARGIN = 2


def derive(context: Context, command: Query) -> Reply:
    context = for_question(context)
    signature, viewer = context.state.signature, _viewer(context)
    try:
        term, type = judgement(context, command)
    except Refusal as refusal:
        if refusal.code is Code.TYPE and (partial_tree := _partial_tree(context, command)):
            refusal.notes.append(Message("{}", partial_tree))
        raise
    if command.type is None and isinstance(term, Sym) and (body := signature[term.name].body) is not None:
        preface = Message("`{}` has its type by (symb); this is the derivation of its definition", term)
        root, viewer = _builder(context).derive(body, type), replace(viewer, preface=preface)
    else:
        root = _builder(context).derive(term, None if command.type is None else type)
    verify(signature, root)
    return _shown(viewer, root)


def why(context: Context, command: Query) -> Reply:
    context = for_question(context)
    if command.other is None:
        raise misuse(command, "why t == u;")
    signature = context.state.signature
    left, right = equation(context, command.term, command.other)
    conversion = _builder(context).conversion(left, right)
    if conversion is None:
        viewer = _viewer(context, _NOTE_MARGIN)
        forms = viewer.narrator().difference(normalise(signature, left), normalise(signature, right))
        raise Refusal(
            Code.ASSERTION,
            Message("`{}` and `{}` are not convertible", left, right),
            notes=[viewer.draw(forms)],
            hint=eta_hint(signature, left, right),
        )
    verify_conversion(signature, conversion)
    return _shown(_viewer(context), conversion)


def steps(context: Context, command: Query) -> Reply:
    context = for_question(context)
    state = context.state
    run = reduce(state.signature, judgement(context, command)[0], state.options.strategy, state.options.max_steps)
    verify_reduction(state.signature, run.reduction)
    return _shown(_viewer(context), run)


def graph(context: Context, command: Query) -> Reply:
    context = for_question(context)
    state = context.state
    return _shown(_viewer(context), explore(state.signature, judgement(context, command)[0], state.options.max_nodes))


def step(context: Context, command: Query | Words) -> Reply:
    state, taken = context.state, None
    if isinstance(command, Query):
        term = judgement(context, command)[0]
    elif state.stepping is None:
        raise Refusal(
            Code.SCOPE, "no term is being stepped", hint="start with `step t;`, which lists the redexes of `t`"
        )
    else:
        term = state.stepping
        for number in command.arguments:
            taken = _chosen(context, term, number if isinstance(number, int) else 0)
            term = contract(term, taken)
    viewer = _viewer(context)
    listed = list(islice(redexes(state.signature, term), state.options.max_steps + 1))
    output = viewer.draw(viewer.narrator().choices(term, listed, taken))
    return Reply(None if term is state.stepping else replace(state, stepping=term), output)


def classify(context: Context, command: Query) -> Reply:
    state = context.state
    anywhere = replace(context, state=replace(state, options=replace(state.options, system="cc")))
    needed = cube.products(state.signature, [judgement(anywhere, command)[0]])
    system, printer = cube.least_system(needed), context.printer()
    lines = [f"{system}: {cube.TITLES[system]}"]
    for product in cube.SYSTEMS[system][1:]:
        lines += [
            "  " + line
            for line in wrap(printer.message(cube.evidence(product, needed[product])), context.width - 2, prose=True)
        ]
    return Reply(output="\n".join(lines), system=system)


def _chosen(context: Context, term: Term, number: int) -> Redex:
    most = context.state.options.max_steps
    listed = list(islice(redexes(context.state.signature, term), most))
    if 1 <= number <= len(listed):
        return listed[number - 1]
    hint = (
        f"choose a number from 1 to {len(listed)}"
        if listed
        else "it is a normal form; `step t;` starts on another term"
    )
    raise Refusal(Code.SCOPE, Message("`{}` has no redex numbered {}", term, number), hint=hint)


def _partial_tree(context: Context, command: Query) -> str | None:
    state = context.state
    meant = sketch(state.signature, state.notation, context.variables, command.term, command.type)
    if meant is None:
        return None
    try:
        _builder(context).derive(*meant)
    except Underivable as failure:
        verify(state.signature, *failure.attempt.derived)
        preface = Message("the derivation, up to the premise that fails:")
        return replace(_viewer(context, _NOTE_MARGIN), preface=preface).text(failure.attempt)
    return None


def _builder(context: Context) -> Builder:
    options = context.state.options
    return Builder(context.state.signature, options.max_steps, nodes=max(NODES, 100 * options.max_nodes))


def _viewer(context: Context, margin: int = 0) -> Viewer:
    options = context.state.options
    return Viewer(
        context.printer(), context.width - margin, options.tree, options.detail, options.max_steps, options.max_nodes
    )


def _shown(viewer: Viewer, subject: Node | Conversion | Run | Graph) -> Reply:
    return Reply(output=viewer.text(subject), export=partial(viewer.export, subject))
