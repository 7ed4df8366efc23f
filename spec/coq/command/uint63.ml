(* Extraction writes each machine integer's literal as a call of this. *)
external of_int : int -> int = "%identity"

let () = assert (Sys.int_size = 63)
