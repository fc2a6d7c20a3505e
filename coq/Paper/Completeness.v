(** * Completeness: every program that terminates has a derivation

    The paper does not state this theorem. *)

From Coq Require Import ZArith Lia Bool.
From Busywait Require Import Paper.Language Paper.Termination Paper.Assertions Paper.ViewShift Paper.Rules.
Local Open Scope Z_scope.

(** The simplest assertion with one chunk and the balance [z]. *)
Definition with_balance (z : Z) : assertion := obs (Z.to_N (- z)) ∗ credits (Z.to_N z).

(** Proves a view shift by the table. *)
Ltac by_table :=
  apply table_is_derivable; unfold table_allows, with_balance; do 2 count_parts;
  first [discriminate | intros _; split; [reflexivity | lia]].

(** A thread can go from the balance [before] to the balance [after] if it can pay for its waiters. *)
Definition can_pay (before : Z) (c : command) (after : Z) : Prop :=
  exits c = true \/ Z.of_nat (waiters c) + (if finishes c then after else 0) <= before.

Lemma derivation_exists c : forall before after,
  can_pay before c after -> ⊢ {{ with_balance before }} c {{ with_balance after }}.
Proof.
  unfold can_pay. induction c as [| | body IH | c1 IH1 c2 IH2 |]; cbn [exits finishes waiters];
    intros before after pays.
  - eapply PR_ViewShift; [| apply (PR_Exit (Z.to_N (- before))) |]; by_table.
  - eapply PR_ViewShift; [| apply PR_Loop |]; by_table.
  - (* The parent keeps [after], and the child gets the rest. *)
    set (share := before - after).
    assert (child : ⊢ {{ with_balance share }} body {{ obs 0 }}).
    { eapply PR_ViewShift; [apply shift_refl | apply (IH share 0) | by_table].
      destruct (finishes body); (destruct pays; [now left | lia]). }
    apply (PR_Fork _ (Z.to_N (- after))), (PR_Frame _ _ (credits (Z.to_N after))) in child.
    eapply PR_ViewShift; [| exact child | apply shift_refl]. by_table.
  - (* If the first command exits or never finishes, it may claim as much as the second needs. *)
    destruct (exits c1 || negb (finishes c1)) eqn:free.
    + apply (PR_Seq _ (with_balance (Z.of_nat (waiters c2) + Z.abs after))); [apply IH1 | apply IH2].
      * destruct (exits c1), (finishes c1); simpl in *; try discriminate; lia.
      * destruct (finishes c2); lia.
    + apply (PR_Seq _ (with_balance (before - Z.of_nat (waiters c1)))); [apply IH1 | apply IH2];
        destruct (exits c1), (finishes c1); try discriminate; cbn [orb andb] in pays;
        destruct (exits c2), (finishes c2); lia.
  - eapply PR_ViewShift; [apply shift_refl | apply PR_Skip | by_table].
Qed.

(** The converse of [soundness]. *)
Theorem completeness c : terminates c -> ⊢ {{ obs 0 }} c {{ obs 0 }}.
Proof.
  intros reason%terminates_iff. eapply PR_ViewShift; [| apply (derivation_exists c 0 0) |]; [by_table | | by_table].
  destruct reason as [exit | no_waiter]; [now left | right]. rewrite no_waiter. now destruct (finishes c).
Qed.
