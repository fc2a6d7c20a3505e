(** * Soundness (theorem 4.3)

    The paper argues with annotated runs and their program order graph. This proof is shorter. It
    counts: unless some thread exits, a derivation pays one unit of balance for each thread that waits. *)

From Coq Require Import ZArith Lia Bool.
From Busywait Require Import Paper.Language Paper.Termination Paper.Assertions Paper.ViewShift Paper.Rules.
Local Open Scope Z_scope.

(** What a derivable triple says about the balances, if its precondition could be part of one
    thread's bundle. Without a chunk a thread can do nothing at all. *)
Definition is_paid_for (a : assertion) (c : command) (b : assertion) : Prop :=
  is_false a = false -> (chunk_count a <= 1)%nat ->
  if exits c then chunk_count a = 1%nat
  else if finishes c then
    is_false b = false /\ (chunk_count b <= chunk_count a)%nat /\
    (chunk_count b = chunk_count a -> balance b + Z.of_nat (waiters c) <= balance a)
  else chunk_count a = 1%nat /\ Z.of_nat (waiters c) <= balance a.

Lemma derivation_pays a c b : ⊢ {{ a }} c {{ b }} -> is_paid_for a c b.
Proof.
  unfold is_paid_for.
  induction 1 as [n | | a | nf nm a c _ child | a b d c1 c2 _ first _ second | a b f c _ inner
                  | a a' b' b c before _ inner after];
    cbn [exits finishes waiters]; intros possible one_chunk.
  - (* PR-Exit *) reflexivity.
  - (* PR-Loop *) now split.
  - (* PR-Skip *) split; [assumption | lia].
  - (* PR-Fork: the child pays for its own waiters, with its share. *)
    count_parts. specialize (child possible one_chunk). destruct (exits c), (finishes c); lia.
  - (* PR-Seq: the second command matters only if the first one finishes. *)
    specialize (first possible one_chunk). destruct (exits c1), (finishes c1); cbn [orb andb]; try lia.
    destruct first as (possible_b & ?). specialize (second possible_b ltac:(lia)).
    destruct (exits c2), (finishes c2); try lia. split; [tauto | lia].
  - (* PR-Frame: a frame beside a chunk has only credits. *)
    count_parts. destruct possible as [possible_a possible_f].
    specialize (inner possible_a ltac:(lia)). pose proof (balance_without_chunks f).
    destruct (exits c), (finishes c); try lia. count_parts. split; [tauto | lia].
  - (* PR-ViewShift: neither shift raises the balance of a chunk that is kept. *)
    destruct (shift_is_in_table _ _ before possible) as (possible_a' & ?).
    specialize (inner possible_a' ltac:(lia)). destruct (exits c), (finishes c); try lia.
    destruct (shift_is_in_table _ _ after (proj1 inner)) as (? & ?). split; [assumption | lia].
Qed.

(** A program that starts with no credit and ends with no obligation has no fair infinite run. *)
Theorem soundness n c : ⊢ {{ obs n }} c {{ obs 0 }} -> terminates c.
Proof.
  intros paid%derivation_pays. specialize (paid eq_refl (le_n _)). apply terminates_iff.
  destruct (exits c); [now left | right]. destruct (finishes c); count_parts; lia.
Qed.
