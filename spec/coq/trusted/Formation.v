(** Which terms exist, and their sorts: the columns "Arguments" and "Sort" of the table of terms in
    spec/logic.md, and the rules for scopes under "Quantifiers". *)

From Trusted Require Export Syntax.

(** Written out, a sort can be exponentially long. Within one unit its number identifies it. *)
Definition same_sort (a b : sort) : bool := sort_number a =? sort_number b.

(** The term that a reference names. Only one of sort [Bool] may be negated. *)
Definition cited (T : tables) (r : reference) : option term :=
  let? t := get (terms T) (place r) in
  if negb (negated r) || same_sort (term_sort t) Bool then Some t else None.

Definition variable_sort (T : tables) (scope position : N) : option sort :=
  let? variables := get (scopes T) scope in get variables position.

(** The given sorts are those of the scope's variables from this position on. *)
Fixpoint fits_scope (T : tables) (scope position : N) (given : list sort) : bool :=
  match given, variable_sort T scope position with
  | [], _ => true
  | s :: rest, Some wanted => same_sort s wanted && fits_scope T scope (N.succ position) rest
  | _, None => false
  end.

(** A body or measure has its sort, and is closed or open in its operator's scope. *)
Definition fits_inside (T : tables) (scope : N) (r : reference) (wanted : sort) : bool :=
  match cited T r with
  | Some (Term _ _ s None) => same_sort s wanted
  | Some (Term _ _ s (Some own)) => same_sort s wanted && (own =? scope)
  | None => false
  end.

Definition provided (condition : bool) (result : sort) : option sort :=
  if condition then Some result else None.

Definition takes (given wanted : list sort) (result : sort) : option sort :=
  provided (pairwise same_sort given wanted) result.

Definition result_sort (T : tables) (op : operator) (given : list sort) : option sort :=
  match op, given with
  | Truth, _ => takes given [] Bool
  | And, _ => provided (forallb (same_sort Bool) given) Bool
  | Equal, s :: _ => takes given [s; s] Bool
  | Ite, _ :: s :: _ => takes given [Bool; s; s] s
  | Numeral _, _ => takes given [] Int
  | AddAll, _ => provided (forallb (same_sort Int) given) Int
  | (Subtract | Multiply | Div | Mod), _ => takes given [Int; Int] Int
  | AtMost, _ => takes given [Int; Int] Bool
  | Select, (Array _ i e as a) :: _ => takes given [a; i] e
  | Store, (Array _ i e as a) :: _ => takes given [a; i; e] a
  | Fill number, _ =>
      match get (sorts T) number with
      | Some (Array _ _ e as a) => takes given [e] a
      | _ => None
      end
  | Differ, (Array _ i _ as a) :: _ => takes given [a; a] i
  | Apply number, _ =>
      let? f := get (symbols T) number in takes given (symbol_arguments f) (symbol_result f)
  | Var scope position, _ => let? s := variable_sort T scope position in takes given [] s
  | ForAll scope body, _ =>
      let? _first_bound := variable_sort T scope (count given) in
      provided (fits_scope T scope 0 given && fits_inside T scope body Bool) Bool
  | Witness scope body measure position, _ =>
      let? s := variable_sort T scope position in
      provided (fits_scope T scope 0 given && (count given <=? position)
                && fits_inside T scope body Bool && fits_inside T scope measure Int) s
  | _, _ => None
  end.

(** The one scope in which any of the terms is open. Fails if there are two. *)
Fixpoint common_scope (so_far : option N) (arguments : list term) : option (option N) :=
  match arguments with
  | [] => Some so_far
  | t :: rest =>
      match so_far, open_in t with
      | scope, None | None, scope => common_scope scope rest
      | Some one, Some other => if one =? other then common_scope so_far rest else None
      end
  end.

Definition own_scope (op : operator) : option N :=
  match op with Var scope _ => Some scope | _ => None end.

Definition add_term (T : tables) (op : operator) (arguments : list reference) : option tables :=
  let? parts := map_all (cited T) arguments in
  let? given := map_all (fun t => Some (term_sort t)) parts in
  let? result := result_sort T op given in
  let? scope := common_scope (own_scope op) parts in
  Some (Tables (sorts T) (scopes T) (symbols T) (push (terms T) (Term op arguments result scope))).
