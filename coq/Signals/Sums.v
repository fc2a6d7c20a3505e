(** * What a step does to a pool, and to sums over its threads *)

From Coq Require Import List Arith NArith Lia.
From Busywait Require Import Signals.System.
Import ListNotations.
Local Open Scope N_scope.

Section Sums.
Context {A : Type}.
Implicit Types (P : pool A) (f : A -> N).

(** [f] of a thread, or 0 if there is none. *)
Definition of_thread f (thread : option A) : N := match thread with Some a => f a | None => 0 end.

(** The sum of [f] over the threads of a pool. *)
Fixpoint sum f P : N := match P with [] => 0 | thread :: rest => of_thread f thread + sum f rest end.

Lemma nobody_in_nil id : @thread_at A [] id = None.
Proof. now destruct id. Qed.

Lemma thread_is_within P id : thread_at P id <> None -> (id < length P)%nat.
Proof. intro present. apply Nat.nle_gt. intro beyond. now apply present, nth_overflow. Qed.

Lemma thread_at_replace P next : forall id other, thread_at P id <> None ->
  thread_at (replace_thread P id next) other = if Nat.eqb id other then next else thread_at P other.
Proof.
  induction P as [| first P IH]; intros id other present; [now rewrite nobody_in_nil in present |].
  destruct id, other; try reflexivity. exact (IH _ _ present).
Qed.

Lemma thread_at_add P child : forall id a,
  thread_at (add_thread P child) id = Some a -> child = a \/ thread_at P id = Some a.
Proof.
  assert (alone : forall id a, thread_at [Some child] id = Some a -> child = a) by (intros [| [|]] a; cbn; congruence).
  induction P as [| first P IH]; intros id a; cbn [add_thread]; [eauto |].
  destruct (is_empty _); [eauto |]. destruct id; [now right | apply IH].
Qed.

(** After a step each thread is the one that moved, its child, or another one that has not changed. *)
Lemma thread_at_next P id next child other a : thread_at P id <> None ->
  thread_at (next_pool P id next child) other = Some a ->
  next = Some a \/ child = Some a \/ id <> other /\ thread_at P other = Some a.
Proof.
  intros present found.
  assert (child = Some a \/ thread_at (replace_thread P id next) other = Some a) as [| old]; [| tauto |].
  { destruct child; [apply thread_at_add in found as [-> |] |]; auto. }
  rewrite thread_at_replace in old by assumption. destruct (Nat.eqb_spec id other); auto.
Qed.

Lemma sum_replace f P next a : forall id, thread_at P id = Some a ->
  sum f (replace_thread P id next) + f a = sum f P + of_thread f next.
Proof.
  induction P as [| first P IH]; intros id found; [now rewrite nobody_in_nil in found |].
  destruct id; [cbn in found; subst first | apply IH in found]; simpl; lia.
Qed.

Lemma sum_add f P child : sum f (add_thread P child) = sum f P + f child.
Proof.
  assert (nothing : forall P, is_empty P = true -> sum f P = 0) by (intro Q; now induction Q as [| []]).
  induction P as [| first P IH]; cbn [add_thread]; [simpl; lia |].
  destruct (is_empty _) eqn:empty; [rewrite (nothing _ empty) |]; simpl; lia.
Qed.

Lemma sum_next f {P id a} next child : thread_at P id = Some a ->
  sum f (next_pool P id next child) + f a = sum f P + of_thread f next + of_thread f child.
Proof. intros replaced%(sum_replace f _ next). destruct child; simpl; rewrite ?sum_add; lia. Qed.

(** Two threads of a pool have at most the whole sum between them. *)
Lemma sum_of_two f {P id other a b} :
  id <> other -> thread_at P id = Some a -> thread_at P other = Some b -> f a + f b <= sum f P.
Proof.
  intros differ first second. pose proof (sum_replace f P None a id first) as without_a.
  assert (still : thread_at (replace_thread P id None) other = Some b).
  { rewrite thread_at_replace by congruence. now destruct (Nat.eqb_spec id other). }
  apply (sum_replace f _ None) in still. simpl in *. lia.
Qed.

Lemma positive_sum f P : 0 < sum f P -> exists id a, thread_at P id = Some a /\ 0 < f a.
Proof.
  induction P as [| first P IH]; simpl; [lia |]. intro positive.
  destruct (N.eq_dec (of_thread f first) 0) as [none | some].
  - destruct IH as (id & found); [lia | now exists (S id)].
  - destruct first as [a |]; [| easy]. exists O, a. simpl in some. split; [reflexivity | lia].
Qed.

(** Forgetting a part of each thread commutes with everything that a step does to the pool. *)
Context {B : Type} (part : A -> B).

Lemma thread_at_map P id : thread_at (map (option_map part) P) id = option_map part (thread_at P id).
Proof. exact (map_nth (option_map part) P None id). Qed.

Lemma next_pool_map P id next child :
  next_pool (map (option_map part) P) id (option_map part next) (option_map part child) =
  map (option_map part) (next_pool P id next child).
Proof.
  assert (replaced : replace_thread (map (option_map part) P) id (option_map part next) =
                     map (option_map part) (replace_thread P id next)).
  { revert id. induction P; intros [| id]; simpl; congruence. }
  assert (empty : forall Q, is_empty (map (option_map part) Q) = is_empty Q) by (intro Q; now induction Q as [| []]).
  destruct child as [child |]; simpl; rewrite replaced; [clear replaced | reflexivity].
  induction (replace_thread P id next) as [| first Q IH]; [reflexivity |].
  cbn [add_thread map]. rewrite IH, <- (empty (first :: Q)). cbn [map]. now destruct (is_empty _).
Qed.
End Sums.
