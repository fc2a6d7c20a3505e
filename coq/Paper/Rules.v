(** * The proof rules (definition 4.2), as the kernel has them *)

From Coq Require Import NArith.
From Busywait Require Import Paper.Language Paper.Assertions Paper.ViewShift.

Reserved Notation "⊢ {{ a }} c {{ b }}" (at level 70, a at level 69, c at level 69, b at level 69).

(** The premises of each rule are above its conclusion. PR-Skip is not in the paper. *)
Inductive proves : assertion -> command -> assertion -> Prop :=
| PR_Exit n :
    ⊢ {{ obs n }} Exit {{ afalse }}
| PR_Loop :
    ⊢ {{ obs 0 ∗ credit }} LoopSkip {{ afalse }}
| PR_Skip a :
    ⊢ {{ a }} Skip {{ a }}
| PR_Fork nf nm a c :
    ⊢ {{ obs nf ∗ a }} c {{ obs 0 }} ->
    ⊢ {{ obs (nf + nm) ∗ a }} Fork c {{ obs nm }}
| PR_Seq a b d c1 c2 :
    ⊢ {{ a }} c1 {{ b }} -> ⊢ {{ b }} c2 {{ d }} ->
    ⊢ {{ a }} c1 ;; c2 {{ d }}
| PR_Frame a b f c :
    ⊢ {{ a }} c {{ b }} ->
    ⊢ {{ a ∗ f }} c {{ b ∗ f }}
| PR_ViewShift a a' b' b c :
    a ⇛ a' -> ⊢ {{ a' }} c {{ b' }} -> b' ⇛ b ->
    ⊢ {{ a }} c {{ b }}
where "⊢ {{ a }} c {{ b }}" := (proves a c b).
