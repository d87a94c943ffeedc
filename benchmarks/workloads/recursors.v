Definition plus (x y : nat) := nat_rect (fun _ => nat) y (fun _ r => S r) x.
Definition times (x y : nat) := nat_rect (fun _ => nat) 0 (fun _ r => plus y r) x.
Definition power (x y : nat) := nat_rect (fun _ => nat) 1 (fun _ r => times r x) y.
Definition down (x : nat) := nat_rect (fun _ => nat) 6 (fun p _ => p) x.
Definition residue (x : nat) := nat_rect (fun _ => nat) 0 (fun _ r => down r) x.
Eval lazy in residue (power 3 12).
