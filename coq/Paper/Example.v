(** * The paper's example, rule by rule *)

From Coq Require Import NArith.
From Busywait Require Import Paper.Language Paper.Assertions Paper.ViewShift Paper.Rules Paper.Soundness.

(** Proves a view shift by the kernel's table. *)
Ltac shift := now apply decide_shift_correct.

Example example_has_a_proof : ⊢ {{ obs 0 }} Fork Exit ;; LoopSkip {{ obs 0 }}.
Proof.
  (* Make an obligation and a credit. After the loop anything holds. *)
  apply (PR_ViewShift _ (obs 1 ∗ atrue ∗ credit) afalse); [shift | | shift].
  apply (PR_Seq _ (obs 0 ∗ credit)).
  - (* The parent keeps the credit, and the child takes the obligation. *)
    apply PR_Frame, (PR_Fork 1 0).
    apply (PR_ViewShift _ (obs 1) afalse); [shift | | shift].
    apply PR_Exit.
  - (* The parent owes nothing and has a credit, so it may wait. *)
    apply PR_Loop.
Qed.

Example example_terminates : terminates (Fork Exit ;; LoopSkip).
Proof. exact (soundness _ _ example_has_a_proof). Qed.
