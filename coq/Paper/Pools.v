(** * What one step does to each thread of a pool *)

From Coq Require Import List Arith Lia Permutation.
From Busywait Require Import Paper.Language.
Import ListNotations.

(** Who is in a pool, seen from one of its threads. *)
Lemma in_pool (x y : nat * continuation) before after :
  In x (before ++ y :: after) <-> y = x \/ In x (before ++ after).
Proof. rewrite !in_app_iff. simpl. tauto. Qed.

Lemma in_extend x P forked : In x P -> In x (extend P forked).
Proof. destruct forked; simpl; auto using in_or_app. Qed.

Lemma in_ids id k P : In (id, k) P -> In id (ids P).
Proof. apply (in_map fst). Qed.

Lemma empty_pool_has_no_step id P : ~ pool_step [] id P.
Proof. intro step. inversion step; eapply app_cons_not_nil; eauto. Qed.

(** No two threads of a pool ever have the same ID. *)
Lemma step_keeps_ids_distinct P id P' : pool_step P id P' -> NoDup (ids P) -> NoDup (ids P').
Proof.
  destruct 1 as [before id k after k' forked _ | |]; intro distinct.
  - set (Q := before ++ (id, k') :: after).
    assert (same : NoDup (ids Q)) by (unfold Q, ids in *; now rewrite map_app in * ).
    destruct forked; [simpl | exact same].
    unfold ids at 1. rewrite map_app. apply (Permutation_NoDup (Permutation_cons_append _ _)).
    constructor; [simpl; intro used | exact same].
    pose proof (proj1 (list_max_le (ids Q) _) (le_n _)) as below.
    rewrite Forall_forall in below. apply below in used. lia.
  - constructor.
  - unfold ids in *. rewrite map_app in *. eapply NoDup_remove_1, distinct.
Qed.

(** A thread that is not scheduled stays as it is, unless the program exits. *)
Lemma other_thread_stays P id P' other k :
  pool_step P id P' -> P' <> [] -> other <> id -> In (other, k) P -> In (other, k) P'.
Proof.
  destruct 1; intros goes_on differs present; apply in_pool in present as [same | present];
    try congruence.
  apply in_extend, in_pool. auto.
Qed.

(** The scheduled thread ends or takes a [thread_step], unless the program exits. *)
Lemma scheduled_thread_steps P id P' k :
  pool_step P id P' -> P' <> [] -> NoDup (ids P) -> In (id, k) P ->
  k = done \/ exists k' forked, thread_step k k' forked /\ In (id, k') P' /\
                                forall child, forked = Some child -> exists new, In (new, child) P'.
Proof.
  assert (unique : forall before after k0, NoDup (ids (before ++ (id, k0) :: after)) ->
                     In (id, k) (before ++ (id, k0) :: after) -> k = k0).
  { intros before after k0 distinct [same | twice%in_ids]%in_pool; [congruence | exfalso].
    unfold ids in *. rewrite map_app in *. exact (NoDup_remove_2 _ _ _ distinct twice). }
  destruct 1 as [before id k0 after k' forked step | |]; intros goes_on distinct present.
  - rewrite (unique _ _ _ distinct present). right. exists k', forked.
    split; [exact step | split; [apply in_extend, in_elt |]].
    intros child ->. eexists. apply in_elt.
  - congruence.
  - left. eauto.
Qed.

(** The sum of a number over all threads of a pool. *)
Fixpoint sum_over (f : continuation -> nat) (P : pool) : nat :=
  match P with [] => 0 | (_, k) :: rest => f k + sum_over f rest end.

Lemma sum_over_app f P Q : sum_over f (P ++ Q) = sum_over f P + sum_over f Q.
Proof. induction P as [| []]; simpl; lia. Qed.

Lemma sum_over_extend f P forked :
  sum_over f (extend P forked) = sum_over f P + match forked with Some k => f k | None => 0 end.
Proof. destruct forked; simpl; rewrite ?sum_over_app; simpl; lia. Qed.

(** A fair infinite run can be given one more step at its start. *)
Lemma run_after_step P id P' : pool_step P id P' -> has_fair_infinite_run P' -> has_fair_infinite_run P.
Proof.
  intros step (pools & schedule & <- & steps & is_fair).
  exists (fun i => match i with 0 => P | S i => pools i end).
  exists (fun i => match i with 0 => id | S i => schedule i end).
  split; [reflexivity | split; [intros [| i]; auto |]].
  intros [| i] other present.
  - destruct (Nat.eq_dec other id) as [-> | differs]; [now exists 0 |].
    apply in_map_iff in present as ([? k] & <- & present).
    assert (goes_on : pools 0 <> []).
    { intro empty. specialize (steps 0). rewrite empty in steps. now apply empty_pool_has_no_step in steps. }
    apply (other_thread_stays _ _ _ _ _ step goes_on differs), in_ids, is_fair in present as (j & _ & turn).
    exists (S j). split; [lia | exact turn].
  - destruct (is_fair i other present) as (j & later & turn). exists (S j). split; [lia | exact turn].
Qed.
