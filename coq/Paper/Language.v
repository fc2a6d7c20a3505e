(** * The language, its semantics and fairness (section 2 of the paper) *)

From Coq Require Import List.
Import ListNotations.

(** Definition 2.1. The paper has no [Skip]. It is the body of a thread with nothing to do. *)
Inductive command :=
| Exit
| LoopSkip
| Fork (body : command)
| Seq (first second : command)
| Skip.

Infix ";;" := Seq (at level 61, right associativity).

(** A continuation is the list of commands that a thread has still to run. *)
Definition continuation := list command.

(** The continuation of a thread that has nothing left to run. *)
Definition done : continuation := [].

(** The continuation [c; k]. [Skip] is left out, so it never takes a step. *)
Definition push (c : command) (k : continuation) : continuation :=
  match c with Skip => k | _ => c :: k end.

(** Definition 2.2. A thread pool lists its threads with their IDs, in the order of the IDs. *)
Definition pool := list (nat * continuation).

(** The IDs that are in use. *)
Definition ids (P : pool) : list nat := map fst P.

(** The pool in which one thread runs the program. *)
Definition start (id : nat) (c : command) : pool := [(id, push c done)].

(** Definition 2.3. A new thread gets the highest ID in the pool plus one. *)
Definition extend (P : pool) (forked : option continuation) : pool :=
  match forked with
  | Some k => P ++ [(S (list_max (ids P)), k)]
  | None => P
  end.

(** Definition 2.4. One thread's step: what it was, what it becomes, and the thread that it forks. *)
Inductive thread_step : continuation -> continuation -> option continuation -> Prop :=
| ST_Loop k : thread_step (LoopSkip :: k) (LoopSkip :: k) None
| ST_Fork c k : thread_step (Fork c :: k) k (Some (push c done))
| ST_Seq c1 c2 k : thread_step ((c1 ;; c2) :: k) (push c1 (push c2 k)) None.

(** Definition 2.5. The pool's step when the thread [id] is scheduled. *)
Inductive pool_step : pool -> nat -> pool -> Prop :=
| TP_Lift before id k after k' forked :
    thread_step k k' forked ->
    pool_step (before ++ (id, k) :: after) id (extend (before ++ (id, k') :: after) forked)
| TP_Exit before id k after :
    pool_step (before ++ (id, Exit :: k) :: after) id []
| TP_ThreadTerm before id after :
    pool_step (before ++ (id, done) :: after) id (before ++ after).

(** Definition 2.6. A reduction sequence is infinite. Step [i] is taken by the thread [schedule i]. *)
Definition reduction_sequence (pools : nat -> pool) (schedule : nat -> nat) : Prop :=
  forall i, pool_step (pools i) (schedule i) (pools (S i)).

(** Definition 2.7. Every thread that is in the pool at some time takes a step then or later. *)
Definition fair (pools : nat -> pool) (schedule : nat -> nat) : Prop :=
  forall i id, In id (ids (pools i)) -> exists j, i <= j /\ schedule j = id.

(** A fair reduction sequence starts from the pool. *)
Definition has_fair_infinite_run (P : pool) : Prop :=
  exists pools schedule, pools 0 = P /\ reduction_sequence pools schedule /\ fair pools schedule.

(** The program has no fair infinite run, whichever ID its first thread has. *)
Definition terminates (c : command) : Prop :=
  forall id, ~ has_fair_infinite_run (start id c).
