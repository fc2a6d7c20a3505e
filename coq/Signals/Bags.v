(** * Bags of numbers, as the checker stores them

    The operations expect sorted bags. On others they may give up, but are never wrong. *)

From Coq Require Import List NArith Lia Bool.
Import ListNotations.
Local Open Scope N_scope.

(** Each member, and how often it occurs. *)
Definition bag := list (N * N).

(** How often [x] occurs. *)
Fixpoint amount (b : bag) (x : N) : N :=
  match b with [] => 0 | (y, n) :: rest => if x =? y then n + amount rest x else amount rest x end.

(** How many members there are, counting each as often as it occurs. *)
Fixpoint bag_size (b : bag) : N := match b with [] => 0 | (_, n) :: rest => n + bag_size rest end.

(** Both bags together. It merges two sorted lists. *)
Fixpoint union (a : bag) : bag -> bag :=
  match a with
  | [] => fun b => b
  | (x, n) :: a' => fix union_with b :=
    match b with
    | [] => a
    | (y, m) :: b' =>
      match x ?= y with
      | Lt => (x, n) :: union a' b
      | Eq => (x, n + m) :: union a' b'
      | Gt => (y, m) :: union_with b'
      end
    end
  end.

(** No member occurs more often in [a] than in [b]. *)
Fixpoint is_part (a b : bag) {struct b} : bool :=
  match a, b with
  | [], _ => true
  | _, [] => false
  | (x, n) :: a', (y, m) :: b' => if x =? y then (if n <=? m then is_part a' b' else false) else is_part a b'
  end.

(** Some member occurs more often in [a] than in [b]. *)
Definition exceeds (a b : bag) : bool := existsb (fun '(x, n) => amount b x <? n) a.

Lemma amount_union z a : forall b, amount (union a b) z = amount a z + amount b z.
Proof.
  induction a as [| [x n] a IHa]; [reflexivity |]. induction b as [| [y m] b IHb]; [simpl; lia |].
  simpl in *. destruct (N.compare_spec x y) as [-> | |]; simpl; rewrite ?IHa, ?IHb; simpl;
    repeat destruct (z =? _); lia.
Qed.

Lemma is_part_sound b : forall a, is_part a b = true -> forall z, amount a z <= amount b z.
Proof.
  induction b as [| [y m] b IH]; intros [| [x n] a]; simpl; try discriminate; try lia.
  destruct (N.eqb_spec x y) as [-> |]; [destruct (N.leb_spec n m); [| discriminate] |];
    intros part z; specialize (IH _ part z); simpl in IH; repeat destruct (z =? _); lia.
Qed.

Lemma member_amount b x n : In (x, n) b -> n <= amount b x.
Proof.
  induction b as [| [y m] b IH]; simpl; [easy |].
  intros [[= -> ->] | ?%IH]; [rewrite N.eqb_refl | destruct (x =? y)]; lia.
Qed.

Lemma positive_amount b x : 0 < amount b x -> exists n, In (x, n) b.
Proof.
  induction b as [| [y m] b IH]; simpl; [lia |].
  destruct (N.eqb_spec x y) as [-> |]; [eauto | intros [? ?]%IH; eauto].
Qed.

Lemma exceeds_sound a b : exceeds a b = true -> exists x, amount b x < amount a x.
Proof. intros ([x n] & ?%member_amount & ?%N.ltb_lt)%existsb_exists. exists x. lia. Qed.
