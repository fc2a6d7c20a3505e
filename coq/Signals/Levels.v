(** * Why levels rule out waiting for ever

    A fixed set of threads cannot all wait for ever, if each waits only for a signal whose level is
    below all that it owes. A rank shows that a thread which runs for ever does wait in this way. *)

From Coq Require Import List Arith NArith Lia.
From Busywait Require Import Signals.Temporal.
Import ListNotations.

(** A rank is a list of pairs of a number and a bound. *)
Definition rank := list (N * N).

(** How a thread's rank may change in one step, which is its [own] or another thread's.

    The ranks are compared from the left. A smaller number is always allowed. If the pairs are equal,
    the rest may change freely while the thread [waits] for a signal below the bound. If the whole
    rank stays the same and the thread does not wait, the step must be another thread's. *)
Fixpoint descends (own : bool) (waits : N -> Prop) (before after : rank) : Prop :=
  match before, after with
  | [], [] => own = false
  | [], _ :: _ => False
  | _ :: _, [] => True
  | (n, bound) :: before, (n', bound') :: after =>
    (n' < n)%N \/ n' = n /\ bound' = bound /\ (waits bound \/ descends own waits before after)
  end.

Lemma descends_unchanged waits r : descends false waits r r.
Proof. induction r as [| []]; simpl; auto 6. Qed.

(** The first number of the rank cannot fall for ever, so the first pair settles. *)
Lemma first_pair_settles own waits (r : nat -> rank) :
  often (fun i => own i = true) -> eventually (fun i => descends (own i) (waits i) (r i) (r (S i))) ->
  exists pair, eventually (fun i => exists rest, r i = pair :: rest).
Proof.
  intros moves falls.
  destruct (settles (fun i => match r i with [] => 0 | (n, _) :: _ => n + 1 end)%N) as [n number].
  { apply (eventually_implies falls). intro i. destruct (r i) as [| []], (r (S i)) as [| []]; simpl; lia. }
  pose proof (eventually_both falls (eventually_twice number)) as steady.
  destruct (settles (fun i => snd (hd (0, 0)%N (r i)))) as [bound same_bound].
  { apply (eventually_implies steady). intro i. destruct (r i) as [| []], (r (S i)) as [| []]; simpl; lia. }
  destruct (N.eq_dec n 0) as [-> | not_empty].
  - (* An empty rank allows no step of the thread's own. *)
    destruct (at_the_same_time steady moves) as (i & facts & is_own). rewrite is_own in facts.
    destruct (r i) as [| []], (r (S i)) as [| []]; simpl in facts; [easy | lia ..].
  - exists (n - 1, bound)%N. apply (eventually_implies (eventually_both number same_bound)). intro i.
    destruct (r i) as [| [n' bound'] rest]; simpl; [lia |]. exists rest. do 2 f_equal; lia.
Qed.

(** A thread that moves again and again keeps some bound for ever, and waits below it again and again. *)
Lemma waits_below_a_bound own waits : often (fun i => own i = true) -> forall depth (r : nat -> rank),
  eventually (fun i => length (r i) < depth /\ descends (own i) (waits i) (r i) (r (S i))) ->
  exists bound, eventually (fun i => In bound (map snd (r i))) /\ often (fun i => waits i bound).
Proof.
  intro moves. induction depth as [| depth IH]; intros r falls.
  { destruct (at_the_same_time falls moves) as (i & [] & _). lia. }
  destruct (first_pair_settles own waits r moves) as [[n bound] first]; [now apply (eventually_implies falls) |].
  destruct (often_or_eventually_not (fun i => waits i bound)) as [again | stops].
  - exists bound. split; [| exact again]. apply (eventually_implies first). intros i [rest ->]. now left.
  - (* The thread stops waiting below the first bound, so the rest of its rank descends. *)
    destruct (IH (fun i => tl (r i))) as (inner & kept & again).
    + apply (eventually_implies (eventually_both falls (eventually_both (eventually_twice first) stops))).
      intros i ([short step] & ([rest current] & [rest' next]) & busy). rewrite current, next in *. simpl in *.
      split; [lia |]. destruct step as [| (_ & _ & [|])]; [lia | contradiction | assumption].
    + exists inner. split; [| exact again]. apply (eventually_implies kept). intro i. destruct (r i); simpl; auto.
Qed.

Section FixedThreads.
(** At time [i], the thread [t] owes the signal [s], which has a level and is unset. *)
Variables (threads : list nat) (owes : nat -> nat -> N -> Prop).
Variables (level : nat -> N -> N) (unset : nat -> N -> Prop).

Hypothesis somebody_owes : forall i s, unset i s -> exists t, In t threads /\ owes t i s.

(** Each thread has a bound. In the end it owes nothing below it, but waits below it again and again. *)
Hypothesis each_waits : forall t, In t threads -> exists bound,
  eventually (fun i => forall s, owes t i s -> (bound <= level i s)%N) /\
  often (fun i => exists s, unset i s /\ (level i s < bound)%N).

(** If no signal below [n] stays unset, every bound is above [n]. Then nobody owes a signal of level [n]. *)
Lemma low_signals_get_set n : eventually (fun i => forall s, unset i s -> (n <= level i s)%N).
Proof.
  induction n as [| n IH] using N.peano_ind; [apply always_eventually; lia |].
  eapply eventually_implies; [apply (eventually_all threads (fun t i => forall s, owes t i s -> (n < level i s)%N)) |].
  - intros t (bound & owes_above & waits_below)%each_waits.
    destruct (at_the_same_time IH waits_below) as (j & high & s & is_unset%high & low).
    apply (eventually_implies owes_above). intros i above s' owed%above. lia.
  - intros i above s (t & member & owed)%somebody_owes. specialize (above t member s owed). lia.
Qed.

Lemma no_thread_waits_for_ever t : ~ In t threads.
Proof.
  intros (bound & _ & waits_below)%each_waits.
  destruct (at_the_same_time (low_signals_get_set bound) waits_below) as (i & high & s & is_unset%high & low). lia.
Qed.
End FixedThreads.
