Definition church := forall A : Type, (A -> A) -> A -> A.
Definition two : church := fun A f x => f (f x).
Definition next (n : church) : church := fun A f x => f (n A f x).
Definition times (m n : church) : church := fun A f => m A (n A f).
Definition power (m n : church) : church := fun A => n (A -> A) (m A).
Definition eleven := next (times two (next (times two two))).
Definition bit (b : bool) := if b then 1 else 0.
Eval lazy in bit (power two (times two eleven) bool negb true).
