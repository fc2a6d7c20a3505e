(** * View shifts (definition 4.1), and the table by which the kernel decides them *)

From Coq Require Import List ZArith Lia Bool Permutation.
From Busywait Require Import Paper.Assertions.
Import ListNotations.
Local Open Scope N_scope.

Reserved Notation "a ⇛ b" (at level 70).

(** VS-ObCredIntro holds in both directions, so it is two rules here. The paper's has no frame [f]. *)
Inductive view_shift : assertion -> assertion -> Prop :=
| VS_ObCredIntro n f : obs n ∗ f ⇛ obs (n + 1) ∗ credit ∗ f
| VS_ObCredCancel n f : obs (n + 1) ∗ credit ∗ f ⇛ obs n ∗ f
| VS_SemImp a b : entails a b -> a ⇛ b
| VS_Trans a b c : a ⇛ b -> b ⇛ c -> a ⇛ c
where "a ⇛ b" := (view_shift a b).

(** The table: no shift reaches [afalse] or makes a chunk, and only dropping a chunk raises the balance. *)
Definition table_allows (a b : assertion) : Prop :=
  is_false a = false ->
  is_false b = false /\ (chunk_count b <= chunk_count a)%nat /\
  (chunk_count b = chunk_count a -> (balance b <= balance a)%Z).

(** ** The rules allow no more than the table *)

(** The bundle with just the resources of [a] satisfies [a], so it must satisfy [b] too. *)
Lemma entails_is_in_table a b : entails a b -> table_allows a b.
Proof.
  intros implies possible.
  assert (least : (chunks a, credit_count a) ⊨ a).
  { apply models_iff. repeat split; [assumption | reflexivity |]. exists []. now rewrite app_nil_r. }
  apply implies, models_iff in least as (? & ? & spare & bag). simpl in *. split; [assumption |].
  unfold chunk_count, balance. rewrite (Permutation_length bag), (total_permutation _ _ bag).
  destruct (count_app (chunks b) spare) as [-> ->]. destruct spare; simpl; lia.
Qed.

Lemma shift_is_in_table a b : a ⇛ b -> table_allows a b.
Proof.
  induction 1 as [| | a b implies | a b c _ first _ second].
  1, 2: intro possible; count_parts; split; [assumption | lia].
  - now apply entails_is_in_table.
  - intros (([] & ?)%second & ?)%first. split; [reflexivity | lia].
Qed.

(** ** The rules allow all that the table does *)

Lemma shift_refl a : a ⇛ a.
Proof. now apply VS_SemImp. Qed.

(** Proves a shift that only reorders an assertion or forgets credits. *)
Ltac rearrange :=
  apply VS_SemImp, (entails_less _ _ []); cbn [is_false chunks credit_count orb app];
  rewrite ?orb_false_r, ?app_nil_r; intro; repeat split; try assumption; try reflexivity; try lia.

(** Any number of pairs can be made or cancelled on one chunk. *)
Lemma many_pairs n pairs f : obs n ∗ f ⇛ obs (n + pairs) ∗ credits pairs ∗ f /\
                             obs (n + pairs) ∗ credits pairs ∗ f ⇛ obs n ∗ f.
Proof.
  induction pairs as [| pairs [make cancel]] using N.peano_ind.
  - rewrite N.add_0_r. split; rearrange.
  - replace (n + N.succ pairs) with (n + pairs + 1) by lia. split.
    + apply (VS_Trans _ _ _ make), (VS_Trans _ (obs (n + pairs) ∗ (credits pairs ∗ f))); [rearrange |].
      apply (VS_Trans _ _ _ (VS_ObCredIntro _ _)). rearrange.
    + eapply VS_Trans; [| exact cancel].
      apply (VS_Trans _ (obs (n + pairs + 1) ∗ credit ∗ (credits pairs ∗ f))); [rearrange |].
      apply (VS_Trans _ _ _ (VS_ObCredCancel _ _)). rearrange.
Qed.

(** A chunk that stands beside a shift does not disturb it. *)
Lemma shift_beside_chunk m a b : a ⇛ b -> obs m ∗ a ⇛ obs m ∗ b.
Proof.
  induction 1 as [n f | n f | a b implies | a b c _ first _ second].
  - apply (VS_Trans _ (obs n ∗ (obs m ∗ f))); [rearrange; constructor |].
    apply (VS_Trans _ _ _ (VS_ObCredIntro _ _)). rearrange. constructor.
  - apply (VS_Trans _ (obs (n + 1) ∗ credit ∗ (obs m ∗ f))); [rearrange; constructor |].
    apply (VS_Trans _ _ _ (VS_ObCredCancel _ _)). rearrange. constructor.
  - apply VS_SemImp. intros r (r1 & r2 & union & left & right). exists r1, r2. auto.
  - exact (VS_Trans _ _ _ first second).
Qed.

(** The assertion with these chunks and credits. *)
Fixpoint holding (bag : list N) (k : N) : assertion :=
  match bag with [] => credits k | n :: bag => obs n ∗ holding bag k end.

Lemma holding_parts bag k :
  is_false (holding bag k) = false /\ chunks (holding bag k) = bag /\ credit_count (holding bag k) = k.
Proof. induction bag as [| n bag (? & ? & ?)]; simpl; repeat split; congruence. Qed.

(** One chunk can be given any size that does not raise the balance. *)
Lemma resize_chunk n k n' k' bag : k' + n <= k + n' -> holding (n :: bag) k ⇛ holding (n' :: bag) k'.
Proof.
  intro no_gain. simpl.
  destruct (holding_parts bag k) as (? & ? & ?), (holding_parts bag k') as (? & ? & ?).
  apply (VS_Trans _ _ _ (proj1 (many_pairs n n' _))). eapply VS_Trans; [| apply (many_pairs n' n)].
  rewrite (N.add_comm n n'). rearrange.
  replace (chunks (holding bag k)) with (chunks (holding bag k')); [reflexivity | congruence].
Qed.

(** First make so many pairs on the first chunk that the other chunks can be changed freely. *)
Lemma shift_holding bag : forall k bag' k',
  (length bag' <= length bag)%nat -> (length bag' = length bag -> k' + total bag <= k + total bag') ->
  holding bag k ⇛ holding bag' k'.
Proof.
  induction bag as [| n bag IH]; intros k bag' k' fewer no_gain.
  { destruct bag'; simpl in *; [rearrange | lia]. }
  set (pairs := k' + total bag).
  apply (VS_Trans _ (holding (n + pairs :: bag) (k + pairs))); [apply resize_chunk; lia |].
  destruct (le_lt_dec (length bag') (length bag)) as [drops | keeps].
  - apply (VS_Trans _ (holding bag (k + pairs))); [| apply IH; lia].
    apply VS_SemImp, (entails_less _ _ [n + pairs]). simpl. repeat split; [assumption | lia |].
    apply Permutation_cons_append.
  - destruct bag' as [| n' bag']; simpl in fewer, no_gain, keeps; [lia |].
    apply (VS_Trans _ (holding (n + pairs :: bag') (k + k' + total bag'))); [| apply resize_chunk; lia].
    apply shift_beside_chunk, IH; lia.
Qed.

Lemma table_is_derivable a b : table_allows a b -> a ⇛ b.
Proof.
  unfold table_allows, chunk_count, balance. intro allowed.
  destruct (is_false a) eqn:impossible; [apply VS_SemImp, (entails_less _ _ []); congruence |].
  destruct (allowed eq_refl) as (possible & fewer & no_gain).
  destruct (holding_parts (chunks a) (credit_count a)) as (? & chunks_a & ?).
  destruct (holding_parts (chunks b) (credit_count b)) as (? & chunks_b & ?).
  apply (VS_Trans _ (holding (chunks a) (credit_count a))); [rearrange; now rewrite chunks_a |].
  apply (VS_Trans _ (holding (chunks b) (credit_count b))); [| rearrange; now rewrite chunks_b].
  apply shift_holding; lia.
Qed.

(** ** The kernel's function *)

(** The table as a program, with the same cases as the kernel's [view_shift]. *)
Definition decide_shift (a b : assertion) : bool :=
  if is_false a then true
  else if is_false b then false
  else match Nat.compare (chunk_count a) (chunk_count b) with
       | Lt => false
       | Gt => true
       | Eq => (balance b <=? balance a)%Z
       end.

(** So the kernel accepts every view shift, and nothing else. *)
Theorem decide_shift_correct a b : decide_shift a b = true <-> a ⇛ b.
Proof.
  transitivity (table_allows a b); [| split; [apply table_is_derivable | apply shift_is_in_table]].
  unfold decide_shift, table_allows. destruct (is_false a); [now split |].
  destruct (is_false b); [split; [discriminate | now intros []] |].
  destruct (Nat.compare_spec (chunk_count a) (chunk_count b)); lia.
Qed.
