(** The streams [tables] and [items]. See "Packed streams" in spec/format.md. *)

From Trusted Require Export Reader Formation.

(** Seven bits a byte, lowest first, in at most this many bytes. *)
Fixpoint digits (most : nat) : reader N :=
  match most with
  | O => refuse
  | S most =>
      let* low := one_byte in
      if low <? 128 then yield low
      else let* high := digits most in require 0 <? high in yield (low - 128 + 128 * high)
  end.

Definition nat_limit : N := 2 ^ 32.
Definition int_limit : N := N.shiftl 1 8192.

Definition read_nat : reader N := let* n := digits 5 in require n <? nat_limit in yield n.

Definition most_int_bytes : nat := 1171.

Definition read_int : reader Z :=
  let* folded := digits most_int_bytes in
  let half := Z.of_N (N.div2 folded) in
  let n := if N.odd folded then (- half - 1)%Z else half in
  require Z.abs_N n <? int_limit in yield n.

Definition read_list {A} (one : reader A) : reader (list A) := let* n := read_nat in repeated n one.

Definition read_below (limit : N) : reader N := let* n := read_nat in require n <? limit in yield n.

Definition read_sort (T : tables) : reader sort :=
  let* n := read_nat in or_refuse (get (sorts T) n).

Definition read_back (T : tables) : reader reference :=
  let* n := read_nat in
  let distance := N.succ (N.div2 n) in
  require distance <=? size (terms T) in
  yield (Reference (size (terms T) - distance) (N.odd n)).

Definition code_of (r : reference) : N :=
  if negated r then N.succ_double (place r) else N.double (place r).

(** Has the code 0, from which a stream's first [near] counts. *)
Definition true_literal : reference := Reference 0 false.

Definition read_near (T : tables) (previous : reference) : reader (reference * sort) :=
  let* difference := read_int in
  let code := (Z.of_N (code_of previous) + difference)%Z in
  require (0 <=? code)%Z in
  let r := Reference (N.div2 (Z.to_N code)) (Z.odd code) in
  match cited T r with
  | Some (Term _ _ s None) => yield (r, s)
  | _ => refuse
  end.

Definition read_literal (T : tables) (previous : reference) : reader reference :=
  let* (r, s) := read_near T previous in require same_sort s Bool in yield r.

(** ** Tables *)

Definition initial_tables : tables :=
  Tables (table_of [Bool; Int]) empty empty (table_of [Term Truth [] Bool None]).

Definition sort_entry (name_count : N) (T : tables) : reader tables :=
  let* kind := read_nat in
  let number := size (sorts T) in
  let* s :=
    match kind with
    | 0 => let* _name := read_below name_count in yield (Named number)
    | 1 => let* i := read_sort T in let* e := read_sort T in yield (Array number i e)
    | _ => refuse
    end in
  yield (Tables (push (sorts T) s) (scopes T) (symbols T) (terms T)).

Definition scope_entry (T : tables) : reader tables :=
  let* variables := read_list (read_sort T) in
  yield (Tables (sorts T) (push (scopes T) (table_of variables)) (symbols T) (terms T)).

Definition symbol_entry (name_count : N) (T : tables) : reader tables :=
  let* _name := read_below name_count in
  let* arguments := read_list (read_sort T) in
  let* result := read_sort T in
  yield (Tables (sorts T) (scopes T) (push (symbols T) (Symbol arguments result)) (terms T)).

Definition read_operator (T : tables) (code : N) : reader operator :=
  match code with
  | 0 => yield And
  | 1 => yield Equal
  | 2 => yield Ite
  | 3 => let* n := read_int in yield (Numeral n)
  | 4 => yield AddAll
  | 5 => yield Subtract
  | 6 => yield Multiply
  | 7 => yield Div
  | 8 => yield Mod
  | 9 => yield AtMost
  | 10 => yield Select
  | 11 => yield Store
  | 12 => let* array_sort := read_nat in yield (Fill array_sort)
  | 13 => yield Differ
  | 14 => let* symbol := read_nat in yield (Apply symbol)
  | 15 => let* scope := read_nat in let* position := read_nat in yield (Var scope position)
  | 16 => let* scope := read_nat in let* body := read_back T in yield (ForAll scope body)
  | 17 =>
      let* scope := read_nat in
      let* body := read_back T in
      let* measure := read_back T in
      let* position := read_nat in
      yield (Witness scope body measure position)
  | _ => refuse
  end.

Definition term_entry (T : tables) : reader tables :=
  let* header := read_nat in
  let* op := read_operator T (N.land header 31) in
  let* arguments := repeated (N.shiftr header 5) (read_back T) in
  or_refuse (add_term T op arguments).

Definition each_entry (entry : tables -> reader tables) (T : tables) : reader tables :=
  let* n := read_nat in times n entry T.

Definition read_tables (name_count : N) (T : tables) : reader tables :=
  let* T := each_entry (sort_entry name_count) T in
  let* T := each_entry scope_entry T in
  let* T := each_entry (symbol_entry name_count) T in
  each_entry term_entry T.

(** ** Items *)

Record items_so_far : Set :=
  ItemsSoFar { backwards : list item; last_literal : reference; last_line : Z }.

Definition item_entry (name_count source_count : N) (T : tables) (so_far : items_so_far)
    : reader items_so_far :=
  let* kind := read_below (N.succ name_count) in
  let* literal := read_literal T (last_literal so_far) in
  if kind =? 0 then
    yield (ItemsSoFar (Assume literal :: backwards so_far) literal (last_line so_far))
  else
    let* _source := read_below source_count in
    let* difference := read_int in
    let* _column := read_nat in
    let line := (last_line so_far + difference)%Z in
    require ((0 <=? line) && (line <? Z.of_N nat_limit))%Z in
    yield (ItemsSoFar (Prove literal :: backwards so_far) literal line).

Definition read_items (name_count source_count : N) (T : tables) : reader (list item) :=
  let* n := read_nat in
  let* all := times n (item_entry name_count source_count T) (ItemsSoFar [] true_literal 0) in
  yield (rev' (backwards all)).
