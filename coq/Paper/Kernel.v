(** * The kernel's steps, for writing down a derivation

    The kernel treats two assertions as equal if they have the same normal form. Each lemma here is
    one proof rule, up to that equality. Its side conditions are checked by computing. *)

From Coq Require Import List NArith Bool Permutation.
From Busywait Require Import Paper.Language Paper.Assertions Paper.ViewShift Paper.Rules Paper.Soundness.
Import ListNotations.
Local Open Scope N_scope.

(** Inserts a number into a sorted list. *)
Fixpoint insert (n : N) (sorted : list N) : list N :=
  match sorted with
  | m :: rest => if n <=? m then n :: sorted else m :: insert n rest
  | [] => [n]
  end.

Lemma sorting_permutes bag : Permutation bag (fold_right insert [] bag).
Proof.
  induction bag as [| n bag IH]; simpl; [constructor |]. rewrite IH at 1. clear IH.
  induction (fold_right insert [] bag) as [| m rest IH]; simpl; [reflexivity |].
  destruct (n <=? m); [reflexivity | rewrite <- IH; constructor].
Qed.

(** [None] for an assertion with [afalse] in it, and otherwise its sorted chunks and its credits. *)
Definition normal_form (a : assertion) : option bundle :=
  if is_false a then None else Some (fold_right insert [] (chunks a), credit_count a).

(** Equal up to the order of [∗], up to [atrue], and up to what stands beside [afalse]. *)
Definition same (a b : assertion) : Prop := normal_form a = normal_form b.

Lemma same_shifts a b : same a b -> a ⇛ b.
Proof.
  unfold same, normal_form. intro equal. apply VS_SemImp, (entails_less _ _ []). intro possible.
  rewrite possible in equal. destruct (is_false b); [discriminate | injection equal as sorted ->].
  now rewrite app_nil_r, (sorting_permutes (chunks a)), sorted, <- sorting_permutes.
Qed.

Lemma up_to_same {a' c b'} : ⊢ {{ a' }} c {{ b' }} -> forall a b, same a a' -> same b' b -> ⊢ {{ a }} c {{ b }}.
Proof. eauto using PR_ViewShift, same_shifts. Qed.

Lemma by_exit n a : same a (obs n) -> ⊢ {{ a }} Exit {{ afalse }}.
Proof. intro. now apply (up_to_same (PR_Exit n)). Qed.

(** [rest] is the [A] of PR-Fork: what the child gets besides its obligations. *)
Lemma by_fork nf nm rest {start c} : ⊢ {{ start }} c {{ obs 0 }} ->
  forall a, same (obs nf ∗ rest) start -> same a (obs (nf + nm) ∗ rest) -> ⊢ {{ a }} Fork c {{ obs nm }}.
Proof.
  intros body a ? ?. apply (@up_to_same (obs (nf + nm) ∗ rest) _ (obs nm)); [| easy ..].
  now apply PR_Fork, (up_to_same body).
Qed.

Lemma by_seq {a b d c1 c2} : ⊢ {{ a }} c1 {{ b }} -> ⊢ {{ b }} c2 {{ d }} -> ⊢ {{ a }} c1 ;; c2 {{ d }}.
Proof. apply PR_Seq. Qed.

Lemma by_frame f {a' c b'} : ⊢ {{ a' }} c {{ b' }} ->
  forall a b, same a (a' ∗ f) -> same (b' ∗ f) b -> ⊢ {{ a }} c {{ b }}.
Proof. intro inner. apply up_to_same, PR_Frame, inner. Qed.

(** Each assertion shifts to the next one, from [a] through [between] to [b]. *)
Fixpoint is_chain (a : assertion) (between : list assertion) (b : assertion) : bool :=
  match between with
  | [] => decide_shift a b
  | next :: rest => decide_shift a next && is_chain next rest b
  end.

Lemma chain_shifts between b : forall a, is_chain a between b = true -> a ⇛ b.
Proof.
  induction between as [| next rest IH]; simpl; intro a; [apply decide_shift_correct |].
  intros [first%decide_shift_correct others%IH]%andb_prop. exact (VS_Trans _ _ _ first others).
Qed.

Lemma by_view_shift before {a' c b'} (inner : ⊢ {{ a' }} c {{ b' }}) after a b :
  is_chain a before a' = true -> is_chain b' after b = true -> ⊢ {{ a }} c {{ b }}.
Proof. eauto using PR_ViewShift, chain_shifts. Qed.

(** When the kernel says "proved": the triple can be shifted to the one in the soundness theorem. *)
Lemma by_soundness {a c b} : ⊢ {{ a }} c {{ b }} ->
  decide_shift (obs 0) a = true -> decide_shift b (obs 0) = true -> terminates c.
Proof. intros triple before%decide_shift_correct after%decide_shift_correct. eauto using soundness, PR_ViewShift. Qed.
