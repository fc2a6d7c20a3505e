(** * A valid certificate rules out a fair infinite run without progress

    The proof has three parts.
    - Any run can be annotated with private states, so that each thread is always at one of its views.
    - There are finitely many tokens, so from some time on no thread is forked and none ends.
    - If there is no more progress either, [Levels.v] gives a contradiction. *)

From Coq Require Import List Arith NArith Lia Bool.
From Busywait Require Import Signals.System Signals.Temporal Signals.Levels Signals.Sums Signals.Certificate.
Local Open Scope N_scope.

Section Soundness.
Context {X : system} (C : certificate X) (progress_counts : bool).
Hypothesis valid : is_valid C progress_counts.

(** ** The invariant *)

(** What holds of the annotated pool in every state of a run. *)
Record invariant (P : pool (Private C)) (site : Site C) : Prop := {
  at_views : forall id p, thread_at P id = Some p -> is_view p site;
  counts_are_owed : forall s, sum (fun p => owes p s) P = count site s;
  no_new_tokens : forall k, sum (fun p => tokens p k) P <= all_tokens C k
}.

Lemma invariant_at_start : invariant (first_pool C) (first_site C).
Proof.
  split; [| apply valid | reflexivity]. intros id p found. apply valid.
  assert (member : In (Some p) (first_pool C)) by (rewrite <- found; apply nth_In, thread_is_within; congruence).
  apply in_map_iff in member as (? & [= ->] & member). exact member.
Qed.

Lemma threads_coexist {P site id other p q} : invariant P site ->
  id <> other -> thread_at P id = Some p -> thread_at P other = Some q -> can_coexist C p q site.
Proof.
  intros [_ counts limited] differ first second. split.
  - intro s. rewrite <- counts. exact (sum_of_two (fun p => owes p s) differ first second).
  - intro k. rewrite <- limited. exact (sum_of_two (fun p => tokens p k) differ first second).
Qed.

Lemma move_keeps_invariant {P site id p next child site' progress} :
  invariant P site -> thread_at P id = Some p -> is_valid_move C progress_counts p site next child site' progress ->
  invariant (next_pool P id next child) site'.
Proof.
  intros holds found [next_listed child_listed obligations shared _ others]. split.
  - intros other q present. apply thread_at_next in present as [moved | [forked | [differ present]]]; [.. | congruence].
    + now apply next_listed.
    + now apply child_listed.
    + apply others; [eapply holds, present | exact (threads_coexist holds differ found present)].
  - intro s. pose proof (sum_next (fun p => owes p s) next child found).
    pose proof (counts_are_owed _ _ holds s). specialize (obligations s). simpl in *. lia.
  - intro k. pose proof (sum_next (fun p => tokens p k) next child found).
    pose proof (no_new_tokens _ _ holds k). specialize (shared k). simpl in *. lia.
Qed.

(** ** The annotated run *)

Variable run : fair_infinite_run X.
Let mover i := who (turns run i).

(** The certificate says which private states and which site each step leads to. *)
Fixpoint annotated (i : nat) : pool (Private C) * Site C :=
  match i with
  | O => (first_pool C, first_site C)
  | S i =>
    let (P, site) := annotated i in
    match thread_at P (mover i) with
    | Some p => let '(next, child, site') := successor p site (branch (turns run i)) in
                (next_pool P (mover i) next child, site')
    | None => (P, site)
    end
  end.

(** The annotated pool at time [i]. *)
Definition pool_at i := fst (annotated i).

(** The site at time [i]. *)
Definition site_at i := snd (annotated i).

(** Without the annotations, it is the real run. *)
Definition matches_run i : Prop :=
  states run i = (map (option_map thread_of) (pool_at i), memory_of (site_at i)).

(** Step [i] is a valid move of the thread [p]. *)
Definition is_step i p next child progress : Prop :=
  thread_at (pool_at i) (mover i) = Some p /\
  pool_at (S i) = next_pool (pool_at i) (mover i) next child /\
  is_valid_move C progress_counts p (site_at i) next child (site_at (S i)) progress /\
  (progress = true -> is_progress (states run i) (turns run i)).

Lemma annotation_follows i : invariant (pool_at i) (site_at i) -> matches_run i ->
  matches_run (S i) /\ exists p next child progress, is_step i p next child progress.
Proof.
  unfold matches_run, is_step, is_progress, pool_at, site_at. cbn [annotated]. intros holds same.
  pose proof (goes_on X run i) as step. unfold steps_to, outcome_of in *. rewrite same in *. clear same.
  destruct (annotated i) as [P site]. cbn [fst snd] in *. fold (mover i) in *. rewrite thread_at_map in *.
  destruct (thread_at P (mover i)) as [p |] eqn:found; [cbn [option_map] in * | contradiction].
  destruct (nth_error _ _) as [result |] eqn:chosen; [| contradiction].
  apply (steps_are_valid C progress_counts) in chosen; [| eapply valid, holds, found].
  destruct result as [next_thread child_thread memory progress | |]; simpl in chosen; [| | contradiction].
  - destruct (successor _ _ _) as [[next child] site'], chosen as (<- & <- & <- & move).
    split; [now rewrite step, next_pool_map |]. exists p, next, child, progress.
    do 3 (split; [easy |]). intros ->. eauto.
  - (* The run goes on, so the program has not stopped. *)
    pose proof (goes_on X run (S i)) as later. unfold steps_to, outcome_of in later.
    now rewrite step, nobody_in_nil in later.
Qed.

Lemma annotation_holds i : invariant (pool_at i) (site_at i) /\ matches_run i.
Proof.
  induction i as [| i [holds same]].
  - split; [exact invariant_at_start |]. unfold matches_run, first_state. rewrite (starts X run). cbn.
    unfold first_state, first_pool. destruct valid as [<- <- _ _ _]. now rewrite !map_map.
  - destruct (annotation_follows i holds same) as (same' & p & next & child & progress & found & -> & move & _).
    split; [exact (move_keeps_invariant holds found move) | exact same'].
Qed.

Lemma every_step i : exists p next child progress, is_step i p next child progress.
Proof. apply annotation_follows; apply annotation_holds. Qed.

Lemma view_is_valid {i id p} : thread_at (pool_at i) id = Some p -> is_valid_view C progress_counts p (site_at i).
Proof. intro found. eapply valid, annotation_holds, found. Qed.

Lemma gets_a_turn i id : thread_at (pool_at i) id <> None -> exists j, (i <= j)%nat /\ mover j = id.
Proof.
  intro present. apply is_fair. rewrite (proj2 (annotation_holds i)). cbn [fst].
  rewrite thread_at_map. now destruct (thread_at _ _).
Qed.

(** ** Forks and ends stop *)

(** A thread with [n] tokens leads to at most [n - 1] forks and [n] ends. *)
Definition events_left (p : Private C) : N := 2 * token_count p - 1.

Lemma step_uses_events {i p next child progress} : is_step i p next child progress ->
  sum events_left (pool_at (S i)) < sum events_left (pool_at i) \/
  sum events_left (pool_at (S i)) = sum events_left (pool_at i) /\ next <> None /\ child = None.
Proof.
  intros (found & -> & [next_listed child_listed _ _ shared _] & _).
  pose proof (sum_next events_left next child found) as change.
  pose proof (holds_a_token _ _ _ _ (view_is_valid found)).
  assert (next_holds : forall q, next = Some q -> 0 < token_count q).
  { intros q []%next_listed. eapply valid; eauto. }
  assert (child_holds : forall q, child = Some q -> 0 < token_count q).
  { intros q ?%child_listed. eapply valid; eauto. }
  set (before := sum _ (pool_at i)) in *. set (after := sum _ (next_pool _ _ _ _)) in *. unfold events_left in change.
  destruct next as [q |], child as [c |]; cbn [of_thread] in *;
    try specialize (next_holds _ eq_refl); try specialize (child_holds _ eq_refl); [left; lia | | left; lia ..].
  destruct (N.eq_dec after before); [now right | left; lia].
Qed.

Lemma threads_stay_the_same : eventually (fun i => exists p p' progress, is_step i p (Some p') None progress).
Proof.
  destruct (settles (fun i => sum events_left (pool_at i))) as [n settled].
  - apply always_eventually. intro i. destruct (every_step i) as (? & ? & ? & ? & step%step_uses_events). lia.
  - apply (eventually_implies (eventually_twice settled)). intros i [].
    destruct (every_step i) as (p & next & child & progress & step).
    destruct (step_uses_events step) as [| (_ & ? & ->)]; [lia |]. destruct next; [eauto | congruence].
Qed.

(** ** The contradiction *)

Section Quiet.
(** From [start] on, nobody forks, nobody ends, and no progress counts. *)
Variable start : nat.
Hypothesis quiet : forall i, (start <= i)%nat ->
  exists p p' progress, is_step i p (Some p') None progress /\ progress_counts && progress = false.

Lemma same_ids i id : (start <= i)%nat -> thread_at (pool_at i) id <> None <-> thread_at (pool_at start) id <> None.
Proof.
  induction 1 as [| i later IH]; [reflexivity |]. rewrite <- IH.
  destruct (quiet i later) as (p & p' & ? & (found & -> & _) & _).
  simpl. rewrite thread_at_replace by congruence.
  destruct (Nat.eqb_spec (mover i) id); [split; congruence | reflexivity].
Qed.

(** The rank of the thread [id] at time [i]. *)
Definition rank_at id i : rank :=
  match thread_at (pool_at i) id with Some p => rank_of p (site_at i) | None => nil end.

Lemma rank_descends id i : (start <= i)%nat -> thread_at (pool_at i) id <> None ->
  (length (rank_at id i) < depth C)%nat /\
  descends (Nat.eqb (mover i) id) (has_unset_below C (site_at i)) (rank_at id i) (rank_at id (S i)).
Proof.
  intros (p & p' & progress & (found & after & move & _) & no_progress)%quiet present.
  unfold rank_at. rewrite after. cbn [next_pool]. rewrite thread_at_replace by congruence.
  destruct (thread_at (pool_at i) id) as [q |] eqn:is_q; [| congruence]. split; [apply (view_is_valid is_q) |].
  pose proof (proj1 (annotation_holds i)) as holds. destruct (Nat.eqb_spec (mover i) id) as [<- | differ].
  - replace q with p by congruence. now apply (next_is_listed _ _ _ _ _ _ _ _ move).
  - apply (others_follow _ _ _ _ _ _ _ _ move); [eapply holds, is_q | | exact no_progress].
    exact (threads_coexist holds differ found is_q).
Qed.

(** That thread owes the signal [s] then. *)
Definition owes_at id i s : Prop := exists p, thread_at (pool_at i) id = Some p /\ 0 < owes p s.

Lemma thread_waits id : thread_at (pool_at start) id <> None -> exists bound,
  eventually (fun i => forall s, owes_at id i s -> bound <= level (site_at i) s) /\
  often (fun i => has_unset_below C (site_at i) bound).
Proof.
  intro present.
  destruct (waits_below_a_bound (fun i => Nat.eqb (mover i) id) (fun i => has_unset_below C (site_at i)))
    with (depth := depth C) (r := rank_at id) as (bound & kept & waits).
  - intro i. destruct (gets_a_turn (start + i) id) as (j & later & turn); [apply same_ids; [lia | exact present] |].
    exists j. split; [lia | now apply Nat.eqb_eq].
  - exists start. intros i later. now apply rank_descends, same_ids.
  - exists bound. split; [| exact waits]. apply (eventually_implies kept). intros i in_rank s (p & found & owed).
    unfold rank_at in in_rank. rewrite found in in_rank. now apply (view_is_valid found).
Qed.

Lemma quiet_is_impossible : False.
Proof.
  set (P := pool_at start).
  set (threads := filter (fun id => if thread_at P id then true else false) (seq 0 (length P))).
  assert (listed : forall id, In id threads <-> thread_at P id <> None).
  { intro id. unfold threads. rewrite filter_In, in_seq. pose proof (thread_is_within P id) as within.
    destruct (thread_at P id); [| easy]. split; [easy | intros ?%within; split; [lia | reflexivity]]. }
  apply (no_thread_waits_for_ever threads owes_at (fun i => level (site_at i))
           (fun i s => (start <= i)%nat /\ 0 < count (site_at i) s)) with (t := mover start).
  - (* Somebody owes each unset signal. *)
    intros i s [later unset]. rewrite <- (counts_are_owed _ _ (proj1 (annotation_holds i))) in unset.
    apply positive_sum in unset as (id & p & found & owed). exists id. split; [| now exists p].
    apply listed, (same_ids i id later). congruence.
  - (* Each thread waits below all that it owes. *)
    intros id (bound & owes_above & waits)%listed%thread_waits. exists bound. split; [exact owes_above |].
    intro i. destruct (waits (start + i)%nat) as (j & later & s & unset & low). exists j. split; [lia |].
    exists s. repeat split; [lia | assumption ..].
  - (* There is a thread, because the run goes on. *)
    apply listed. destruct (every_step start) as (? & ? & ? & ? & found & _). unfold P. congruence.
Qed.
End Quiet.

Lemma progress_goes_on : often (fun i => progress_counts = true /\ is_progress (states run i) (turns run i)).
Proof.
  edestruct often_or_eventually_not as [again | stops]; [exact again | exfalso].
  destruct (eventually_both stops threads_stay_the_same) as [start late]. apply (quiet_is_impossible start).
  intros i (no_progress & p & p' & progress & step)%late. exists p, p', progress. split; [exact step |].
  apply not_true_is_false. intros [counts real]%andb_prop. apply no_progress. split; [exact counts | now apply step].
Qed.
End Soundness.

(** Soundness for programs without [progress]. *)
Theorem valid_terminates {X} (C : certificate X) : is_valid C false -> terminates X.
Proof. intros valid run. now destruct (progress_goes_on C false valid run O) as (_ & _ & ? & _). Qed.

(** Soundness for programs with [progress]. *)
Theorem valid_progresses {X} (C : certificate X) : is_valid C true -> always_progresses X.
Proof. intros valid run i. destruct (progress_goes_on C true valid run i) as (j & later & _ & progress). eauto. Qed.
