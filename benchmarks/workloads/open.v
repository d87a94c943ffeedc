Fixpoint reverse {A} (l : list A) : list A := match l with nil => nil | cons x l => app (reverse l) (cons x nil) end.
Fixpoint ramp n x : list nat := match n with 0 => nil | S n => cons x (ramp n (S x)) end.
Fixpoint nth n (l : list nat) := match l, n with nil, _ => 0 | cons x _, 0 => x | cons _ l, S n => nth n l end.
Parameter x : nat.
Set Printing Depth 1000.
Eval lazy in nth 1959 (reverse (ramp 2000 x)).
