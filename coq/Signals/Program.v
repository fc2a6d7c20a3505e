(** * Lowered programs, and one thread's step

    This is the stepper of the command line and the page, written again. Lowering has already
    inlined the calls, and turned locks, joins and labels into variables and silent nodes. *)

From Coq Require Import List ZArith Bool.
From Busywait Require Import Signals.System.
Import ListNotations.
Local Open Scope Z_scope.

(** ** Syntax *)

(** A shared variable or array: where it lies in memory, and the range of its values.
    Booleans are 0 and 1. *)
Record variable := { first_cell : N; cell_count : Z; least : Z; greatest : Z }.

(** [And] and [Or] are for Booleans, and may skip their right operand. *)
Inductive operator :=
| Add | Subtract | Multiply | Divide | Remainder
| Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual
| And | Or | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight.

(** The [all] and [any] of the language. *)
Inductive quantifier := All | Any.

(** A variable that is not an array has the index 0. A thread's locals are numbered from 0. *)
Inductive expr :=
| Number (value : Z)
| Local (slot : nat)
| Read (v : variable) (index : expr)
(** The index itself, which faults if it is outside the array. *)
| IndexOf (v : variable) (index : expr)
| Not (operand : expr)
| Negate (operand : expr)
| Binary (op : operator) (left right : expr)
| Conditional (condition yes no : expr)
| Quantified (q : quantifier) (slot : nat) (low high body : expr)
| Cas (v : variable) (index old new : expr)
(** [faa] and the like, which give the old value. *)
| Fetch (op : operator) (v : variable) (index operand : expr)
| Swap (v : variable) (index new : expr).

(** A program is a graph of nodes, and each instruction names the positions that may come next. *)
Inductive instruction :=
(** Does nothing: a round of [loop skip], or the start of an [atomic]. *)
| Goto (next : N)
| Fork (child next : N)
| Exit
| Done
| Write (v : variable) (index value : expr) (next : N)
(** [v[index] += value] and the like. *)
| Update (op : operator) (v : variable) (index value : expr) (next : N)
| Bind (values : list (nat * expr)) (next : N)
| Evaluate (value : expr) (next : N)
(** The condition of [if], [while] or [await]. An [await] that fails goes back to its start. *)
| Branch (condition : expr) (yes no : N)
| Assert (condition : expr) (next : N)
| Either (branches : list N)
| Choose (slot : nat) (low high : expr) (next : N)
| Progress (next : N)
(** A [for] keeps its variable in [slot], and its last value in the slot after that. *)
| ForStart (slot : nat) (low high : expr) (body after : N)
| ForNext (slot : nat) (body after : N).

(** A step runs one node, and then every silent node that it comes to. *)
Record node := {
  is_silent : bool;
  is_ghost : bool;
  (** The locals that become 0 here. There are none unless the program is a slice of a larger one. *)
  forgets : list nat;
  local_count : nat;
  action : instruction
}.

(** A thread rests only at nodes that are not silent. *)
Record thread := { position : N; locals : list Z }.

(** The value of each cell. Arrays are laid out flat. *)
Definition memory := list Z.

(** The graph, and the threads and the memory that it starts with. *)
Record program := { node_at : N -> option node; start_threads : list thread; start_memory : memory }.

(** ** Computations that can fault *)

(** A value, or the reason why there is none. *)
Inductive result (A : Type) :=
| Value (value : A)
| Fault
(** The computation was too long to follow, or the program is not well formed. *)
| Unknown.
Arguments Value {A}. Arguments Fault {A}. Arguments Unknown {A}.

(** Goes on with the value, if there is one. It is written [let* x := first in rest]. *)
Definition and_then {A B} (first : result A) (rest : A -> result B) : result B :=
  match first with Value a => rest a | Fault => Fault | Unknown => Unknown end.

Local Notation "'let*' x := first 'in' rest" := (and_then first (fun x => rest))
  (at level 200, x pattern, first at level 100, rest at level 200).

(** A loop's body says whether to go round again. *)
Inductive round (State Answer : Type) := Again (state : State) | Finish (answer : Answer).
Arguments Again {State Answer}. Arguments Finish {State Answer}.

(** Runs the body until it finishes, but fewer than 2 to the power [depth] times. *)
Fixpoint rounds {State Answer} (depth : nat) (body : State -> round State Answer) (s : State) :=
  match depth with
  | O => Again s
  | S depth =>
    match body s with
    | Again s => match rounds depth body s with Again s => rounds depth body s | finished => finished end
    | finished => finished
    end
  end.

(** Eight million rounds are more than busywait allows in one step. *)
Definition loop {State Answer} (too_long : Answer) (body : State -> round State Answer) (s : State) : Answer :=
  match rounds 23 body s with Finish answer => answer | Again _ => too_long end.

(** ** Expressions *)

(** Locals and memory are lists of numbers, and have 0 beyond their end. *)
Definition get (values : list Z) (n : nat) : Z := nth n values 0.

(** Changes the value at [n]. *)
Fixpoint set (values : list Z) (n : nat) (new : Z) : list Z :=
  match n with O => new :: tl values | S n => hd 0 values :: set (tl values) n new end.

(** Exactly the first [n] values. *)
Fixpoint resize (values : list Z) (n : nat) : list Z :=
  match n with O => [] | S n => hd 0 values :: resize (tl values) n end.

(** The value, or a fault if it is outside the range. *)
Definition in_range (low high value : Z) : result Z :=
  if (low <=? value) && (value <=? high) then Value value else Fault.

(** Overflow is a fault. *)
Definition in_64_bits : Z -> result Z := in_range (-9223372036854775808) 9223372036854775807.

(** Division is Euclidean: the remainder is never negative. *)
Definition calculate (op : operator) (a b : Z) : result Z :=
  match op with
  | Add => in_64_bits (a + b)
  | Subtract => in_64_bits (a - b)
  | Multiply => in_64_bits (a * b)
  | Divide => if b =? 0 then Fault else in_64_bits (Z.sgn b * (a / Z.abs b))
  | Remainder => if b =? 0 then Fault else Value (a mod Z.abs b)
  | Equal => Value (Z.b2z (a =? b))
  | NotEqual => Value (Z.b2z (negb (a =? b)))
  | Less => Value (Z.b2z (a <? b))
  | LessOrEqual => Value (Z.b2z (a <=? b))
  | Greater => Value (Z.b2z (b <? a))
  | GreaterOrEqual => Value (Z.b2z (b <=? a))
  | And | BitAnd => Value (Z.land a b)
  | Or | BitOr => Value (Z.lor a b)
  | BitXor => Value (Z.lxor a b)
  | ShiftLeft => let* b := in_range 0 63 b in in_64_bits (Z.shiftl a b)
  | ShiftRight => let* b := in_range 0 63 b in Value (Z.shiftr a b)
  end.

(** [false && e] and [true || e] do not evaluate [e]. *)
Definition short_circuits (op : operator) (left : Z) : bool :=
  match op with And => left =? 0 | Or => left =? 1 | _ => false end.

(** Checks the index that an expression gave, and finds its cell. *)
Definition cell_of (v : variable) (index : result (Z * memory)) : result (nat * memory) :=
  let* (i, m) := index in let* i := in_range 0 (cell_count v - 1) i in
  Value (N.to_nat (first_cell v + Z.to_N i), m).

(** Writes a cell of the variable, or faults if the value is outside its range. *)
Definition store (v : variable) (cell : nat) (new : Z) (m : memory) : result memory :=
  let* new := in_range (least v) (greatest v) new in Value (set m cell new).

(** [all] stops at the first index where [test] fails, and [any] at the first where it holds. *)
Definition quantify (q : quantifier) (low high : Z) (test : Z -> memory -> result (Z * memory)) (m : memory) :=
  let decisive := match q with All => false | Any => true end in
  loop Unknown (fun '(i, m) =>
    if high <? i then Finish (Value (Z.b2z (negb decisive), m))
    else match test i m with
         | Value (holds, m) =>
           if eqb (negb (holds =? 0)) decisive then Finish (Value (Z.b2z decisive, m)) else Again (i + 1, m)
         | stopped => Finish stopped
         end) (low, m).

(** The value of an expression, and the memory after it. Evaluation goes from left to right. *)
Fixpoint evaluate (e : expr) (l : list Z) (m : memory) : result (Z * memory) :=
  match e with
  | Number value => Value (value, m)
  | Local slot => Value (get l slot, m)
  | Read v index => let* (cell, m) := cell_of v (evaluate index l m) in Value (get m cell, m)
  | IndexOf v index => let* (i, m) := evaluate index l m in let* i := in_range 0 (cell_count v - 1) i in Value (i, m)
  | Not operand => let* (a, m) := evaluate operand l m in Value (Z.b2z (a =? 0), m)
  | Negate operand => let* (a, m) := evaluate operand l m in let* a := in_64_bits (- a) in Value (a, m)
  | Binary op first second =>
    let* (a, m) := evaluate first l m in
    if short_circuits op a then Value (a, m)
    else let* (b, m) := evaluate second l m in let* c := calculate op a b in Value (c, m)
  | Conditional condition yes no =>
    let* (holds, m) := evaluate condition l m in if holds =? 0 then evaluate no l m else evaluate yes l m
  | Quantified q slot low high body =>
    let* (low, m) := evaluate low l m in let* (high, m) := evaluate high l m in
    quantify q low high (fun i => evaluate body (set l slot i)) m
  | Cas v index old new =>
    let* (cell, m) := cell_of v (evaluate index l m) in
    let* (old, m) := evaluate old l m in let* (new, m) := evaluate new l m in
    if get m cell =? old then let* m := store v cell new m in Value (1, m) else Value (0, m)
  | Fetch op v index operand =>
    let* (cell, m) := cell_of v (evaluate index l m) in let* (b, m) := evaluate operand l m in
    let* new := calculate op (get m cell) b in let* m' := store v cell new m in Value (get m cell, m')
  | Swap v index new =>
    let* (cell, m) := cell_of v (evaluate index l m) in let* (new, m) := evaluate new l m in
    let* m' := store v cell new m in Value (get m cell, m')
  end.

(** ** One node *)

(** Sets locals from left to right. *)
Fixpoint bind_all (values : list (nat * expr)) (l : list Z) (m : memory) : result (list Z * memory) :=
  match values with
  | [] => Value (l, m)
  | (slot, e) :: rest => let* (value, m) := evaluate e l m in bind_all rest (set l slot value) m
  end.

(** Where the thread goes next, with its locals and the memory. [run_node] deals with [Exit] and [Done]. *)
Definition execute (i : instruction) (choice : nat) (l : list Z) (m : memory) : result (N * list Z * memory) :=
  match i with
  | Exit | Done => Unknown
  | Goto next | Fork _ next | Progress next => Value (next, l, m)
  | Write v index value next =>
    let* (cell, m) := cell_of v (evaluate index l m) in let* (new, m) := evaluate value l m in
    let* m := store v cell new m in Value (next, l, m)
  | Update op v index value next =>
    let* (cell, m) := cell_of v (evaluate index l m) in let* (b, m') := evaluate value l m in
    let* new := calculate op (get m cell) b in let* m' := store v cell new m' in Value (next, l, m')
  | Bind values next => let* (l, m) := bind_all values l m in Value (next, l, m)
  | Evaluate value next => let* (_, m) := evaluate value l m in Value (next, l, m)
  | Branch condition yes no => let* (holds, m) := evaluate condition l m in Value (if holds =? 0 then no else yes, l, m)
  | Assert condition next =>
    let* (holds, m) := evaluate condition l m in if holds =? 0 then Fault else Value (next, l, m)
  | Either branches => match nth_error branches choice with Some next => Value (next, l, m) | None => Unknown end
  | Choose slot low high next =>
    let* (low, m) := evaluate low l m in let* (high, m) := evaluate high l m in
    let* value := in_range low high (low + Z.of_nat choice) in Value (next, set l slot value, m)
  | ForStart slot low high body after =>
    let* (low, m) := evaluate low l m in let* (high, m) := evaluate high l m in
    Value (if low <=? high then body else after, set (set l slot low) (S slot) high, m)
  | ForNext slot body after =>
    if get l slot <? get l (S slot) then Value (body, set l slot (get l slot + 1), m) else Value (after, l, m)
  end.

(** ** One step *)

(** A thread that arrives at a node keeps just the locals that are in scope there. *)
Definition arrive (p : program) (at_position : N) (l : list Z) : option (node * thread) :=
  match node_at p at_position with
  | Some n =>
    let l := fold_left (fun l slot => set l slot 0) (forgets n) l in
    Some (n, {| position := at_position; locals := resize l (local_count n) |})
  | None => None
  end.

(** A step that is under way: the node to run, the locals, the memory, the child and [progress] so far. *)
Definition partial_step : Type := node * list Z * memory * option thread * bool.

(** A fault of ghost code must not count as the end of the program, so it is [Undefined]. *)
Definition run_node (p : program) (choice : nat) (s : partial_step) : round partial_step (outcome thread memory) :=
  let '(n, l, m, child, progress) := s in
  let go_on child progress :=
    match execute (action n) choice l m with
    | Value (next, l, m) =>
      match arrive p next l with
      | Some (n, t) => if is_silent n then Again (n, locals t, m, child, progress)
                       else Finish (Moves (Some t) child m progress)
      | None => Finish Undefined
      end
    | Fault => Finish (if is_ghost n then Undefined else Stops)
    | Unknown => Finish Undefined
    end in
  match action n with
  | Exit => Finish Stops
  | Done => Finish (Moves None None m progress)
  | Fork start _ => match arrive p start l with Some (_, t) => go_on (Some t) progress | None => Finish Undefined end
  | Progress _ => go_on child true
  | _ => go_on child progress
  end.

(** The number of the last branch that a step from the node can take. *)
Definition last_branch (n : node) (l : list Z) (m : memory) : nat :=
  match action n with
  | Either branches => pred (length branches)
  | Choose _ low high _ =>
    match (let* (low, m) := evaluate low l m in let* (high, _) := evaluate high l m in Value (high - low)) with
    | Value width => Z.to_nat width
    | _ => O
    end
  | _ => O
  end.

(** The outcome of each branch of the thread's next step. *)
Definition step (p : program) (t : thread) (m : memory) : list (outcome thread memory) :=
  match node_at p (position t) with
  | Some n => map (fun choice => loop Undefined (run_node p choice) (n, locals t, m, None, false))
                  (seq 0 (S (last_branch n (locals t) m)))
  | None => [Undefined]
  end.

(** No thread ever blocks. So a program cannot terminate just because a thread has no step. *)
Lemma every_thread_has_a_step p t m : step p t m <> [].
Proof. unfold step. now destruct (node_at p (position t)). Qed.

(** The program as a system, whose runs [System.v] defines. *)
Definition semantics (p : program) : system :=
  {| first_threads := start_threads p; first_memory := start_memory p; outcomes := step p |}.

(** ** A shorter way to write programs *)

(** A node that begins a step. It takes the number of locals and the instruction, as do the next three. *)
Definition visible := Build_node false false [].

(** A node that is part of the step before it. *)
Definition silent := Build_node true false [].

(** The same, in ghost code. *)
Definition ghost := Build_node true true [].

(** Ghost code that begins a step. *)
Definition visible_ghost := Build_node false true [].

(** The node of a slice. *)
Definition forgetting (slots : list nat) (n : node) : node :=
  Build_node (is_silent n) (is_ghost n) slots (local_count n) (action n).

(** One item of a [Bind]. *)
Definition local_gets (slot : nat) (value : expr) : nat * expr := (slot, value).

(** A variable or a number can stand where an expression is expected. *)
Definition value_of (v : variable) : expr := Read v (Number 0).
Coercion value_of : variable >-> expr.
Coercion Number : Z >-> expr.

Declare Scope expr_scope.
Delimit Scope expr_scope with expr.
Infix "+" := (Binary Add) : expr_scope.
Infix "-" := (Binary Subtract) : expr_scope.
Infix "*" := (Binary Multiply) : expr_scope.
Infix "/" := (Binary Divide) : expr_scope.
Infix "mod" := (Binary Remainder) (at level 40, no associativity) : expr_scope.
Infix "==" := (Binary Equal) (at level 70) : expr_scope.
Infix "!=" := (Binary NotEqual) (at level 70) : expr_scope.
Infix "<" := (Binary Less) : expr_scope.
Infix "<=" := (Binary LessOrEqual) : expr_scope.
Infix ">" := (Binary Greater) : expr_scope.
Infix ">=" := (Binary GreaterOrEqual) : expr_scope.
Infix "&&" := (Binary And) : expr_scope.
Infix "||" := (Binary Or) : expr_scope.
