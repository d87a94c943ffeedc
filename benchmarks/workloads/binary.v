Inductive pos := one | o (p : pos) | i (p : pos).
Fixpoint inc p := match p with one => o one | o p => i p | i p => o (inc p) end.
Fixpoint add p q {struct p} := match p, q with
  | one, q => inc q | o p, one => i p | i p, one => o (inc p)
  | o p, o q => o (add p q) | o p, i q => i (add p q) | i p, o q => i (add p q) | i p, i q => o (carry p q) end
with carry p q {struct p} := match p, q with
  | one, q => inc (inc q) | o p, one => o (inc p) | i p, one => i (inc p)
  | o p, o q => i (add p q) | o p, i q => o (carry p q) | i p, o q => o (carry p q) | i p, i q => i (carry p q) end.
Fixpoint mul p q := match p with one => q | o p => o (mul p q) | i p => add q (o (mul p q)) end.
Fixpoint product n p := match n with 0 => one | S n => mul p (product n (inc p)) end.
Fixpoint ones p := match p with one => 1 | o p => ones p | i p => S (ones p) end.
Eval lazy in ones (product 500 one).
