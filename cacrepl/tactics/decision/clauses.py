"""Intuitionistic propositional logic by satisfiability, after Claessen and Rosén, and Fiorentini.

Each subformula is an atom. All that the connectives mean is said by clauses, except that an implication holds when its
premise leads to its conclusion. Models of the clauses are the worlds of a Kripke countermodel; where a world that it
needs cannot exist, an implication has been proved, and becomes a clause.

The clause "`a` is false or `b` is true" stands for `(G : *) -> a -> (b -> G) -> G`, so resolution is constructive.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product

from cacrepl.kernel.substitution import abstract, bind
from cacrepl.kernel.terms import STAR, App, Bound, Lam, Pi, Term, Var, apply, arrow
from cacrepl.tactics.decision.formulas import Connective, Formula, Implication
from cacrepl.tactics.decision.sat import Clause, Lemma, Sat
from cacrepl.tactics.engine.datatypes import Case

Evidence = Mapping[int, Term]  # for a true atom its proof, and for a false one a function from it to the goal
Use = Callable[[Evidence, Term], Term]  # proves a goal from evidence against every literal of a clause


def decide(hypotheses: Sequence[tuple[Formula, Term]], goal: Formula) -> Term | None:
    """A proof of `goal`, if there is one. A quantified formula is an atom."""
    problem = _Problem()
    for formula, proof in hypotheses:
        problem.give(formula, proof)
        problem.assume(formula)
    problem.want(goal)
    if type(goal) is Connective and not goal.alternatives:
        problem.reason_classically(goal)
    clause = problem.prove(problem.atom(goal))
    return None if clause is None else problem.term(clause, goal)


class _Problem:
    def __init__(self) -> None:
        self._atoms: dict[Formula, int] = {}
        self._types: dict[int, Term] = {}
        self._assumed: set[Formula] = set()
        self._wanted: set[Formula] = set()
        self._implications: list[tuple[int, int, int]] = []  # each with its premise and its conclusion
        self._uses: dict[Clause, Use] = {}
        self._only_goal: Term | None = None  # what `G` stands for, where a clause does not hold for every `G`
        self._lemmas: dict[Clause, tuple[Var, Term]] = {}  # each after those that it cites

    def atom(self, formula: Formula) -> int:
        if formula not in self._atoms:
            self._atoms[formula] = len(self._atoms) + 1
            self._types[len(self._atoms)] = formula.term
        return self._atoms[formula]

    def _horn(self, premises: Iterable[int], conclusion: int, prove: Callable[[list[Term]], Term]) -> Clause:
        atoms = list(premises)
        clause = Clause([*[-atom for atom in atoms], conclusion])
        self._uses[clause] = lambda given, _goal: apply(given[-conclusion], (prove([given[it] for it in atoms]),))
        return clause

    def give(self, formula: Formula, proof: Term) -> None:
        self._horn((), self.atom(formula), lambda _: proof)

    def assume(self, formula: Formula) -> None:
        """Adds what follows from a proof of `formula`."""
        if formula in self._assumed:
            return
        self._assumed.add(formula)
        if type(formula) is Implication:
            premises = self.atom(formula), self.atom(formula.premise)
            self._horn(premises, self.atom(formula.conclusion), lambda proofs: apply(proofs[0], proofs[1:]))
            self.want(formula.premise)
            self.assume(formula.conclusion)
        elif type(formula) is Connective:
            for choice in product(*[range(len(parts)) for parts in formula.alternatives]):
                self._eliminate(formula, choice)
            for parts in formula.alternatives:
                for part in parts:
                    self.assume(part)

    def _eliminate(self, formula: Connective, choice: Sequence[int]) -> None:
        """Where `formula` holds, so does the chosen argument of one of its constructors."""
        atom = self.atom(formula)
        chosen = {
            case: (index, self.atom(parts[index]))
            for case, parts, index in zip(formula.data.cases, formula.alternatives, choice, strict=True)
        }

        def use(given: Evidence, goal: Term) -> Term:
            def branch(case: Case, fields: list[Var]) -> Term:
                index, part = chosen[case]
                return apply(given[-part], (fields[index],))

            return formula.data.match(given[atom], goal, branch)

        self._uses[Clause([-atom, *[part for _, part in chosen.values()]])] = use

    def want(self, formula: Formula) -> None:
        """Adds the ways to prove `formula`."""
        if formula in self._wanted:
            return
        self._wanted.add(formula)
        atom = self.atom(formula)
        if type(formula) is Implication:
            premise, conclusion = self.atom(formula.premise), self.atom(formula.conclusion)
            self._horn((conclusion,), atom, lambda proofs: Lam("_", self._types[premise], proofs[0]))
            self._implications.append((atom, premise, conclusion))
            self.assume(formula.premise)
            self.want(formula.conclusion)
        elif type(formula) is Connective:
            for case, parts in zip(formula.data.cases, formula.alternatives, strict=True):
                self._horn([self.atom(part) for part in parts], atom, case.built)
                for part in parts:
                    self.want(part)
        elif formula.proof is not None:
            self.give(formula, formula.proof)

    def reason_classically(self, absurd: Connective) -> None:
        """To prove falsity, one may take it that an implication or else its premise holds (Glivenko)."""
        self._only_goal = absurd.term
        for atoms in self._implications:

            def use(given: Evidence, _goal: Term, atoms: tuple[int, int, int] = atoms) -> Term:
                implication, premise, conclusion = atoms
                variable = Var("h", self._types[premise])
                falsity = apply(given[-premise], (variable,))
                anything = absurd.data.match(falsity, self._types[conclusion], lambda _case, fields: fields[0])
                return apply(given[-implication], (bind(Lam, (variable,), anything),))

            self._uses[Clause(atoms[:2])] = use

    def prove(self, goal: int) -> Clause | None:
        """A clause with no literal but `goal`."""
        sat = Sat(len(self._atoms))
        for clause in self._uses:
            sat.add(clause)
        while isinstance(root := sat.solve([-goal]), set):
            learnt = self._learn(sat, root)
            if learnt is None:
                return None
            sat.add(learnt)
        return root

    def _learn(self, sat: Sat, root: set[int]) -> Clause | None:
        """Gives each false implication a later world where it fails, or finds one that cannot fail."""
        worlds, pending = [root], [root]
        while pending:
            world = pending[-1]
            later = [other for other in worlds if world <= other]
            for implication, premise, conclusion in self._implications:
                if implication not in world and not any(premise in it and conclusion not in it for it in later):
                    break
            else:
                pending.pop()
                continue
            if premise == conclusion:
                return self._introduction(implication, premise, conclusion, None)
            answer = sat.solve([-conclusion, premise, *sorted(world)])
            if isinstance(answer, Clause):
                return self._introduction(implication, premise, conclusion, answer)
            worlds.append(answer)
            pending.append(answer)
        return None

    def _introduction(self, implication: int, premise: int, conclusion: int, clause: Clause | None) -> Clause:
        """From a clause which says that the premise, with some other atoms, gives the conclusion."""
        others = [-literal for literal in clause.literals if literal < 0 and literal != -premise] if clause else []

        def prove(proofs: list[Term]) -> Term:
            variable, goal = Var("h", self._types[premise]), self._types[conclusion]
            given = dict(zip(others, proofs, strict=True)) | {premise: variable, -conclusion: Lam("h", goal, Bound(0))}
            return bind(Lam, (variable,), self._use(clause, given, goal) if clause else variable)

        return self._horn(others, implication, prove)

    def term(self, clause: Clause, goal: Formula) -> Term:
        body = self._use(clause, {-self.atom(goal): Lam("h", goal.term, Bound(0))}, goal.term)
        names = [name for name, _ in self._lemmas.values()]
        body = abstract(body, names)
        for count, (name, proof) in reversed(list(enumerate(self._lemmas.values()))):
            body = App(Lam(name.name, name.type, body), (abstract(proof, names[:count]),))
        return body

    def _use(self, clause: Clause, given: Evidence, goal: Term) -> Term:
        if not isinstance(clause, Lemma):
            return self._uses[clause](given, goal)
        if clause not in self._lemmas:
            self._lemmas[clause] = self._lemma(clause)
        evidence = [given[-literal] for literal in clause.literals]
        return apply(self._lemmas[clause][0], evidence if self._only_goal else [goal, *evidence])

    def _lemma(self, lemma: Lemma) -> tuple[Var, Term]:
        any_goal = Var("G", STAR)
        goal = self._only_goal or any_goal

        def evidence(literal: int) -> Var:
            return Var("h", self._types[literal]) if literal > 0 else Var("k", arrow(self._types[-literal], goal))

        premises = {-literal: evidence(-literal) for literal in lemma.literals}
        given = premises | {literal: evidence(literal) for literal, _ in lemma.steps}
        body = self._use(lemma.conflict, given, goal)
        for literal, reason in reversed(lemma.steps):
            rest = bind(Lam, (given[literal],), body)
            if literal > 0:
                body = self._use(reason, {**given, -literal: rest}, goal)
            else:
                holds = evidence(-literal)
                body = App(rest, (bind(Lam, (holds,), self._use(reason, {**given, -literal: holds}, goal)),))
        binders = list(premises.values()) if self._only_goal else [any_goal, *premises.values()]
        return Var("lemma", bind(Pi, binders, goal)), bind(Lam, binders, body)
