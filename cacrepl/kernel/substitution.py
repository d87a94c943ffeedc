"""Opening, closing and substituting in terms. Every traversal keeps shared subterms shared."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from cacrepl.kernel.terms import App, Binder, Bound, Lam, Pi, Style, Term, Var, apply

Visitor = Callable[[Term, int], Term | None]


def transform(term: Term, visit: Visitor) -> Term:
    """Rebuilds `term` from the top. `visit(subterm, binders above it)` gives a replacement, or None to descend."""
    return _transform(term, 0, visit, {})


def _transform(term: Term, depth: int, visit: Visitor, done: dict[tuple[int, int], Term]) -> Term:
    result = visit(term, depth)
    if result is not None:
        return result
    key = (id(term), depth)
    if key in done:
        return done[key]
    if type(term) is App:
        head = _transform(term.head, depth, visit, done)
        changed = head is not term.head
        args = []
        for arg in term.args:
            args.append(new := _transform(arg, depth, visit, done))
            if new is not arg:
                changed = True
        result = apply(head, args) if changed else term
    elif isinstance(term, Binder):
        domain = _transform(term.domain, depth, visit, done)
        result = term.rebuilt(domain, _transform(term.body, depth + 1, visit, done))
    else:
        return term
    done[key] = result
    return result


def lift(term: Term, amount: int) -> Term:
    """`term` moved under `amount` more binders."""
    if not term.loose or not amount:
        return term

    def visit(part: Term, depth: int) -> Term | None:
        if part.loose <= depth:
            return part
        return Bound(part.index + amount) if type(part) is Bound else None

    return transform(term, visit)


def instantiate(body: Term, values: Sequence[Term]) -> Term:
    """Fills the binders around `body` with `values`, outermost first."""
    return _instantiate(body, 0, values, {}) if body.loose and values else body


def _instantiate(term: Term, depth: int, values: Sequence[Term], done: dict[tuple[int, int], Term]) -> Term:
    """For a term that has an index to fill. Checking spends most of its time here, hence no `transform`."""
    if type(term) is Bound:
        position = len(values) - 1 - term.index + depth
        if position < 0:
            return Bound(term.index - len(values))
        value = values[position]
        return lift(value, depth) if value.loose else value
    key = (id(term), depth)
    if key in done:
        return done[key]
    result = term
    if type(term) is App:
        args = []
        for arg in term.args:
            args.append(_instantiate(arg, depth, values, done) if arg.loose > depth else arg)
        if term.head.loose > depth:
            result = apply(_instantiate(term.head, depth, values, done), args)
        else:
            result = App(term.head, tuple(args))
    elif isinstance(term, Binder):
        domain, body = term.domain, term.body
        if domain.loose > depth:
            domain = _instantiate(domain, depth, values, done)
        if body.loose > depth + 1:
            body = _instantiate(body, depth + 1, values, done)
        result = type(term)(term.name, domain, body, term.style)
    done[key] = result
    return result


def substitute(term: Term, values: Mapping[Var, Term]) -> Term:
    """Replaces free variables, all at once, by locally closed terms. The types of other variables stay."""
    if not term.newest or not values:
        return term

    def visit(part: Term, _depth: int) -> Term | None:
        if not part.newest:
            return part
        return values.get(part, part) if isinstance(part, Var) else None

    return transform(term, visit)


def _abstract(
    term: Term, index: int, levels: Mapping[int, int], oldest: int, done: dict[tuple[int, int], Term]
) -> Term:
    """`levels` is by serial, and the variable at level 0 becomes `index`. As hot as `_instantiate`."""
    if term.newest < oldest:
        return term
    if isinstance(term, Var):
        level = levels.get(term.newest)
        return term if level is None else Bound(index - level)
    key = (id(term), index)
    if key in done:
        return done[key]
    result = term
    if type(term) is App:
        head = _abstract(term.head, index, levels, oldest, done) if term.head.newest >= oldest else term.head
        changed = head is not term.head
        args = []
        for arg in term.args:
            args.append(new := _abstract(arg, index, levels, oldest, done) if arg.newest >= oldest else arg)
            if new is not arg:
                changed = True
        result = App(head, tuple(args)) if changed else term
    elif isinstance(term, Binder):
        domain = _abstract(term.domain, index, levels, oldest, done)
        result = term.rebuilt(domain, _abstract(term.body, index + 1, levels, oldest, done))
    done[key] = result
    return result


def abstract(term: Term, variables: Sequence[Var]) -> Term:
    """The inverse of `instantiate`: turns `variables`, outermost first, into indices."""
    if not variables or not term.newest:
        return term
    levels = {variable.newest: level for level, variable in enumerate(variables)}
    return _abstract(term, len(variables) - 1, levels, min(levels), {})


def bind(binder: type[Binder], variables: Sequence[Var], body: Term, styles: Sequence[Style] | None = None) -> Term:
    """Closes `body` with one `Lam` or `Pi` for each variable, outermost first."""
    if not variables:
        return body
    levels = {variable.newest: level for level, variable in enumerate(variables)}
    oldest = min(levels)
    body = _abstract(body, len(variables) - 1, levels, oldest, {})
    for level in reversed(range(len(variables))):
        variable = variables[level]
        style = styles[level] if styles else Style.EXPLICIT
        levels.pop(variable.newest, None)
        body = binder(variable.name, _abstract(variable.type, level - 1, levels, oldest, {}), body, style)
    return body


def open_binder(binder: Binder) -> tuple[Var, Term]:
    variable = Var(binder.name, binder.domain)
    return variable, instantiate(binder.body, (variable,))


def open_binders(term: Term, binder: type[Binder] = Pi) -> tuple[list[Var], Term]:
    """Opens all the leading binders of one class, as written: nothing is reduced to find more."""
    variables: list[Var] = []
    while isinstance(term, binder):
        variables.append(Var(term.name, instantiate(term.domain, variables)))
        term = term.body
    return variables, instantiate(term, variables)


def beta_head(term: Term) -> Term:
    """Contracts β-redexes at the head until there is none."""
    while type(term) is App and type(term.head) is Lam:
        body: Term = term.head
        taken = 0
        while type(body) is Lam and taken < len(term.args):
            body, taken = body.body, taken + 1
        term = apply(instantiate(body, term.args[:taken]), term.args[taken:])
    return term


def beta_normal(term: Term) -> Term:
    """The β-normal form of a well-typed term; no definition or rule is used."""
    done: dict[int, tuple[Term, Term]] = {}

    def normal(part: Term) -> Term:
        if id(part) in done:
            return done[id(part)][1]
        result = beta_head(part)
        if type(result) is App:
            args = [normal(arg) for arg in result.args]
            if any(new is not old for new, old in zip(args, result.args, strict=True)):
                result = App(result.head, tuple(args))
        elif isinstance(result, Binder):
            result = result.rebuilt(normal(result.domain), normal(result.body))
        done[id(part)] = part, result
        return result

    return normal(term)
