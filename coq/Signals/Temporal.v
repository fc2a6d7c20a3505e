(** * "Eventually always" and "again and again"

    These are the only facts about time that the soundness of signals needs. They are also the only
    place where it uses excluded middle. *)

From Coq Require Import List Arith NArith Lia Classical_Prop.

(** [P] holds at every time from some time on. *)
Definition eventually (P : nat -> Prop) : Prop := exists start, forall i, start <= i -> P i.

(** [P] holds at infinitely many times. *)
Definition often (P : nat -> Prop) : Prop := forall start, exists i, start <= i /\ P i.

Lemma always_eventually (P : nat -> Prop) : (forall i, P i) -> eventually P.
Proof. now exists 0. Qed.

Lemma eventually_implies {P Q : nat -> Prop} : eventually P -> (forall i, P i -> Q i) -> eventually Q.
Proof. intros [start holds] implies. exists start. auto. Qed.

Lemma eventually_both {P Q} : eventually P -> eventually Q -> eventually (fun i => P i /\ Q i).
Proof. intros [a holds_P] [b holds_Q]. exists (a + b). split; [apply holds_P | apply holds_Q]; lia. Qed.

Lemma eventually_twice {P} : eventually P -> eventually (fun i => P i /\ P (S i)).
Proof. intros [start holds]. exists start. split; apply holds; lia. Qed.

(** For finitely many properties, there is one time from which they all hold. *)
Lemma eventually_all {A} (items : list A) (P : A -> nat -> Prop) :
  (forall a, In a items -> eventually (P a)) -> eventually (fun i => forall a, In a items -> P a i).
Proof.
  induction items as [| a items IH]; intro each; [now apply always_eventually |].
  specialize (IH (fun b member => each b (in_cons _ _ _ member))).
  apply (eventually_implies (eventually_both (each a (in_eq _ _)) IH)).
  intros i [first others] b [<- | member]; auto.
Qed.

Lemma at_the_same_time {P Q} : eventually P -> often Q -> exists i, P i /\ Q i.
Proof. intros [start holds] again. destruct (again start) as (i & ? & ?). eauto. Qed.

Lemma often_or_eventually_not P : often P \/ eventually (fun i => ~ P i).
Proof.
  destruct (classic (eventually (fun i => ~ P i))) as [| never_stops]; [now right | left].
  intro start. apply NNPP. intro none. apply never_stops. exists start. intros i ? ?. eauto.
Qed.

(** A number that stops growing can fall only finitely often, so in the end it stays the same. *)
Lemma settles (f : nat -> N) : eventually (fun i => f (S i) <= f i)%N -> exists n, eventually (fun i => f i = n).
Proof.
  intros [start falls]. revert falls.
  induction start as [start IH] using (induction_ltof1 _ (fun i => N.to_nat (f i))). unfold ltof in IH. intro falls.
  assert (below : forall i, start <= i -> (f i <= f start)%N).
  { induction 1 as [| i later]; [lia | specialize (falls i later); lia]. }
  destruct (classic (exists j, start <= j /\ (f j < f start)%N)) as [(j & ? & ?) | stays].
  - apply (IH j); [lia | intros; apply falls; lia].
  - exists (f start), start. intros i later. apply N.le_antisymm; [auto | apply N.nlt_ge; eauto].
Qed.
