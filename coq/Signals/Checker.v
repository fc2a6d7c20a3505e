(** * A checker for certificates that Coq can run

    [Certificate.v] compares every two views of a site. To be fast, the checker goes through a list
    of effects instead: each step must be a listed effect, and each view must survive each effect. *)

From Coq Require Import List ZArith Bool FMapPositive.
From Busywait Require Import Signals.System Signals.Program Signals.Levels Signals.Bags.
Import ListNotations.
Local Open Scope N_scope.
Local Open Scope lazy_bool_scope.

(** ** The tables

    They refer to each other by number. Nothing in them is trusted. *)

(** Entries by number, in a search tree. *)
Definition table := PositiveMap.t.

(** The entry with that number, or [default] if there is none. *)
Definition look_up {A} (default : A) (t : table A) (key : positive) : A :=
  match PositiveMap.find key t with Some a => a | None => default end.

(** A thread, with its obligations and its tokens. *)
Record private := { running : thread; owed : bag; held : bag }.

(** Where one branch of a view's step leads: the thread, its child, and the site. *)
Definition target : Type := option positive * option positive * positive.

(** A view's rank, and one target for each branch of its step. *)
Record view := { view_rank : rank; targets : list target }.

(** A change of site, by a thread that holds one of the tokens [makers] and owes at least [maker_owes]. *)
Record effect := { makers : list N; maker_owes : bag; new_site : positive; with_progress : bool }.

(** [views] has an entry for each private state that is a view with this memory. *)
Record site := { cells : memory; counts : bag; levels : table N; effects : list effect; views : table view }.

(** The first site has the number 1. *)
Record tables := { privates : table private; sites : table site; firsts : list positive; longest_rank : nat }.

(** ** Comparing *)

(** The lists are equally long, and each pair of items passes the test. *)
Fixpoint all_pairs {A B} (test : A -> B -> bool) (a : list A) (b : list B) : bool :=
  match a, b with
  | [], [] => true
  | x :: a, y :: b => test x y &&& all_pairs test a b
  | _, _ => false
  end.

(** The same position and the same locals. *)
Definition same_thread (a b : thread) : bool :=
  (position a =? position b) &&& all_pairs Z.eqb (locals a) (locals b).

(** The same members in the same order, and as many of each. *)
Definition same_bag : bag -> bag -> bool := all_pairs (fun '(x, n) '(y, m) => (x =? y) &&& (n =? m)).

(** [descends] as a program. *)
Fixpoint check_descends (own : bool) (waits : N -> bool) (before after : rank) : bool :=
  match before, after with
  | [], [] => negb own
  | [], _ :: _ => false
  | _ :: _, [] => true
  | (n, bound) :: before, (n', bound') :: after =>
    (n' <? n) ||| ((n' =? n) &&& (bound' =? bound) &&& (waits bound ||| check_descends own waits before after))
  end.

(** ** The checks *)

Section Checks.
Variables (code : program) (progress_counts : bool) (T : tables).

(** The private state with that number. *)
Definition private_at : positive -> private := look_up (Build_private (Build_thread 0 []) [] []) (privates T).

(** The site with that number. *)
Definition site_at : positive -> site :=
  look_up (Build_site [] [] (PositiveMap.empty _) [] (PositiveMap.empty _)) (sites T).

(** The level of the signal [s]. *)
Definition level_in (here : site) (s : N) : N := look_up 0 (levels here) (N.succ_pos s).

(** The private state [p] is a view with this memory. *)
Definition has_view (here : site) (p : positive) : bool := PositiveMap.mem p (views here).

(** The obligations or the tokens of a thread that may be absent. *)
Definition share (part : private -> bag) (p : option positive) : bag :=
  match p with Some p => part (private_at p) | None => [] end.

(** The same, of several threads together. *)
Definition shares (part : private -> bag) (ps : list positive) : bag :=
  fold_right (fun p => union (part (private_at p))) [] ps.

(** The listed thread is the one that the step gave, or both are absent. *)
Definition is_thread (p : option positive) (t : option thread) : bool :=
  match p, t with
  | Some p, Some t => same_thread (running (private_at p)) t
  | None, None => true
  | _, _ => false
  end.

(** The least level of an unset signal, if there is one. *)
Fixpoint lowest_level (here : site) (unset : bag) : option N :=
  match unset with
  | [] => None
  | (_, 0) :: rest => lowest_level here rest
  | (s, _) :: rest =>
    Some match lowest_level here rest with Some low => N.min low (level_in here s) | None => level_in here s end
  end.

Section OneSite.
(** All tokens; a site and its number; and its lowest level. The callers compute these once. *)
Variables (supply : bag) (here : site) (here_number : positive) (lowest : option N).

(** [has_unset_below] as a program. *)
Definition waits_below (bound : N) : bool := match lowest with Some low => low <? bound | None => false end.

(** [is_edge] as a program: [p'] is a view of the site [there], and the rank allows the step to it. *)
Definition check_edge (own progress : bool) (from : view) (there : site) (p' : positive) : bool :=
  match PositiveMap.find p' (views there) with
  | Some to => (progress_counts && progress) ||| check_descends own waits_below (view_rank from) (view_rank to)
  | None => false
  end.

(** The effect covers a step of [me] to [site']. *)
Definition is_made_by (me : private) (site' : positive) (progress : bool) (e : effect) : bool :=
  (new_site e =? site')%positive &&& eqb (with_progress e) progress &&& is_part (maker_owes e) (owed me) &&&
  existsb (fun k => 0 <? amount (held me) k) (makers e).

(** One branch of a view's own step. *)
Definition check_outcome (me : private) (v : view) (result : outcome thread memory) (to : target) : bool :=
  match result with
  | Stops => true
  | Undefined => false
  | Moves next_thread child_thread memory progress =>
    let '(next, child, site') := to in
    let there := site_at site' in
    let owed_after := union (share owed next) (share owed child) in
    let tokens_after := union (share held next) (share held child) in
    is_thread next next_thread && is_thread child child_thread && all_pairs Z.eqb (cells there) memory &&
    match next with Some p' => check_edge true progress v there p' | None => true end &&
    match child with Some c => has_view there c | None => true end &&
    is_part tokens_after (held me) &&
    (N.max 1 (bag_size (share held next)) + bag_size (share held child) <=? bag_size (held me)) &&
    if (site' =? here_number)%positive then same_bag owed_after (owed me)
    else same_bag (union owed_after (counts here)) (union (owed me) (counts there)) &&
         existsb (is_made_by me site' progress) (effects here)
  end.

(** The view follows the effect, or else no thread that makes the effect can be running beside it. *)
Definition check_effect (p : positive) (me : private) (v : view) (e : effect) (there : site) : bool :=
  check_edge false (with_progress e) v there p |||
  negb (existsb (fun k => amount (held me) k <? amount supply k) (makers e)) |||
  exceeds (union (maker_owes e) (owed me)) (counts here).

(** [is_valid_view] as a program. [changes] has each effect with the site that it leads to. *)
Definition check_view (changes : list (effect * site)) (p : positive) (v : view) : bool :=
  let me := private_at p in
  (0 <? bag_size (held me)) && Nat.leb (length (view_rank v)) (longest_rank T) &&
  forallb (fun '(_, bound) => (bound =? 0) ||| forallb (fun '(s, _) => bound <=? level_in here s) (owed me))
          (view_rank v) &&
  all_pairs (check_outcome me v) (step code (running me) (cells here)) (targets v) &&
  forallb (fun '(e, there) => check_effect p me v e there) changes.
End OneSite.

(** Checks every view of one site. *)
Definition check_site (supply : bag) (number : positive) (here : site) : bool :=
  let lowest := lowest_level here (counts here) in
  let changes := map (fun e => (e, site_at (new_site e))) (effects here) in
  forallb (fun '(p, v) => check_view supply here number lowest changes p v) (PositiveMap.elements (views here)).

(** [is_valid] as a program. *)
Definition check : bool :=
  let start := site_at 1 in
  let supply := shares held (firsts T) in
  all_pairs same_thread (map (fun p => running (private_at p)) (firsts T)) (start_threads code) &&
  all_pairs Z.eqb (cells start) (start_memory code) &&
  forallb (has_view start) (firsts T) &&
  same_bag (shares owed (firsts T)) (counts start) &&
  forallb (fun '(number, here) => check_site supply number here) (PositiveMap.elements (sites T)).
End Checks.
