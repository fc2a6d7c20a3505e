(** * The checker accepts only valid certificates *)

From Coq Require Import List ZArith Lia Bool FMapPositive.
From Busywait Require Import Signals.System Signals.Program Signals.Levels Signals.Sums Signals.Certificate.
From Busywait Require Import Signals.Soundness Signals.Bags Signals.Checker.
Import ListNotations.
Local Open Scope N_scope.

(** ** The comparisons *)

Lemma all_pairs_equal {A} (test : A -> A -> bool) : (forall x y, test x y = true -> x = y) ->
  forall a b, all_pairs test a b = true -> a = b.
Proof.
  intro sound. induction a as [| x a IH]; intros [| y b]; simpl; try easy.
  intros [->%sound ->%IH]%andb_prop. reflexivity.
Qed.

Lemma all_pairs_nth {A B} (test : A -> B -> bool) default a : forall b n x,
  all_pairs test a b = true -> nth_error a n = Some x -> test x (nth n b default) = true.
Proof.
  induction a as [| first a IH]; intros [| y b] [| n] x; simpl; try discriminate;
    intros [? ?]%andb_prop; [congruence | auto].
Qed.

Lemma same_values a b : all_pairs Z.eqb a b = true -> a = b.
Proof. apply all_pairs_equal, Z.eqb_eq. Qed.

Lemma same_thread_sound a b : same_thread a b = true -> a = b.
Proof. destruct a, b. intros [?%N.eqb_eq ?%same_values]%andb_prop. simpl in *. congruence. Qed.

Lemma same_bag_sound a b : same_bag a b = true -> a = b.
Proof. apply all_pairs_equal. now intros [x n] [y m] [->%N.eqb_eq ->%N.eqb_eq]%andb_prop. Qed.

Lemma check_descends_sound own test (waits : N -> Prop) : (forall bound, test bound = true -> waits bound) ->
  forall before after, check_descends own test before after = true -> descends own waits before after.
Proof.
  intro sound. induction before as [| [n bound] before IH]; intros [| [n' bound'] after]; simpl; try easy.
  - now destruct own.
  - intros [?%N.ltb_lt | [[?%N.eqb_eq ?%N.eqb_eq]%andb_prop [|]%orb_prop]%andb_prop]%orb_prop; auto 7.
Qed.

(** ** The tables as a certificate *)

Section Tables.
Variables (code : program) (progress_counts : bool) (T : tables).
Notation private_at := (private_at T).
Notation site_at := (site_at T).

(** The rank and the targets of the private state [p] at the site [s]. *)
Definition view_at (p s : positive) : view := look_up (Build_view [] []) (views (site_at s)) p.

(** Private states and sites are their numbers, and everything else is looked up in the tables. *)
Definition as_certificate : certificate (semantics code) :=
  Build_certificate (semantics code)
    positive (fun p => running (private_at p)) (fun p => amount (owed (private_at p)))
    (fun p => amount (held (private_at p))) (fun p => bag_size (held (private_at p)))
    positive (fun s => cells (site_at s)) (fun s => amount (counts (site_at s))) (fun s => level_in (site_at s))
    (fun p s => has_view (site_at s) p = true) (fun p s => view_rank (view_at p s)) (S (longest_rank T))
    (fun p s choice => nth choice (targets (view_at p s)) (None, None, s))
    (firsts T) 1%positive.
Notation C := as_certificate.

Notation supply := (shares T held (firsts T)).
Notation lowest s := (lowest_level (site_at s) (counts (site_at s))).

Lemma amount_shares part x ps :
  amount (shares T part ps) x = sum (fun p => amount (part (private_at p)) x) (map Some ps).
Proof. induction ps as [| p ps IH]; simpl; [reflexivity | now rewrite amount_union, IH]. Qed.

Lemma amount_share part x p : amount (share T part p) x = of_thread (fun p => amount (part (private_at p)) x) p.
Proof. now destruct p. Qed.

Lemma is_thread_sound p t : is_thread T p t = true -> option_map (fun p => running (private_at p)) p = t.
Proof. destruct p, t; simpl; try easy. now intros ->%same_thread_sound. Qed.

Lemma lowest_level_sound here unset : forall low,
  lowest_level here unset = Some low -> exists s n, In (s, N.pos n) unset /\ level_in here s = low.
Proof.
  induction unset as [| [s [| n]] unset IH]; simpl; intro low; [easy | intros (? & ? & ? & ?)%IH; eauto |].
  intros [= <-]. destruct (lowest_level here unset) as [low |]; [| eauto].
  destruct (N.min_dec low (level_in here s)) as [-> | ->]; [| eauto]. destruct (IH _ eq_refl) as (? & ? & ? & ?). eauto.
Qed.

Lemma waits_below_sound s bound : waits_below (lowest s) bound = true -> has_unset_below C s bound.
Proof.
  destruct (lowest s) as [low |] eqn:least; [intros below%N.ltb_lt | discriminate].
  apply lowest_level_sound in least as (signal & n & ?%member_amount & <-). exists signal. simpl. lia.
Qed.

Lemma check_edge_sound own progress p s p' s' :
  check_edge progress_counts (lowest s) own progress (view_at p s) (site_at s') p' = true ->
  is_edge C progress_counts own progress p s p' s'.
Proof.
  unfold check_edge, is_edge. simpl. unfold has_view, view_at at 3, look_up. rewrite PositiveMap.mem_find.
  destruct (PositiveMap.find p' _); [| discriminate]. intro passes. split; [reflexivity |].
  intro counted. rewrite counted in passes. exact (check_descends_sound _ _ _ (waits_below_sound s) _ _ passes).
Qed.

Hypothesis accepted : check code progress_counts T = true.

(** The checker has come to every view. *)
Lemma view_was_checked p s : has_view (site_at s) p = true ->
  check_view code progress_counts T supply (site_at s) s (lowest s)
    (map (fun e => (e, site_at (new_site e))) (effects (site_at s))) p (view_at p s) = true.
Proof.
  pose proof (proj2 (andb_prop _ _ accepted)) as all_sites. rewrite forallb_forall in all_sites.
  unfold has_view, view_at, look_up. rewrite PositiveMap.mem_find.
  destruct (PositiveMap.find p _) as [v |] eqn:found; [intros _ | discriminate].
  apply PositiveMap.elements_correct in found.
  assert (listed : In (s, site_at s) (PositiveMap.elements (sites T))).
  { unfold Checker.site_at, look_up in *. destruct (PositiveMap.find s _) eqn:?; [| easy].
    now apply PositiveMap.elements_correct. }
  apply all_sites in listed. unfold check_site in listed. rewrite forallb_forall in listed. exact (listed _ found).
Qed.

(** A view that can coexist with the maker of an effect follows that effect. *)
Lemma effect_is_followed p q s s' progress e :
  In e (effects (site_at s)) -> is_made_by (private_at p) s' progress e = true ->
  has_view (site_at s) q = true -> can_coexist C p q s -> is_edge C progress_counts false progress q s q s'.
Proof.
  intros listed made [_ all_effects]%view_was_checked%andb_prop [obligations_fit tokens_fit].
  apply andb_prop in made as [[[<-%Pos.eqb_eq <-%eqb_prop]%andb_prop owes_enough]%andb_prop has_token].
  apply existsb_exists in has_token as (k & is_maker & has_token%N.ltb_lt).
  rewrite forallb_forall in all_effects. specialize (all_effects _ (in_map _ _ _ listed)).
  apply orb_prop in all_effects as [[follows | no_maker]%orb_prop | too_many].
  - now apply check_edge_sound.
  - apply negb_true_iff, not_true_iff_false in no_maker. destruct no_maker. apply existsb_exists.
    exists k. split; [exact is_maker |]. apply N.ltb_lt. rewrite amount_shares.
    specialize (tokens_fit k). unfold all_tokens, first_pool in tokens_fit. simpl in tokens_fit. lia.
  - apply exceeds_sound in too_many as [x too_many]. rewrite amount_union in too_many.
    specialize (obligations_fit x). pose proof (is_part_sound _ _ owes_enough x). simpl in *. lia.
Qed.

Lemma check_outcome_sound p s choice result :
  check_outcome progress_counts T (site_at s) s (lowest s) (private_at p) (view_at p s) result
    (nth choice (targets (view_at p s)) (None, None, s)) = true ->
  is_valid_outcome C progress_counts p s choice result.
Proof.
  destruct result as [next_thread child_thread memory progress | |]; [simpl | easy ..].
  destruct (nth _ _ _) as [[next child] s']. rewrite !andb_true_iff.
  intros (((((((?%is_thread_sound & ?%is_thread_sound) & ?%same_values) & edge) & child_view)
            & shared) & counted%N.leb_le) & changed).
  do 3 (split; [assumption |]). split; simpl.
  - intros p' ->. now apply check_edge_sound.
  - now intros c ->.
  - intro x. rewrite <- !amount_share, <- amount_union. destruct (Pos.eqb_spec s' s) as [-> |].
    + now apply same_bag_sound in changed as ->.
    + apply andb_prop in changed as [same%same_bag_sound _]. now rewrite <- !amount_union, same.
  - intro k. apply is_part_sound with (z := k) in shared. now rewrite amount_union, !amount_share in shared.
  - now destruct next, child.
  - intros q is_listed coexist. destruct (Pos.eqb_spec s' s) as [-> |].
    + split; [exact is_listed | intros _; apply descends_unchanged].
    + apply andb_prop in changed as [_ (e & listed & made)%existsb_exists].
      exact (effect_is_followed _ _ _ _ _ _ listed made is_listed coexist).
Qed.

Lemma check_view_sound p s : has_view (site_at s) p = true -> is_valid_view C progress_counts p s.
Proof.
  intros checked%view_was_checked. unfold check_view in checked. rewrite !andb_true_iff in checked.
  destruct checked as ((((?%N.ltb_lt & ?%Nat.leb_le) & bounds) & steps) & _). split; simpl.
  - assumption.
  - lia.
  - intros bound x ([n b] & <- & in_rank)%in_map_iff [m is_owed]%positive_amount.
    rewrite forallb_forall in bounds. apply bounds, orb_prop in in_rank as [->%N.eqb_eq | below]; [simpl; lia |].
    rewrite forallb_forall in below. apply N.leb_le, (below _ is_owed).
  - intros choice result chosen. apply check_outcome_sound. exact (all_pairs_nth _ _ _ _ _ _ steps chosen).
Qed.

Lemma check_sound : is_valid C progress_counts.
Proof.
  pose proof accepted as checked. unfold check in checked. rewrite !andb_true_iff in checked.
  destruct checked as ((((threads & ?%same_values) & listed) & all_owed%same_bag_sound) & _). split; simpl.
  - exact (all_pairs_equal _ same_thread_sound _ _ threads).
  - assumption.
  - now apply forallb_forall.
  - intro x. now rewrite <- all_owed, amount_shares.
  - exact check_view_sound.
Qed.
End Tables.

(** ** The two theorems that an export uses *)

(** If the checker accepts some tables, the program has no fair infinite run. *)
Theorem checked_terminates code T : check code false T = true -> terminates (semantics code).
Proof. intro accepted. exact (valid_terminates _ (check_sound _ _ _ accepted)). Qed.

(** If it accepts them with [progress] steps left out of all cycles, no fair run stops making progress. *)
Theorem checked_progresses code T : check code true T = true -> always_progresses (semantics code).
Proof. intro accepted. exact (valid_progresses _ (check_sound _ _ _ accepted)). Qed.
