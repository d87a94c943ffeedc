(* As imperative.cac. *)
Require Import Arith List.
Import ListNotations.

Definition store := nat -> nat.
Definition store_update (s : store) x n : store := fun y => if x =? y then n else s y.

Inductive expression := econst (n : nat) | evar (x : nat) | ebinary (f : nat -> nat -> nat) (a b : expression).

Fixpoint expression_value (s : store) e :=
  match e with
  | econst n => n
  | evar x => s x
  | ebinary f a b => f (expression_value s a) (expression_value s b)
  end.

Definition expression_holds s e := 0 <? expression_value s e.

Inductive program :=
  | pskip
  | passign (x : nat) (e : expression)
  | pseq (p q : program)
  | pif (e : expression) (p q : program)
  | pwhile (e : expression) (p : program).

Inductive runs : store -> program -> store -> Prop :=
  | runs_skip : forall s, runs s pskip s
  | runs_assign : forall s x e, runs s (passign x e) (store_update s x (expression_value s e))
  | runs_seq : forall s t u p q, runs s p t -> runs t q u -> runs s (pseq p q) u
  | runs_if : forall s t e p q, runs s (if expression_holds s e then p else q) t -> runs s (pif e p q) t
  | runs_done : forall s e p, expression_holds s e = false -> runs s (pwhile e p) s
  | runs_again : forall s t u e p,
      expression_holds s e = true -> runs s p t -> runs t (pwhile e p) u -> runs s (pwhile e p) u.

Theorem runs_deterministic {s t p} (one : runs s p t) : forall u, runs s p u -> t = u.
Proof.
  induction one; inversion 1; subst; try congruence; auto.
  - apply IHone1 in H3. subst. auto.
  - apply IHone1 in H5. subst. auto.
Qed.

Theorem runs_forever {s t} (run : runs s (pwhile (econst 1) pskip) t) : False.
Proof.
  remember (pwhile (econst 1) pskip) as loop eqn:shape. induction run; try discriminate.
  - inversion shape. subst. discriminate.
  - eauto.
Qed.

Inductive instruction := mpush (n : nat) | mload (x : nat) | mapply (f : nat -> nat -> nat).

Definition machine_step (s : store) i stack :=
  match i, stack with
  | mpush n, _ => n :: stack
  | mload x, _ => s x :: stack
  | mapply f, b :: a :: rest => f a b :: rest
  | mapply _, _ => stack
  end.

Fixpoint machine_run s code stack :=
  match code with
  | [] => stack
  | i :: rest => machine_run s rest (machine_step s i stack)
  end.

Fixpoint compile e :=
  match e with
  | econst n => [mpush n]
  | evar x => [mload x]
  | ebinary f a b => compile a ++ compile b ++ [mapply f]
  end.

Theorem machine_run_append s code more :
  forall stack, machine_run s (code ++ more) stack = machine_run s more (machine_run s code stack).
Proof.
  induction code.
  - reflexivity.
  - intro stack. apply IHcode.
Qed.

Theorem compile_correct s e : forall stack, machine_run s (compile e) stack = expression_value s e :: stack.
Proof.
  induction e; try reflexivity.
  intro stack. simpl. repeat rewrite machine_run_append. rewrite IHe1, IHe2. reflexivity.
Qed.
