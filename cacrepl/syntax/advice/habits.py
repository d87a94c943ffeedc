"""What people type who come from other systems or paste from a document, and what to write here instead."""

from __future__ import annotations

from cacrepl.syntax.advice.usage import USAGE

_COMMANDS_ELSEWHERE = {
    "def": "Definition definition Let abbrev define Fixpoint fixpoint Function Equations",
    "symbol": "constant Symbol",
    "theorem": "Theorem Lemma lemma Example example Corollary Proposition Fact Remark Goal",
    "inductive": "Inductive data datatype Variant Record record structure Structure",
    "variable": "Variable Variables variables Hypothesis hypothesis Context var assume",
    "axiom": "Axiom Parameter parameter postulate",
    "import": "Require Import From require open include use",
    "infixl": "Infix",
    "notation": "Notation syntax",
    "rule": "Rule rules",
    "check": "Check #check type About",
    "eval": "Eval Compute compute #eval #reduce normalize normalise reduce",
    "print": "Print #print",
    "search": "Search",
    "qed": "Qed Defined QED",
    "abort": "Abort",
    "admit": "Admitted admitted sorry",
    "intro": "intros rintro",
    "cases": "destruct rcases obtain",
    "induction": "elim",
    "reflexivity": "rfl",
    "rewrite": "rw",
    "simpl": "simp cbn simplify",
    "auto": "tauto intuition",
    "quit": "exit Quit",
}
FOREIGN_COMMANDS = {word: ours for ours, words in _COMMANDS_ELSEWHERE.items() for word in words.split()}

# These are taken for tactics only in a proof, since many are good names: the library has an `omega`.
_TACTICS_ELSEWHERE = {
    "lia": "omega linarith nlinarith nia lra psatz arith presburger norm_num",
    "ring": "ring_nf ring_simplify algebra field",
    "simpl": "dsimp simp_all simpa cbv lazy hnf vm_compute",
    "unfold": "delta red",
    "reflexivity": "refl decide native_decide",
    "rewrite": "erewrite setoid_rewrite rwa erw simp_rw nth_rewrite autorewrite",
    "apply": "eapply",
    "exact": "eexact",
    "assumption": "eassumption",
    "constructor": "econstructor",
    "split": "esplit",
    "exists": "use existsi",
    "cases": "edestruct case_eq by_cases case_tac",
    "induction": "induct",
    "inversion": "inv invert inversion_clear dependent",
    "injection": "inject injections",
    "have": "pose suffices enough cut haveI",
    "symmetry": "symm",
    "f_equal": "congr apply_fun",
    "congruence": "cc",
    "contradiction": "absurd contradict",
    "eauto": "trivial easy now done firstorder aesop blast solve_by_elim",
    "subst": "subst_vars substs",
    "all": "all_goals any_goals",
    "first": "solve",
    "case": "next",
}
_FOREIGN_TACTICS = {word: ours for ours, words in _TACTICS_ELSEWHERE.items() for word in words.split()}
_RECIPES = {
    "eexists": "`exists _;` leaves the witness to be found later",
    "generalize": "`revert x;` moves a variable into the goal, and `remember t as x eqn:E;` names a term",
    "replace": "prove the equation first: `have e : a = b;`, and then `rewrite e;`",
    "transitivity": "state the first half with `have e : a = b;`, or `apply` a lemma such as `eq_trans` or `le_trans`",
    "change": "state the other form with `have h : T;`, and close the goal with `exact h;`",
    "rename": "`revert h; intro k;` gives a hypothesis another name",
}
_NEEDS_ARITH = ("lia", "ring")

NO_NAMES_AHEAD = "names are given in each case, as in `induction n; case zero; …; case succ k ih; …`"
MATCH_FORM = "a `match` is written `match n with | 0 => a | succ m => b end`"
IF_FORM = "an `if` is written `if b then t else u`, with all three parts"
CASES_FORM = "a definition by cases is written `def pred : nat -> nat | 0 => 0 | succ n => n;`"
PAIR_FORM = "only a `match` or a clause takes a pair apart: `match p with | (a, b) => … end`"
ONE_TERM = {
    "rewrite": "`rewrite` takes one equation: `rewrite h; rewrite k;`",
    "exists": "`exists` takes one witness: `exists a; exists b;`",
    "cases": "`cases` takes one term: `cases a <;> cases b;`",
    "induction": "`induction` takes one term: `induction m; … cases n;`",
}
# Keywords elsewhere, which are read here as one argument too many.
FOREIGN_ARGUMENTS = {
    "as": "there is no `as`: `case` and `intro` give the names, as in `cases h; intro a b;`",
    "by": "there is no `by`: end this with `;`, and give the tactics after it",
    "generalizing": "`revert m;` before `induction` makes the hypothesis hold for every `m`",
    "return": "there is no `return`: give the type with `(match … end : T)`",
    "using": "there is no `using` here: `apply` the principle",
}
# Words that are ordinary names here, and so only matter once a command has failed to parse.
FOREIGN_WORDS = {
    "match": MATCH_FORM,
    "fix": "there is no `fix`: a `def` by cases may call itself, as in `def f : nat -> nat | 0 => 0 | succ n => f n;`",
    "where": "there is no `where`: constructors and rules follow the type directly, each after a `|`",
    "by": "there is no `by`: end the statement with `;`, give the tactics one by one, and close with `qed;`",
    "Proof": "there is no `Proof`: the tactics follow the statement directly, each ending in `;`",
    "lambda": "a function is written `fun x : A => t` or `λx:A. t`",
}
# These are good names too, so each is blamed only if the parser stops where its foreign use would make it stop.
FOREIGN_STOPS = {
    "match": ("OPEN_BRACE", "BAR", "MAPS"),
    "fix": ("COLON", "ASSIGN"),
    "where": ("NAME", "BAR", "COLON", "ASSIGN"),
    "lambda": ("COLON", "DOT", "COMMA", "MAPS"),
}

DASHES = "‐‑‒–—―−"
LOOKALIKES = {
    **dict.fromkeys("“”„‟″«»＂", '"'),
    **dict.fromkeys("‘’′´", "'"),
    **dict.fromkeys("∗✱＊★☆✶⁎", "*"),
    **dict.fromkeys("◻☐▢⬜◽", "□"),
    **dict.fromkeys("⟹➔➝➞⇾\uf0e0", "->"),
    **dict.fromkeys("↦⟼", "=>"),
    **dict.fromkeys("⤳⇝↠⇢", "-->"),
    **dict.fromkeys("∶：꞉", ":"),
    **dict.fromkeys("≔≝", ":="),
    **dict.fromkeys("∣│｜¦", "|"),
    "⩵": "==",
    **dict.fromkeys(DASHES, "-"),
    "∷": "::",
    "∏": "Π",
    "；": ";",
    "，": ",",
    "（": "(",
    "）": ")",
    "｛": "{",
    "｝": "}",
    "＝": "=",
    "＞": ">",
}


def command_hint(word: str) -> str | None:
    """What to write for a word that starts a command in another system."""
    ours = FOREIGN_COMMANDS.get(word)
    return None if ours is None else f"`{word}` is written `{ours}` here, as in `{USAGE[ours]}`"


def tactic_hint(word: str) -> str | None:
    """What to write in a proof for a word that starts a tactic or a command in another system."""
    ours = _FOREIGN_TACTICS.get(word)
    if ours is None:
        return _RECIPES.get(word) or command_hint(word)
    needs = ", after `import arith;`" if ours in _NEEDS_ARITH else ""
    return f"the nearest to `{word}` here is `{ours}`, as in `{USAGE[ours]}`{needs}"
