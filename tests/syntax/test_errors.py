import pytest

from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.syntax.notation import Fixity, Notation, Operator
from cacrepl.syntax.parser import Reader
from cacrepl.syntax.source import Source

NOTATION = Notation(
    (
        Operator("+", Fixity.LEFT, 65, "plus"),
        Operator("-", Fixity.LEFT, 65, "minus"),
        Operator("^", Fixity.RIGHT, 65, "power"),
        Operator("<", Fixity.NONE, 50, "lt"),
        Operator("=", Fixity.NONE, 50, "eq"),
        Operator("~", Fixity.PREFIX, 40, "not"),
    )
)


@pytest.mark.parametrize(
    ("text", "marked", "advice"),
    [
        ("Definition a := b.", "Definition", "written `def`"),
        ("Fixpoint f (n : nat) : nat := n.", "Fixpoint", "written `symbol`"),
        ("Lemma a : b.", "Lemma", "written `theorem`"),
        ("Require Import nat.", "Require", "written `import`"),
        ("#eval 1", "#eval", "written `eval`"),
        ("indutive t : * | a : t;", "indutive", "did you mean `inductive`"),
        ("def f n := match n with | 0 => 1 end;", "match", "defined by rules"),
        ("inductive t where | a : t;", "where", "follow the type directly"),
        ("inductive t : * | a | b;", "|", "with its whole type"),
        ("inductive t : * | a t : t;", "t", "its own `|`"),
        ("check a.", ".", "end in `;`"),
        ("rule f x => x;", "=>", "left --> right"),
        ("rule f x -> x;", "->", "left --> right"),
        ("rule f x = x;", "=", "left --> right"),
        ("symbol f : A | f x := x;", ":=", "left --> right"),
        ("rule f $x --> $x;", "$", "need no `$`"),
        ("rule a --> b with c --> d;", "with", "separated by `|`"),
        ("check fun x -> x;", "->", "fun x : A => t"),
        ("check forall x : A => B;", "=>", "forall x : A, B"),
        ("check [x:A]x;", "[", "fun x : A => t"),
        ("check f(x, y);", ",", "spaces, not commas"),
        ("def f : nat | f --> 0;", "|", "defined by rules"),
        ("def a = b;", "=", "after `:=`"),
        ("symbol a : A := b;", ":=", "use `def`"),
        ("assert a = b;", ";", "with `==`"),
        ("a == b;", "==", "`assert t == u;`"),
        ("x : nat;", ":", "`variable x : T;`"),
        ("eval a % b;", "%", 'infixl 65 "%"'),
        ("eval a <> b;", "<>", "`<>` is not a declared operator"),
        ("eval a :: b;", "::", "`::` is not a declared operator"),
        ("check f *;", "*", "after a term `*` is an operator"),
        ("check f ~ a;", "~", "`f (~ x)`"),
        ("check (+) a;", "+", "write `plus`"),
        ("check a = b = c;", "=", "does not chain"),
        ("check a + b ^ c;", "^", "both at level 65"),
        ("def a := b\ndef c := d;", "b", "before `def`"),
        ("import nat\ncheck 1;", "nat", "before `check`"),
        ("check a", "a", "expected `;`"),
        ("check f (g (x);", "(", "never closed"),
        ("check (f x\ncheck y;", "(", "never closed"),
        ("check f x);", ")", "closes nothing"),
        ("check (f x};", "}", "expected `)`"),
        ("check f {A};", "}", "`@f nat`"),
        ("check {A : *};", "{A : *}", "in front of an arrow"),
        ("check a /* b /* c */;", "/*", "comment is never closed"),
        ('import "a;', '"', "string is never closed"),
        ("-- a comment\ncheck a;", "--", "a comment is written"),
        ("check a -- a comment\n;", "--", "a comment is written"),
        ("# a comment", "#", "a comment is written"),
        ("+ intro x;", "+", "no bullets"),
        ("(* a comment *) check a;", "(*", "a comment is written"),
        ("import dir/f.cac;", "/", "double quotes"),
        ("def in := a;", "in", "reserved"),
        ("def _ := a;", "_", "cannot be declared"),
        ("check 2x;", "2x", "cannot start with a digit"),
        ("symbol f g : A | f --> g;", "g", "single symbol"),
        ("variable (x : A);", ";", "`variable x y : nat;`"),
        ("trust rule a --> b;", "rule", "the check to waive"),
        ("symbol a : A with b : B;", "b", "`symbol` or `inductive`"),
        ("numerals zero;", "zero", "two names"),
        ("left x;", "x", "no arguments"),
        ("symmetry in h;", "h", "no `in`"),
        ('infixl 100 "+" := f;', "100", "0 to 99"),
        ('infixl 1 "->" := f;', '"->"', "built in"),
        ('infixl 1 "mod" := f;', '"mod"', "starts like a name"),
        ('infixl 1 "+//" := f;', '"+//"', "comment"),
        ('infixl 1 " + " := f;', '" + "', "space"),
        ('infixl 1 "+\x1b" := f;', '"+\x1b"', "U+001B"),
        ('prefix 1 "*" := f;', '"*"', "the sort"),
        ("import “a.cac”;", "“", 'write `"`'),
        ('import "a.cac”;', '"', "U+201D"),
        ("check x’;", "’", "write `'`"),
        ("check A –> B;", "–>", "write `->`"),
        ("rule a —> b;", "—>", "write `-->`"),
        ("rule a -–> b;", "-–>", "write `-->`"),
        ("check A ⇒ B;", "⇒", "write `->`"),
        ("check fun x : A ⇒ x;", "⇒", "write `=>`"),
        ("symbol A : ∗;", "∗", "U+2217 asterisk operator"),
        ("check a \x1b[2J;", "\x1b", "U+001B"),
        ("check a \u202e;", "\u202e", "U+202E"),
    ],
)
def test_the_message_marks_the_cause_and_says_what_to_try(text, marked, advice):
    with pytest.raises(Refusal) as caught:
        Reader(Source("test", text)).read(NOTATION)
    refusal = caught.value
    assert refusal.code is Code.SYNTAX
    assert advice in f"{refusal.message} {refusal.hint}"
    assert text[slice(*refusal.span)] == marked
    assert f"{refusal.message} {refusal.hint}".isprintable()
