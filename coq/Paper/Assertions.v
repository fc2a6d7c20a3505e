(** * Assertions and what they mean (section 3 of the paper) *)

From Coq Require Import List ZArith Lia Bool Permutation.
Import ListNotations.
Local Open Scope N_scope.

(** Definition 3.1. [credits n] is short for [n] times [credit], joined by [∗]. *)
Inductive assertion :=
| atrue
| afalse
| star (a b : assertion)
| obs (n : N)
| credits (n : N).

Infix "∗" := star (at level 40, left associativity).
Notation credit := (credits 1).

(** Definition 3.2. A bag of obligation chunks, which is a list in any order, and a number of credits. *)
Definition bundle : Type := list N * N.

(** The bundle [r] is the union of [r1] and [r2]. *)
Definition is_union (r r1 r2 : bundle) : Prop :=
  Permutation (fst r) (fst r1 ++ fst r2) /\ snd r = snd r1 + snd r2.

(** Definition 3.3. What a thread holds has exactly one chunk. *)
Definition complete (r : bundle) : Prop := length (fst r) = 1%nat.

(** Definition 3.4. The bundle satisfies the assertion. It may have resources to spare. *)
Fixpoint models (r : bundle) (a : assertion) : Prop :=
  match a with
  | atrue => True
  | afalse => False
  | a1 ∗ a2 => exists r1 r2, is_union r r1 r2 /\ models r1 a1 /\ models r2 a2
  | obs n => In n (fst r)
  | credits n => n <= snd r
  end.

Infix "⊨" := models (at level 70).

(** Every bundle that satisfies [a] satisfies [b]. *)
Definition entails (a b : assertion) : Prop := forall r, r ⊨ a -> r ⊨ b.

(** ** The normal form

    The kernel keeps only three things of an assertion: whether it has [afalse] in it, its chunks,
    and its number of credits. [models_iff] shows that nothing else matters. *)

(** The assertion has [afalse] in it, so no bundle satisfies it. *)
Fixpoint is_false (a : assertion) : bool :=
  match a with afalse => true | a1 ∗ a2 => is_false a1 || is_false a2 | _ => false end.

(** The number in each of its [obs]. *)
Fixpoint chunks (a : assertion) : list N :=
  match a with obs n => [n] | a1 ∗ a2 => chunks a1 ++ chunks a2 | _ => [] end.

(** All the credits that it asks for. *)
Fixpoint credit_count (a : assertion) : N :=
  match a with credits n => n | a1 ∗ a2 => credit_count a1 + credit_count a2 | _ => 0 end.

Lemma models_iff a : forall r,
  r ⊨ a <-> is_false a = false /\ credit_count a <= snd r /\ exists spare, Permutation (fst r) (chunks a ++ spare).
Proof.
  induction a as [| | a1 IH1 a2 IH2 | n | n]; intro r; simpl.
  - split; [repeat split; [lia | now exists (fst r)] | trivial].
  - now split.
  - rewrite orb_false_iff. split.
    + intros (r1 & r2 & [bag ->] & (? & ? & spare1 & bag1)%IH1 & (? & ? & spare2 & bag2)%IH2).
      repeat split; [assumption .. | lia |]. exists (spare1 ++ spare2).
      rewrite bag, bag1, bag2, <- !app_assoc. apply Permutation_app_head, Permutation_app_swap_app.
    + intros ([] & enough & spare & bag).
      exists (chunks a1, credit_count a1), (chunks a2 ++ spare, snd r - credit_count a1).
      rewrite IH1, IH2. unfold is_union. simpl. rewrite app_assoc.
      repeat split; eauto; try lia. exists []. now rewrite app_nil_r.
  - split.
    + intros (before & after & ->)%in_split. repeat split; [lia |].
      exists (before ++ after). symmetry. apply Permutation_middle.
    + intros (_ & _ & spare & bag). rewrite bag. now left.
  - split; [eauto | tauto].
Qed.

(** An assertion entails one that asks for some of its chunks and no more credits. *)
Lemma entails_less a b spare :
  (is_false a = false ->
   is_false b = false /\ credit_count b <= credit_count a /\ Permutation (chunks a) (chunks b ++ spare)) ->
  entails a b.
Proof.
  intros less r ((? & ? & fewer)%less & ? & rest & bag)%models_iff. apply models_iff.
  repeat split; [assumption | lia |]. exists (spare ++ rest). now rewrite bag, fewer, app_assoc.
Qed.

(** ** Counting *)

(** The obligations of all chunks together. *)
Definition total (bag : list N) : N := fold_right N.add 0 bag.

(** How many [obs] the assertion has. *)
Definition chunk_count (a : assertion) : nat := length (chunks a).

(** Credits minus obligations. *)
Definition balance (a : assertion) : Z := (Z.of_N (credit_count a) - Z.of_N (total (chunks a)))%Z.

Lemma count_app (bag1 bag2 : list N) :
  length (bag1 ++ bag2) = (length bag1 + length bag2)%nat /\ total (bag1 ++ bag2) = total bag1 + total bag2.
Proof. induction bag1; simpl; lia. Qed.

Lemma total_permutation bag1 bag2 : Permutation bag1 bag2 -> total bag1 = total bag2.
Proof. induction 1; simpl; lia. Qed.

Lemma chunk_count_star a b : chunk_count (a ∗ b) = (chunk_count a + chunk_count b)%nat.
Proof. apply count_app. Qed.

Lemma balance_star a b : balance (a ∗ b) = (balance a + balance b)%Z.
Proof. unfold balance. simpl. destruct (count_app (chunks a) (chunks b)). lia. Qed.

Lemma balance_obs n : balance (obs n) = (- Z.of_N n)%Z.
Proof. unfold balance. cbn -[Z.sub]. lia. Qed.

Lemma balance_credits n : balance (credits n) = Z.of_N n.
Proof. unfold balance. simpl. lia. Qed.

Lemma balance_without_chunks a : chunk_count a = 0%nat -> (0 <= balance a)%Z.
Proof. unfold chunk_count, balance. destruct (chunks a); simpl; lia. Qed.

(** Rewrites the counts of a compound assertion to those of its parts. *)
Ltac count_parts :=
  rewrite ?chunk_count_star, ?balance_star, ?balance_obs, ?balance_credits in *;
  change (chunk_count (obs _)) with 1%nat in *; change (chunk_count (credits _)) with 0%nat in *;
  cbn [is_false orb] in *; rewrite ?orb_false_r, ?orb_false_iff in *.
