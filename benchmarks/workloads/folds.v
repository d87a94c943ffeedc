Fixpoint fold {A B} (f : A -> B -> B) (b : B) (l : list A) := match l with nil => b | cons x l => f x (fold f b l) end.
Fixpoint from x n : list nat := match n with 0 => nil | S n => cons x (from (S x) n) end.
Fixpoint misses (d k n : nat) := match n, k with
  | 0, 0 => false | 0, S _ => true | S n, 0 => misses d d n | S n, S k => misses d k n end.
Definition all {A} (p : A -> bool) := fold (fun x rest => if p x then rest else false) true.
Definition filter {A} (p : A -> bool) := fold (fun x rest => if p x then cons x rest else rest) nil.
Definition length {A} := @fold A nat (fun _ => S) 0.
Definition prime_less_two n := all (fun d => misses d 0 (S (S n))) (from 1 n).
Eval lazy in length (filter prime_less_two (from 0 598)).
