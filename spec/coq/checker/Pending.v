(** The pending entries of "The order of opening" in spec/format.md, in an AVL tree.

    Soundness needs only that the tree's total is kept, so neither order nor balance is proved. *)

From Checker Require Export Limits.

Section Pending.
  Context {key : Type} (compare : key -> key -> comparison).

  Inductive tree : Type :=
  | Leaf
  | Node (lower : tree) (k : key) (coefficient : Z) (higher : tree) (levels : N).

  Definition height (t : tree) : N := match t with Leaf => 0 | Node _ _ _ _ h => h end.

  Definition node (l : tree) (k : key) (c : Z) (r : tree) : tree :=
    Node l k c r (N.succ (N.max (height l) (height r))).

  Definition rotate_right (t : tree) : tree :=
    match t with
    | Node (Node a j b middle _) k c r _ => node a j b (node middle k c r)
    | _ => t
    end.

  Definition rotate_left (t : tree) : tree :=
    match t with
    | Node l k c (Node middle j b a _) _ => node (node l k c middle) j b a
    | _ => t
    end.

  Definition lean (t : tree) : comparison :=
    match t with Leaf => Eq | Node l _ _ r _ => height l ?= height r end.

  Definition balance (l : tree) (k : key) (c : Z) (r : tree) : tree :=
    if N.succ (height r) <? height l then
      rotate_right (node (match lean l with Lt => rotate_left l | _ => l end) k c r)
    else if N.succ (height l) <? height r then
      rotate_left (node l k c (match lean r with Gt => rotate_right r | _ => r end))
    else node l k c r.

  (** Also gives the coefficient that the entry had, if it was pending. *)
  Fixpoint insert (k : key) (more : Z) (t : tree) : tree * option Z :=
    match t with
    | Leaf => (Node Leaf k more Leaf 1, None)
    | Node l j c r h =>
        match compare k j with
        | Eq => (Node l j (c + more) r h, Some c)
        | Lt => let (l, old) := insert k more l in (balance l j c r, old)
        | Gt => let (r, old) := insert k more r in (balance l j c r, old)
        end
    end.

  Fixpoint remove_greatest (t : tree) : option (key * Z * tree) :=
    match t with
    | Leaf => None
    | Node l k c r _ =>
        match remove_greatest r with
        | None => Some (k, c, l)
        | Some (greatest, r) => Some (greatest, balance l k c r)
        end
    end.

  Record pending : Type := Pending { members : tree; member_count : N; work_left : work }.

  Definition nothing_pending (budget : work) : pending := Pending Leaf 0 budget.

  Definition charge (amount : N) (P : pending) : result pending :=
    let! budget := spend amount (work_left P) in Ok (Pending (members P) (member_count P) budget).

  Definition add_entry (k : key) (more : Z) (P : pending) : result pending :=
    let (t, old) := insert k more (members P) in
    let new := match old with Some c => (c + more)%Z | None => more end in
    let n := match old with Some _ => member_count P | None => N.succ (member_count P) end in
    ensure bits new <=? most_bits else NumberTooWide in
    charge (words new) (Pending t n (work_left P)).

  Definition take_greatest (P : pending) : option (key * Z * pending) :=
    let? (greatest, t) := remove_greatest (members P) in
    Some (greatest, Pending t (N.pred (member_count P)) (work_left P)).

  Definition scale (coefficient factor : Z) (P : pending) : result (Z * pending) :=
    let! P := charge (words coefficient * words factor) P in
    let product := (coefficient * factor)%Z in
    ensure bits product <=? most_bits else NumberTooWide in Ok (product, P).
End Pending.

Arguments tree : clear implicits.
Arguments pending : clear implicits.
