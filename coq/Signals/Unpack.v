(** * Reads the checker's tables from machine integers

    Coq reads integers much faster than it reads a large term. Nothing here needs a proof: whatever
    tables come out, the checker has the last word. *)

From Coq Require Import List ZArith FMapPositive Uint63 PArray.
From Busywait Require Import Signals.Program Signals.Bags Signals.Checker.
Import ListNotations.

(** A word is a 1 followed by digits of four bits, which are read from the right. A digit has three
    bits of a number, lowest first, and a fourth that says whether the number goes on. *)
Definition reader (A : Type) := list int -> A * list int.

(** Reads nothing. *)
Definition give {A} (a : A) : reader A := fun words => (a, words).

Local Notation "'let*' x := first 'in' rest" := (fun words => let (x, unread) := first words in rest unread)
  (at level 200, x name, first at level 100, rest at level 200).

(** [bit] is 1, 2, 4 or 8. *)
Definition has_bit (word bit : int) : bool := negb (is_zero (word land bit)).

(** Reads a number that has at most so many digits. *)
Fixpoint digits_of_number (most : nat) : reader N := fun words =>
  match most, words with
  | S most, word :: later =>
    let unread := if (word >> 4 =? 1)%uint63 then later else (word >> 4)%uint63 :: later in
    let (high, unread) := if has_bit word 8%uint63 then digits_of_number most unread else (0%N, unread) in
    let add_bit bit n := if has_bit word bit then N.succ_double n else N.double n in
    (add_bit 1%uint63 (add_bit 2%uint63 (add_bit 4%uint63 high)), unread)
  | _, _ => (0%N, words)
  end.

(** 22 digits hold 64 bits. *)
Definition read_number : reader N := digits_of_number 22.

(** 0, -1, 1, -2, 2 and so on are written as 0, 1, 2, 3, 4. *)
Definition read_value : reader Z :=
  let* n := read_number in give (if N.even n then Z.of_N (N.div2 n) else Z.pred (- Z.of_N (N.div2 n))).

(** Entries are numbered from 0 in the file, and from 1 in a table. *)
Definition read_key : reader positive := let* n := read_number in give (N.succ_pos n).

(** 0 stands for [None]. *)
Definition read_optional_key : reader (option positive) :=
  let* n := read_number in give match n with N0 => None | Npos key => Some key end.

(** One thing after another. *)
Definition read_pair {A B} (first : reader A) (second : reader B) : reader (A * B) :=
  let* a := first in let* b := second in give (a, b).

(** A length, and then the items. *)
Definition read_list {A} (item : reader A) : reader (list A) :=
  let* n := read_number in fun words =>
  loop ([], []) (fun '(n, items, words) =>
    match n, words with
    | N0, _ | _, [] => Finish (rev' items, words)
    | _, _ => let (a, words) := item words in Again (N.pred n, a :: items, words)
    end) (n, [], words).

(** The table with these entries. *)
Definition table_of {A} (entries : list (positive * A)) : table A :=
  fold_left (fun t '(key, a) => PositiveMap.add key a t) entries (PositiveMap.empty A).

(** A list whose items get the keys 1, 2, 3 and so on. *)
Definition read_table {A} (item : reader A) : reader (table A) :=
  let* items := read_list item in
  give (snd (fold_left (fun '(key, t) a => (Pos.succ key, PositiveMap.add key a t)) items (xH, PositiveMap.empty A))).

(** A list of pairs of numbers. *)
Definition read_rank : reader (list (N * N)) := read_list (read_pair read_number read_number).

(** A bag is written as runs: the first member, how many follow in a row, and how often each occurs. *)
Definition read_bag : reader bag :=
  let* runs := read_list (read_pair (read_pair read_number read_number) read_number) in
  let expand '(first, members, times) :=
    N.peano_rect (fun _ => bag) [] (fun n rest => (first + members - 1 - n, times)%N :: rest) members in
  give (flat_map expand runs).

(** A position, the locals, the obligations and the tokens. *)
Definition read_private : reader private :=
  let* position := read_number in let* locals := read_list read_value in
  let* owed := read_bag in let* held := read_bag in
  give (Build_private (Build_thread position locals) owed held).

(** The makers' tokens, what they owe, the new site, and whether it is [progress]. *)
Definition read_effect : reader effect :=
  let* makers := read_bag in let* owed := read_bag in let* site := read_key in let* progress := read_number in
  give (Build_effect (map fst makers) owed site (N.odd progress)).

(** Views share their ranks, and sites share their levels, so those are written once and then named. *)
Definition read_view (ranks : table (list (N * N))) : reader view :=
  let* rank := read_key in
  let* targets := read_list (read_pair (read_pair read_optional_key read_optional_key) read_key) in
  give (Build_view (look_up [] ranks rank) targets).

(** The memory, the counts, the levels, the effects and the views. *)
Definition read_site (levels : table (table N)) (ranks : table (list (N * N))) : reader site :=
  let* cells := read_list read_value in let* counts := read_bag in let* own_levels := read_key in
  let* effects := read_list read_effect in let* views := read_list (read_pair read_key (read_view ranks)) in
  give (Build_site cells counts (look_up (PositiveMap.empty N) levels own_levels) effects (table_of views)).

(** The whole certificate. *)
Definition read_tables : reader tables :=
  let* longest := read_number in let* firsts := read_list read_key in let* privates := read_table read_private in
  let* levels := read_table (read_table read_number) in let* ranks := read_table read_rank in
  let* sites := read_table (read_site levels ranks) in
  give (Build_tables privates sites firsts (N.to_nat longest)).

(** The items of an array, in front of a list. *)
Definition put_before {A} (items : array A) (rest : list A) : list A :=
  loop [] (fun '(n, rest) =>
    if is_zero n then Finish rest else Again ((n - 1)%uint63, PArray.get items (n - 1)%uint63 :: rest))
    (PArray.length items, rest).

(** The words come in several arrays, because Coq reads short ones faster. *)
Definition unpack (parts : list (array int)) : tables := fst (read_tables (fold_right put_before [] parts)).
