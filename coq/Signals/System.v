(** * Threads that share a memory: pools, runs and fairness

    Nothing here depends on what one thread's step is. [Program.v] defines that for busywait's programs. *)

From Coq Require Import List.
Import ListNotations.

(** What can come of one step of a thread. *)
Inductive outcome {Thread Memory : Type} :=
(** The thread goes on as [next], or ends if that is [None]. It may also fork a [child]. *)
| Moves (next child : option Thread) (memory : Memory) (progress : bool)
(** An [exit] or a fault ends the whole program. *)
| Stops
(** The semantics does not say. Anything may happen next, so no proof can pass such a step. *)
| Undefined.
Arguments outcome : clear implicits.

(** What is needed to run a program. *)
Record system := {
  Thread : Type;
  Memory : Type;
  first_threads : list Thread;
  first_memory : Memory;
  (** One outcome for each branch that the thread can choose. *)
  outcomes : Thread -> Memory -> list (outcome Thread Memory)
}.

(** ** Pools *)

(** A thread's ID is its position in the list. An ID that is not in use has [None]. *)
Definition pool (A : Type) := list (option A).

(** The thread with that ID, if there is one. *)
Definition thread_at {A} (P : pool A) (id : nat) : option A := nth id P None.

(** Puts [next] in the place of the thread [id]. *)
Fixpoint replace_thread {A} (P : pool A) (id : nat) (next : option A) : pool A :=
  match P, id with
  | [], _ => []
  | _ :: rest, 0 => next :: rest
  | other :: rest, S id => other :: replace_thread rest id next
  end.

(** No ID is in use. *)
Definition is_empty {A} (P : pool A) : bool :=
  forallb (fun thread => match thread with None => true | Some _ => false end) P.

(** As in the paper, a new thread gets the highest ID in use plus one. *)
Fixpoint add_thread {A} (P : pool A) (child : A) : pool A :=
  match P with
  | other :: rest => if is_empty P then [Some child] else other :: add_thread rest child
  | [] => [Some child]
  end.

(** The pool after the thread [id] has become [next], and has perhaps forked a child. *)
Definition next_pool {A} (P : pool A) (id : nat) (next child : option A) : pool A :=
  match child with
  | Some child => add_thread (replace_thread P id next) child
  | None => replace_thread P id next
  end.

(** ** Runs *)

(** The pool and the shared memory. *)
Definition state (X : system) : Type := pool (Thread X) * Memory X.

(** The first threads get the IDs 0, 1, 2 and so on. *)
Definition first_state (X : system) : state X := (map Some (first_threads X), first_memory X).

(** Who moves, and which branch it takes. *)
Record turn := { who : nat; branch : nat }.

(** [None] if the thread is not in the pool, or has no such branch. *)
Definition outcome_of {X} (s : state X) (t : turn) : option (outcome (Thread X) (Memory X)) :=
  match thread_at (fst s) (who t) with
  | Some thread => nth_error (outcomes X thread (snd s)) (branch t)
  | None => None
  end.

(** The turn can lead from [s] to [s']. *)
Definition steps_to {X} (s : state X) (t : turn) (s' : state X) : Prop :=
  match outcome_of s t with
  | Some (Moves next child memory _) => s' = (next_pool (fst s) (who t) next child, memory)
  | Some Stops => fst s' = []
  | Some Undefined => True
  | None => False
  end.

(** The step runs a [progress] command. *)
Definition is_progress {X} (s : state X) (t : turn) : Prop :=
  exists next child memory, outcome_of s t = Some (Moves next child memory true).

(** An infinite run from the first state, in which every thread in the pool gets another turn. *)
Record fair_infinite_run (X : system) := {
  states : nat -> state X;
  turns : nat -> turn;
  starts : states 0 = first_state X;
  goes_on : forall i, steps_to (states i) (turns i) (states (S i));
  is_fair : forall i id, thread_at (fst (states i)) id <> None -> exists j, i <= j /\ who (turns j) = id
}.
Arguments states {X}. Arguments turns {X}.

(** There is no fair infinite run. *)
Definition terminates (X : system) : Prop := fair_infinite_run X -> False.

(** In a fair infinite run, another [progress] step always follows. *)
Definition always_progresses (X : system) : Prop :=
  forall (run : fair_infinite_run X) i, exists j, i <= j /\ is_progress (states run j) (turns run j).
