(* As safety.cac. *)
Require Import Arith.

Inductive simple_type := sbool | sarrow (S T : simple_type).

Inductive sterm :=
  | svar (x : nat)
  | sabs (x : nat) (T : simple_type) (t : sterm)
  | sapp (t u : sterm)
  | sconst (b : bool)
  | sif (c t u : sterm).

Fixpoint ssubst x s t :=
  match t with
  | svar y => if x =? y then s else svar y
  | sabs y T t => sabs y T (if x =? y then t else ssubst x s t)
  | sapp t u => sapp (ssubst x s t) (ssubst x s u)
  | sconst b => sconst b
  | sif c t u => sif (ssubst x s c) (ssubst x s t) (ssubst x s u)
  end.

Inductive svalue : sterm -> Prop :=
  | svalue_abs : forall x T t, svalue (sabs x T t)
  | svalue_const : forall b, svalue (sconst b).

Inductive sstep : sterm -> sterm -> Prop :=
  | sstep_beta : forall x T t v, svalue v -> sstep (sapp (sabs x T t) v) (ssubst x v t)
  | sstep_function : forall t t' u, sstep t t' -> sstep (sapp t u) (sapp t' u)
  | sstep_argument : forall v u u', svalue v -> sstep u u' -> sstep (sapp v u) (sapp v u')
  | sstep_true : forall t u, sstep (sif (sconst true) t u) t
  | sstep_false : forall t u, sstep (sif (sconst false) t u) u
  | sstep_condition : forall c c' t u, sstep c c' -> sstep (sif c t u) (sif c' t u).

Definition scontext := nat -> option simple_type.
Definition sempty : scontext := fun _ => None.
Definition sextend (G : scontext) x T : scontext := fun y => if x =? y then Some T else G y.

Inductive styped : scontext -> sterm -> simple_type -> Prop :=
  | styped_var : forall (G : scontext) x T, G x = Some T -> styped G (svar x) T
  | styped_abs : forall G x t S T, styped (sextend G x S) t T -> styped G (sabs x S t) (sarrow S T)
  | styped_app : forall G t u S T, styped G t (sarrow S T) -> styped G u S -> styped G (sapp t u) T
  | styped_const : forall G b, styped G (sconst b) sbool
  | styped_if : forall G c t u T, styped G c sbool -> styped G t T -> styped G u T -> styped G (sif c t u) T.
#[local] Hint Constructors styped : core.

Theorem simple_weakening {G t T} (typed : styped G t T) :
  forall D : scontext, (forall x U, G x = Some U -> D x = Some U) -> styped D t T.
Proof.
  induction typed; eauto.
  constructor. apply IHtyped. intros y U. unfold sextend. destruct (x =? y); auto.
Qed.

Theorem sextend_twice {G x S T} z U : sextend (sextend G x S) x T z = Some U -> sextend G x T z = Some U.
Proof.
  unfold sextend. destruct (x =? z); auto.
Qed.

Theorem sextend_swap {G x y S T} (apart : x =? y = false) z U :
  sextend (sextend G x S) y T z = Some U -> sextend (sextend G y T) x S z = Some U.
Proof.
  unfold sextend. destruct (y =? z) eqn:E.
  - apply Nat.eqb_eq in E. subst. rewrite apart. auto.
  - auto.
Qed.

Theorem simple_substitution {x s S} (closed : styped sempty s S) t :
  forall G T, styped (sextend G x S) t T -> styped G (ssubst x s t) T.
Proof.
  induction t as [y | y | | |]; inversion 1; subst; simpl; eauto.
  - unfold sextend in H2. destruct (x =? y); auto.
    inversion H2. subst. apply (simple_weakening closed). discriminate.
  - constructor. destruct (x =? y) eqn:E.
    + apply Nat.eqb_eq in E. subst. exact (simple_weakening H5 _ sextend_twice).
    + apply IHt. exact (simple_weakening H5 _ (sextend_swap E)).
Qed.

Theorem simple_preservation {t t'} (steps : sstep t t') : forall T, styped sempty t T -> styped sempty t' T.
Proof.
  induction steps; inversion 1; subst; eauto.
  inversion H4. subst. eauto using simple_substitution.
Qed.

#[local] Hint Constructors svalue sstep : core.

Theorem canonical_bool {G v} (value : svalue v) : styped G v sbool -> exists b, v = sconst b.
Proof.
  destruct value.
  - inversion 1.
  - eauto.
Qed.

Theorem canonical_arrow {G v S T} (value : svalue v) : styped G v (sarrow S T) -> exists x U t, v = sabs x U t.
Proof.
  destruct value.
  - eauto.
  - inversion 1.
Qed.

Theorem simple_progress {t T} (typed : styped sempty t T) : svalue t \/ exists t', sstep t t'.
Proof.
  remember sempty as G eqn:closed. induction typed.
  - subst. discriminate.
  - eauto.
  - right. destruct (IHtyped1 closed) as [value | [t' steps]]; eauto.
    destruct (IHtyped2 closed) as [other | [u' steps]]; eauto.
    destruct (canonical_arrow value typed1) as (x & U & body & shape). subst t. eauto.
  - eauto.
  - right. destruct (IHtyped1 closed) as [value | [c' steps]]; eauto.
    destruct (canonical_bool value typed1) as [b shape]. subst c. destruct b; eauto.
Qed.
