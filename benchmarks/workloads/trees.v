Inductive colour := red | green | blue.
Inductive tree := leaf (c : colour) | node (l r : tree).
Definition turn c := match c with red => green | green => blue | blue => red end.
Definition flip c := match c with red => green | green => red | blue => blue end.
Definition mix b c := match b with red => flip c | green => turn c | blue => turn (turn c) end.
Fixpoint build n c := match n with 0 => leaf c | S n => node (build n (turn c)) (build n (flip c)) end.
Fixpoint mirror t := match t with leaf c => leaf c | node l r => node (mirror r) (mirror l) end.
Fixpoint blend t := match t with leaf c => c | node l r => mix (blend l) (blend r) end.
Definition tally c n := match c with red => S n | green => S (S n) | blue => n end.
Fixpoint edge t := match t with leaf _ => 0 | node l r => tally (blend r) (edge l) end.
Eval lazy in edge (mirror (build 19 red)).
