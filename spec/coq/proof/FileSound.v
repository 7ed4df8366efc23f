(** From the units to the bytes of the file. *)

From Checker Require Export Certificate.
From Proof Require Export UnitSound.

Lemma check_units_sound name_count source_count packed : forall number proofs old new,
  check_units name_count source_count number packed proofs old = Ok new -> is_complete new ->
  is_complete old /\
  exists units,
    map_all (decode_unit name_count source_count) packed = Some units /\ Forall holds units.
Proof.
  induction packed as [|first packed IH]; intros number [|proof proofs] old new H Complete;
    try discriminate H; cbn [check_units] in H.
  - injection H as ->. split; [assumption|]. now exists [].
  - peel H as middle First.
    apply IH in H as (Middle & units & Decoded%map_all_spec & Hold); [|assumption].
    apply check_unit_sound in First as (Old & u & ? & ?); [|assumption].
    split; [assumption|]. exists (u :: units). rewrite map_all_spec. auto.
Qed.

Lemma same_byte_eq a b : same_byte a b = true -> a = b.
Proof. intros Same%N.eqb_eq%(f_equal Byte.of_N). rewrite !Byte.of_to_N in Same. congruence. Qed.

Lemma read_preamble_spec file done rest :
  read_preamble file = Some (done, rest) -> file = preamble ++ rest.
Proof.
  unfold read_preamble, bind. intro H. peel H as [found after] Read.
  destruct (pairwise same_byte found preamble) eqn:Same; [|discriminate H]. injection H as _ ->.
  apply (pairwise_equal _ _ _ same_byte_eq) in Same as ->. now apply repeated_bytes in Read.
Qed.

Lemma before_spec used rest front : before rest (used ++ rest) = Some front -> front = used.
Proof.
  unfold before. intro H. peel H as [found after] Read. injection H as ->.
  apply repeated_bytes in Read as [Split Length]. rewrite !count_length, app_length in Length.
  apply (f_equal (firstn (length used + 0))) in Split.
  rewrite firstn_app_2 in Split. replace (length used) with (length front) in Split by lia.
  rewrite firstn_app_2 in Split. cbn [firstn] in Split. now rewrite !app_nil_r in Split.
Qed.

Lemma check_file_sound hash file digest t :
  check_file hash file = Ok (digest, t) -> is_complete t -> guarantee hash file digest.
Proof.
  unfold check_file. intros H Complete.
  peel H Small. peel H as [done from_claim] Preamble. peel H as [c from_proofs] Claim.
  peel H as claim_bytes Before. peel H as proofs Proofs. peel H as counted Checked.
  injection H as <- ->.
  apply read_preamble_spec in Preamble. apply local_read_claim in Claim as (used & -> & Claim).
  apply before_spec in Before as ->. unfold check_claim in Checked.
  peel Checked Paired. peel Checked Texts. peel Checked as hashed Sources. peel Checked Annotations.
  apply check_units_sound in Checked as (_ & units & Decoded & Hold); [|assumption].
  exists used, from_proofs, units. repeat split; [assumption| |now apply Forall_forall].
  specialize (Claim []). rewrite app_nil_r in Claim. unfold statement, whole. now rewrite Claim.
Qed.

Lemma check_sound hash file digest goals :
  check hash file = Valid digest goals -> guarantee hash file digest.
Proof.
  unfold check.
  destruct (check_file hash file) as [[found [counted []]]|] eqn:Checked; try discriminate.
  intros [= <- _]. now apply (check_file_sound _ _ _ _ Checked).
Qed.

Lemma claim_is_determined one other rest rest' units units' :
  one ++ rest = other ++ rest' -> statement one = Some units -> statement other = Some units' ->
  one = other.
Proof.
  assert (Ends : forall claim_bytes found, statement claim_bytes = Some found ->
    exists c, forall after, read_claim (claim_bytes ++ after) = Some (c, after)).
  { unfold statement, whole. intros claim_bytes found H.
    destruct (read_claim claim_bytes) as [[c []]|] eqn:Claim; try discriminate H.
    apply local_read_claim in Claim as (used & -> & Claim). rewrite app_nil_r. eauto. }
  intros Same [c First]%Ends [c' Second]%Ends. specialize (First rest).
  rewrite Same, Second in First.
  injection First as _ ->. exact (app_inv_tail _ _ _ Same).
Qed.
