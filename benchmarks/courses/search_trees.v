(* As search_trees.cac. *)
Require Import Arith List.
Import ListNotations.

Inductive tree := leaf | node (l : tree) (k v : nat) (r : tree).

Fixpoint lookup x t :=
  match t with
  | leaf => None
  | node l k v r => if x =? k then Some v else if x <=? k then lookup x l else lookup x r
  end.

Fixpoint insert x w t :=
  match t with
  | leaf => node leaf x w leaf
  | node l k v r =>
      if x =? k then node l k w r else if x <=? k then node (insert x w l) k v r else node l k v (insert x w r)
  end.

Fixpoint keys t := match t with leaf => [] | node l k _ r => keys l ++ k :: keys r end.
Fixpoint size t := match t with leaf => 0 | node l _ _ r => size l + S (size r) end.
Fixpoint mirror t := match t with leaf => leaf | node l k v r => node (mirror r) k v (mirror l) end.

Eval lazy in keys (insert 3 0 (insert 8 0 (insert 1 0 (insert 5 0 leaf)))).

Theorem lookup_insert x w t : lookup x (insert x w t) = Some w.
Proof.
  induction t.
  - simpl. rewrite Nat.eqb_refl. reflexivity.
  - simpl. destruct (x =? k) eqn:same.
    + simpl. rewrite same. reflexivity.
    + destruct (x <=? k) eqn:below.
      * simpl. rewrite same, below. exact IHt1.
      * simpl. rewrite same, below. exact IHt2.
Qed.

Theorem keys_length t : length (keys t) = size t.
Proof.
  induction t.
  - reflexivity.
  - simpl. rewrite app_length. simpl. rewrite IHt1, IHt2. reflexivity.
Qed.

Theorem mirror_mirror t : mirror (mirror t) = t.
Proof.
  induction t.
  - reflexivity.
  - simpl. rewrite IHt1, IHt2. reflexivity.
Qed.

Theorem size_mirror t : size (mirror t) = size t.
Proof.
  induction t.
  - reflexivity.
  - simpl. rewrite IHt1, IHt2, !Nat.add_succ_r. f_equal. apply Nat.add_comm.
Qed.

Inductive every (P : nat -> Prop) : tree -> Prop :=
  | every_leaf : every P leaf
  | every_node : forall l k v r, every P l -> P k -> every P r -> every P (node l k v r).

Inductive ordered : tree -> Prop :=
  | ordered_leaf : ordered leaf
  | ordered_node : forall l k v r,
      every (fun y => y <= k) l -> every (fun y => k < y) r -> ordered l -> ordered r -> ordered (node l k v r).

Theorem every_weaken (P Q : nat -> Prop) (more : forall x, P x -> Q x) t (all : every P t) : every Q t.
Proof.
  induction all.
  - constructor.
  - constructor. exact IHall1. apply more. assumption. exact IHall2.
Qed.

Theorem every_insert (P : nat -> Prop) x w (new : P x) t (all : every P t) : every P (insert x w t).
Proof.
  induction all.
  - simpl. constructor. constructor. exact new. constructor.
  - simpl. destruct (x =? k).
    + constructor; assumption.
    + destruct (x <=? k); constructor; assumption.
Qed.

Theorem every_mirror P t (all : every P t) : every P (mirror t).
Proof.
  induction all.
  - constructor.
  - simpl. constructor; assumption.
Qed.

Theorem ordered_insert x w t (sorted : ordered t) : ordered (insert x w t).
Proof.
  induction sorted.
  - simpl. repeat constructor.
  - simpl. destruct (x =? k).
    + constructor; assumption.
    + destruct (x <=? k) eqn:below.
      * constructor; try assumption. apply every_insert. apply Nat.leb_le. exact below. assumption.
      * constructor; try assumption. apply every_insert. apply Nat.leb_gt. exact below. assumption.
Qed.
