(** * Which programs terminate

    A program terminates exactly when some thread can reach an [Exit], or no thread can reach a
    [LoopSkip]. This file proves that from the semantics alone. Soundness and completeness then
    only have to show that the proof rules compute the same answer. *)

From Coq Require Import List Arith Lia Bool.
From Busywait Require Import Paper.Language Paper.Pools.
Import ListNotations.

(** The thread that runs the command comes to the end of it. *)
Fixpoint finishes (c : command) : bool :=
  match c with
  | Exit | LoopSkip => false
  | Fork _ | Skip => true
  | c1 ;; c2 => finishes c1 && finishes c2
  end.

(** That thread, or a thread that descends from it, can reach an [Exit] in the command. *)
Fixpoint exits (c : command) : bool :=
  match c with
  | Exit => true
  | LoopSkip | Skip => false
  | Fork body => exits body
  | c1 ;; c2 => exits c1 || finishes c1 && exits c2
  end.

(** How many of those threads can reach a [LoopSkip]. *)
Fixpoint waiters (c : command) : nat :=
  match c with
  | LoopSkip => 1
  | Exit | Skip => 0
  | Fork body => waiters body
  | c1 ;; c2 => waiters c1 + if finishes c1 then waiters c2 else 0
  end.

(** A bound on the steps that the command takes, not counting the rounds of loops. *)
Fixpoint size (c : command) : nat :=
  match c with
  | Exit | LoopSkip => 1
  | Skip => 0
  | Fork body => 2 + size body
  | c1 ;; c2 => 1 + size c1 + size c2
  end.

(** A continuation, read as one long command. *)
Definition as_command (k : continuation) : command := fold_right Seq Skip k.

(** The thread, or a descendant, can reach an [Exit]. *)
Definition will_exit (k : continuation) : bool := exits (as_command k).

(** How many of them can reach a [LoopSkip]. *)
Definition will_wait (k : continuation) : nat := waiters (as_command k).

(** A bound on their steps, not counting the rounds of loops. The thread's end is one step. *)
Fixpoint steps_left (k : continuation) : nat :=
  match k with [] => 1 | c :: k => size c + steps_left k end.

Lemma push_is_cons c k :
  will_exit (push c k) = exits c || finishes c && will_exit k /\
  will_wait (push c k) = waiters c + (if finishes c then will_wait k else 0) /\
  steps_left (push c k) = size c + steps_left k.
Proof. now destruct c. Qed.

(** The thread has reached a [LoopSkip], and stays there. *)
Definition is_looping (k : continuation) : Prop := exists rest, k = LoopSkip :: rest.

(** A step changes neither who will exit nor who will wait. Unless it is a loop's, it uses up a step. *)
Lemma thread_step_keeps_future k k' forked : thread_step k k' forked ->
  let of_child {A} (f : continuation -> A) none := match forked with Some c => f c | None => none end in
  will_exit k = will_exit k' || of_child will_exit false /\
  will_wait k = will_wait k' + of_child will_wait 0 /\
  (is_looping k \/ steps_left k' + of_child steps_left 0 < steps_left k).
Proof.
  destruct 1 as [k | c k | c1 c2 k]; cbv beta iota zeta.
  - repeat split. left. now exists k.
  - destruct (push_is_cons c done) as (-> & -> & ->). unfold will_exit, will_wait. simpl.
    rewrite andb_false_r, orb_false_r, orb_comm. destruct (finishes c); repeat split; lia.
  - destruct (push_is_cons c1 (push c2 k)) as (-> & -> & ->), (push_is_cons c2 k) as (-> & -> & ->).
    unfold will_exit, will_wait. simpl. rewrite orb_false_r.
    destruct (exits c1), (finishes c1); simpl; repeat split; lia.
Qed.

(** ** A fair infinite run has no [Exit] ahead, and has a [LoopSkip] ahead *)

Section FairRun.
Variables (pools : nat -> pool) (schedule : nat -> nat).
Hypothesis steps : reduction_sequence pools schedule.
Hypothesis is_fair : fair pools schedule.
Hypothesis distinct_at_start : NoDup (ids (pools 0)).

Lemma never_empty i : pools i <> [].
Proof. intro empty. pose proof (steps i) as step. rewrite empty in step. now apply empty_pool_has_no_step in step. Qed.

Lemma always_distinct i : NoDup (ids (pools i)).
Proof. induction i; eauto using step_keeps_ids_distinct. Qed.

(** By fairness each thread gets a turn, and it has not changed by then. *)
Lemma gets_its_turn i id k : In (id, k) (pools i) -> exists j, In (schedule j, k) (pools j).
Proof.
  intro present. destruct (is_fair i id (in_ids _ _ _ present)) as (j & later & turn).
  remember (j - i) as distance eqn:gap. revert i present later gap.
  induction distance as [| distance IH]; intros i present later gap.
  - exists j. rewrite turn. now replace j with i by lia.
  - destruct (Nat.eq_dec id (schedule i)) as [-> | differs]; [eauto |].
    apply (IH (S i)); [| lia | lia]. eauto using other_thread_stays, never_empty.
Qed.

(** A thread with an [Exit] ahead would get nearer to it with each turn, and then end the run. *)
Lemma nobody_will_exit k : forall i id, In (id, k) (pools i) -> will_exit k = false.
Proof.
  induction k as [k IH] using (induction_ltof1 _ steps_left). unfold ltof in IH.
  intros i id [j present]%gets_its_turn.
  destruct (scheduled_thread_steps _ _ _ _ (steps j) (never_empty _) (always_distinct _) present)
    as [-> | (k' & forked & step & stays & child_joins)]; [reflexivity |].
  destruct (thread_step_keeps_future _ _ _ step) as (same & _ & [[rest ->] | shorter]); [reflexivity |].
  rewrite same, (IH k') with (2 := stays) by lia.
  destruct forked as [child |]; [| reflexivity].
  destruct (child_joins child eq_refl) as [new joins]. apply IH with (2 := joins). lia.
Qed.

(** If no thread had a [LoopSkip] ahead, each step would use up one of the pool's steps. *)
Lemma somebody_will_wait i : sum_over will_wait (pools i) <> 0.
Proof.
  induction i as [i IH] using (induction_ltof1 _ (fun i => sum_over steps_left (pools i))).
  specialize (IH (S i)). unfold ltof in IH. pose proof (never_empty (S i)) as goes_on.
  destruct (steps i) as [before id k after k' forked step | |]; [| congruence |];
    rewrite ?sum_over_extend, !sum_over_app in *; simpl in *; [| lia].
  destruct (thread_step_keeps_future _ _ _ step) as (_ & same & [[rest ->] | shorter]); [| lia].
  unfold will_wait at 2. simpl. lia.
Qed.
End FairRun.

(** ** Otherwise there is a fair infinite run *)

(** Threads that all loop can take turns for ever. *)
Lemma looping_pool_runs P : P <> [] -> Forall (fun thread => is_looping (snd thread)) P -> has_fair_infinite_run P.
Proof.
  intros not_empty looping. assert (some : length P <> 0) by now destruct P.
  exists (fun _ => P), (fun i => fst (nth (i mod length P) P (0, done))). repeat split.
  - intro i. pose proof (nth_In P (0, done) (Nat.mod_upper_bound i _ some)) as present.
    destruct (nth _ _ _) as [id k]. rewrite Forall_forall in looping.
    destruct (looping _ present) as [rest is_loop]. simpl in *. subst k.
    apply in_split in present as (before & after & ->). apply (TP_Lift _ _ _ _ _ None), ST_Loop.
  - intros i id (thread & <- & present)%in_map_iff.
    apply (In_nth _ _ (0, done)) in present as (n & within & <-).
    exists (length P * i + n). split; [nia |]. now rewrite <- (Nat.mod_unique _ _ i n).
Qed.

Lemma all_loop_or_one_does_not (P : pool) :
  Forall (fun thread => is_looping (snd thread)) P \/
  exists before id k after, P = before ++ (id, k) :: after /\ ~ is_looping k.
Proof.
  induction P as [| [id k] P [all | (before & other & k' & after & -> & busy)]]; [now left | |].
  - destruct k as [| [] k]; try (right; eexists [], id, _, P; split; [reflexivity | now intros []]).
    left. constructor; [now exists k | exact all].
  - right. now exists ((id, k) :: before), other, k', after.
Qed.

(** A thread that is [harmless] always has a step, and never ends the program. *)
Definition harmless (k : continuation) : Prop := will_exit k = false /\ ~ In Skip k.

Lemma push_adds_no_skip c k : ~ In Skip k -> ~ In Skip (push c k).
Proof. destruct c; simpl; auto; now intros ? [|]. Qed.

Lemma harmless_thread_steps c k : harmless (c :: k) ->
  exists k' forked, thread_step (c :: k) k' forked /\ harmless k' /\
                    forall child, forked = Some child -> harmless child.
Proof.
  intros [no_exit no_skip].
  assert (exists k' forked, thread_step (c :: k) k' forked /\ ~ In Skip k' /\
            forall child, forked = Some child -> ~ In Skip child) as (k' & forked & step & clean & clean_child).
  { destruct c; [discriminate | | | | now destruct no_skip; left]; do 2 eexists; (split; [constructor |]).
    - now split.
    - split; [simpl in no_skip; tauto | intros ? [= <-]; now apply push_adds_no_skip].
    - split; [do 2 apply push_adds_no_skip; simpl in no_skip; tauto | discriminate]. }
  destruct (thread_step_keeps_future _ _ _ step) as [same _]. rewrite same in no_exit.
  apply orb_false_elim in no_exit as []. exists k', forked. unfold harmless. split; [exact step |].
  split; [auto | intros child ->; auto].
Qed.

(** Schedule the threads that do not loop yet, until only looping threads are left. *)
Lemma waiting_pool_runs (P : pool) :
  Forall (fun thread => harmless (snd thread)) P -> sum_over will_wait P <> 0 -> has_fair_infinite_run P.
Proof.
  induction P as [P IH] using (induction_ltof1 pool (sum_over steps_left)). unfold ltof in IH.
  intros all_harmless waits.
  destruct (all_loop_or_one_does_not P) as [all | (before & id & k & after & -> & busy)].
  { apply looping_pool_runs; [now intros -> | exact all]. }
  apply Forall_app in all_harmless as [ok_before ok]. inversion_clear ok as [| ? ? ok_thread ok_after].
  rewrite sum_over_app in *. destruct k as [| c k].
  - apply (run_after_step _ _ _ (TP_ThreadTerm _ _ _)), IH; rewrite ?sum_over_app; simpl in *;
      [lia | now apply Forall_app | exact waits].
  - destruct (harmless_thread_steps _ _ ok_thread) as (k' & forked & step & ok_next & ok_child).
    destruct (thread_step_keeps_future _ _ _ step) as (_ & same & [| shorter]); [contradiction |].
    apply (run_after_step _ _ _ (TP_Lift _ _ _ _ _ _ step)), IH;
      rewrite ?sum_over_extend, ?sum_over_app; cbn [sum_over] in *; [lia | | lia].
    destruct forked; simpl; rewrite !Forall_app; auto.
Qed.

(** ** The two halves together *)

(** Termination can be read off the program's text. *)
Theorem terminates_iff c : terminates c <-> exits c = true \/ waiters c = 0.
Proof.
  assert (will_exit (push c done) = exits c /\ will_wait (push c done) = waiters c) as [same_exit same_wait].
  { destruct (push_is_cons c done) as (-> & -> & _). cbn. destruct (exits c), (finishes c); auto. }
  split.
  - intro ends. destruct (exits c); [now left | right].
    destruct (Nat.eq_dec (waiters c) 0) as [| waits]; [assumption | destruct (ends 0)].
    apply waiting_pool_runs; [| simpl; lia].
    repeat constructor; [exact same_exit | now apply push_adds_no_skip].
  - intros reason id (pools & schedule & first & steps & is_fair).
    assert (distinct : NoDup (ids (pools 0))) by (rewrite first; repeat constructor; auto).
    destruct reason as [does_exit | no_waiter].
    + rewrite (nobody_will_exit _ _ steps is_fair distinct _ 0 id) in same_exit; [congruence |].
      rewrite first. now left.
    + apply (somebody_will_wait _ _ steps 0). rewrite first. simpl. lia.
Qed.

(** So [terminates] is not true of every program. *)
Example loop_skip_does_not_terminate : ~ terminates LoopSkip.
Proof. rewrite terminates_iff. now intros []. Qed.
