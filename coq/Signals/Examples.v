(** * The theorems are not empty

    "No fair infinite run" would mean nothing if the semantics had no runs. These two programs have one. *)

From Coq Require Import List ZArith Lia.
From Busywait Require Import Signals.System Signals.Program.
Import ListNotations.

(** If the first step of every thread changes nothing, the threads can take turns for ever. *)
Lemma idle_threads_never_progress X : first_threads X <> [] ->
  Forall (fun t => outcomes X t (first_memory X) = [Moves (Some t) None (first_memory X) false]) (first_threads X) ->
  ~ always_progresses X.
Proof.
  intros some idle progresses. set (P := map Some (first_threads X)).
  set (turn i := {| who := i mod length P; branch := 0 |}).
  assert (not_zero : length P <> 0) by (unfold P; now destruct (first_threads X)).
  assert (unchanged : forall Q id, @replace_thread (Thread X) Q id (thread_at Q id) = Q).
  { induction Q as [| t Q IH]; intros [| id]; simpl; f_equal; apply IH. }
  assert (outcome : forall i, outcome_of (first_state X) (turn i) =
                              Some (Moves (thread_at P (who (turn i))) None (first_memory X) false)).
  { intro i. pose proof (nth_In P None (Nat.mod_upper_bound i _ not_zero)) as (t & found & member)%in_map_iff.
    unfold outcome_of, thread_at. simpl. fold P. rewrite <- found. rewrite Forall_forall in idle. now rewrite idle. }
  unshelve epose (run := Build_fair_infinite_run X (fun _ => first_state X) turn eq_refl _ _).
  - intro i. unfold steps_to. rewrite outcome. simpl. now rewrite unchanged.
  - intros i id present. exists (length P * i + id). split; [nia |].
    symmetry. apply (Nat.mod_unique _ _ i); [| reflexivity].
    apply Nat.nle_gt. intro beyond. now apply present, nth_overflow.
  - destruct (progresses run 0) as (j & _ & ? & ? & ? & progress). cbn [run states turns] in progress.
    now rewrite outcome in progress.
Qed.

Lemma terminates_implies_progresses X : terminates X -> always_progresses X.
Proof. now intros ends run. Qed.

(** The program [loop skip]. *)
Definition loop_skip : program := {|
  node_at _ := Some (visible 0 (Goto 0));
  start_threads := [Build_thread 0 []];
  start_memory := []
|}.

Example loop_skip_runs_for_ever : ~ terminates (semantics loop_skip).
Proof.
  intros ?%terminates_implies_progresses.
  now apply (idle_threads_never_progress (semantics loop_skip)); repeat constructor.
Qed.

(** One thread runs [await a; b := true], and the other [await b; a := true]. *)
Definition deadlock : program :=
  let a := Build_variable 0 1 0 1 in
  let b := Build_variable 1 1 0 1 in {|
  node_at position := option_map (visible 0) (nth_error
    [Branch a 1 0; Write b 0%Z 1%Z 2; Done; Branch b 4 3; Write a 0%Z 1%Z 5; Done] (N.to_nat position));
  start_threads := [Build_thread 0 []; Build_thread 3 []];
  start_memory := [0; 0]%Z
|}.

Example deadlock_makes_no_progress : ~ always_progresses (semantics deadlock).
Proof. now apply idle_threads_never_progress; repeat constructor. Qed.
