(** * The certificate of a signal proof, and when it is valid

    A certificate lists views. A view is one thread's private state together with a memory, so it
    never holds two threads. What the signals mean plays no part: the certificate just says how many
    obligations of each signal there are in each memory, and what their levels are. *)

From Coq Require Import List NArith.
From Busywait Require Import Signals.System Signals.Levels Signals.Sums.
Local Open Scope N_scope.

(** Signals and tokens are named by numbers. *)
Record certificate (X : system) := {
  (** A private state is a thread, with the obligations and the tokens that it holds. *)
  Private : Type;
  thread_of : Private -> Thread X;
  owes : Private -> N -> N;
  (** A thread holds a token for itself, and one for each descendant that it has yet to fork. *)
  tokens : Private -> N -> N;
  token_count : Private -> N;

  (** A site is a memory, with the count and the level of each signal. *)
  Site : Type;
  memory_of : Site -> Memory X;
  count : Site -> N -> N;
  level : Site -> N -> N;

  is_view : Private -> Site -> Prop;
  rank_of : Private -> Site -> rank;
  (** Every rank is shorter than this. *)
  depth : nat;
  (** For a view and a branch: the thread after the step, its child, and the new site. *)
  successor : Private -> Site -> nat -> option Private * option Private * Site;

  first_privates : list Private;
  first_site : Site
}.
Arguments Private {X}. Arguments Site {X}. Arguments depth {X}.
Arguments first_privates {X}. Arguments first_site {X}.
Arguments thread_of {X c}. Arguments owes {X c}. Arguments tokens {X c}. Arguments token_count {X c}.
Arguments memory_of {X c}. Arguments count {X c}. Arguments level {X c}.
Arguments is_view {X c}. Arguments rank_of {X c}. Arguments successor {X c}.

Section Valid.
Context {X : system} (C : certificate X).

(** If this is [true], a cycle may contain [progress] steps freely. If not, no step is special. *)
Variable progress_counts : bool.

(** The threads at the start, with what they hold. *)
Definition first_pool : pool (Private C) := map Some (first_privates C).

(** No token is ever made, so these are all that there are. *)
Definition all_tokens (k : N) : N := sum (fun p => tokens p k) first_pool.

(** Separation: two threads cannot hold the same obligation or the same token. *)
Definition can_coexist (p q : Private C) (site : Site C) : Prop :=
  (forall s, owes p s + owes q s <= count site s) /\ (forall k, tokens p k + tokens q k <= all_tokens k).

(** Some signal with a level below the bound is still owed, so a thread may wait for it. *)
Definition has_unset_below (site : Site C) (bound : N) : Prop :=
  exists s, 0 < count site s /\ level site s < bound.

(** A step leads from one view of a thread to another, and the rank allows it. *)
Definition is_edge (own progress : bool) (p : Private C) site (p' : Private C) site' : Prop :=
  is_view p' site' /\
  ((progress_counts && progress)%bool = false ->
   descends own (has_unset_below site) (rank_of p site) (rank_of p' site')).

(** What must hold when the view [p], [site] moves to [next], [child] and [site']. *)
Record is_valid_move (p : Private C) site (next child : option (Private C)) site' (progress : bool) : Prop := {
  next_is_listed : forall p', next = Some p' -> is_edge true progress p site p' site';
  child_is_listed : forall c, child = Some c -> is_view c site';
  (** A thread takes on what it adds to a count, and must owe what it takes away. A parent and its
      child share the rest, and a thread that ends can keep none of it. *)
  obligations_add_up : forall s,
    of_thread (fun q => owes q s) next + of_thread (fun q => owes q s) child + count site s =
    owes p s + count site' s;
  tokens_are_shared : forall k,
    of_thread (fun q => tokens q k) next + of_thread (fun q => tokens q k) child <= tokens p k;
  (** A thread keeps one token to its end. Otherwise each thread could fork the next one, for ever. *)
  token_count_is_shared : N.max 1 (of_thread token_count next) + of_thread token_count child <= token_count p;
  (** Every thread that could be running beside this one has a view in the new memory too. *)
  others_follow : forall q, is_view q site -> can_coexist p q site -> is_edge false progress q site q site'
}.

(** An exit or a fault needs nothing. Any other step must be the one that the certificate lists. *)
Definition is_valid_outcome (p : Private C) site (choice : nat) (result : outcome (Thread X) (Memory X)) : Prop :=
  match result with
  | Stops => True
  | Undefined => False
  | Moves next_thread child_thread memory progress =>
    let '(next, child, site') := successor p site choice in
    option_map thread_of next = next_thread /\ option_map thread_of child = child_thread /\
    memory_of site' = memory /\ is_valid_move p site next child site' progress
  end.

(** What must hold of each listed view. *)
Record is_valid_view (p : Private C) (site : Site C) : Prop := {
  holds_a_token : 0 < token_count p;
  rank_is_short : (length (rank_of p site) < depth C)%nat;
  bounds_are_below_owed : forall bound s, In bound (map snd (rank_of p site)) -> 0 < owes p s -> bound <= level site s;
  steps_are_valid : forall choice result,
    nth_error (outcomes X (thread_of p) (memory_of site)) choice = Some result -> is_valid_outcome p site choice result
}.

(** The certificate covers the first state, and all its views are valid. *)
Record is_valid : Prop := {
  starts_with_the_threads : map thread_of (first_privates C) = first_threads X;
  starts_with_the_memory : memory_of (first_site C) = first_memory X;
  first_views_are_listed : forall p, In p (first_privates C) -> is_view p (first_site C);
  first_counts_are_owed : forall s, sum (fun p => owes p s) first_pool = count (first_site C) s;
  views_are_valid : forall p site, is_view p site -> is_valid_view p site
}.
End Valid.
