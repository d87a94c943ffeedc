Definition next (x : nat) := if Nat.leb 60 x then x - 60 else 37 + x.
Fixpoint scatter (n x : nat) : list nat := match n with 0 => nil | S n => cons x (scatter n (next x)) end.
Fixpoint insert (x : nat) (l : list nat) : list nat :=
  match l with nil => cons x nil | cons y l => if Nat.leb x y then cons x (cons y l) else cons y (insert x l) end.
Fixpoint sort (l : list nat) : list nat := match l with nil => nil | cons x l => insert x (sort l) end.
Fixpoint rises (x : nat) (l : list nat) : nat :=
  match l with nil => 0 | cons y l => if Nat.leb y x then rises y l else S (rises y l) end.
Eval lazy in rises 0 (sort (scatter (40 * 50) 0)).
