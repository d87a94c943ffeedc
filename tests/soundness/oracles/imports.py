"""Two modules on one base get one verdict, however they are imported, and it is that of checking from scratch."""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.soundness.oracles.reviews import recording, refusal_from_scratch
from tests.soundness.oracles.second import compare_admitted, compare_refused
from tests.soundness.text.tree import declared_by
from tests.soundness.text.writing import program_text
from tests.soundness.trial import Violation, new_session, run_aside, verdict


def compare_imports(rng, tally, base, left, right):
    """Each is a list of commands. Gives the session that has imported them, or None if that is refused."""
    texts = {"base": program_text(base)}
    texts |= {name: "import base;\n" + program_text(commands) for name, commands in (("a", left), ("b", right))}
    with TemporaryDirectory() as folder:
        for name, text in texts.items():
            Path(folder, f"{name}.cac").write_text(text, "utf-8")
        try:
            return _compare(new_session(folder), _ways(rng, base, left), right, tally)
        except Violation as violation:
            modules = [f"module {name}:\n{texts[name]}" for name in "ab"]
            raise Violation(violation.kind, *violation.evidence, *modules) from None


def _ways(rng, base, left):
    hidden = rng.choice(sorted(set().union(*map(declared_by, base + left))))
    renaming = ["import a as A; import b as B;", "import b as B; import a;", f"import b; import a hiding {hidden};"]
    return ["import b a;", "import base a b;", *rng.sample(renaming, 2)]


def _compare(empty, ways, right, tally):
    with recording() as reviews:
        merged, result = run_aside(empty, "import a b;")
    tally[f"imports {verdict(result)}"] += 1
    results = {"import a b;": result} | {way: run_aside(empty, way)[1] for way in ways}
    stepwise = run_aside(empty, "import a;" + program_text(right))[1]
    # Half of a module may be refused where the whole is not, as when its last rule joins a critical pair.
    if stepwise.ok or len(right) == 1:
        results["step by step"] = stepwise
    if len({it.ok for it in results.values()}) > 1:
        raise Violation("imports", *[f"{way} {'admitted' if it.ok else it.output}" for way, it in results.items()])

    theory = merged.state.theory if result.ok else reviews[-1].theory
    whole = refusal_from_scratch(theory.signature, theory.signature if result.ok else reviews[-1].change.proven)
    if (whole is None) != result.ok:
        raise Violation("from scratch", f"imported: {result.output}", f"from scratch: {whole or 'admitted'}")
    if not result.ok:
        compare_refused(theory, result, tally)
        return None
    compare_admitted(theory, [it.name for it in theory.signature])
    return merged
