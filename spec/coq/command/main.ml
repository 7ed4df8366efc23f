(* The driver of pascheck-coq. It reads bytes, and prints what the extracted code says of them. *)

let usage : string =
  "Checks certificates with the checker that is proved sound in Coq.\n\n\
   Usage: pascheck-coq CERTIFICATE...\n\n\
  \  CERTIFICATE  a file, or - for standard input\n\n\
   Exit status: 0 if every certificate is valid and complete; 2 if one is unreadable, of an\n\
   unknown version or past a limit; otherwise 1."

let byte_of_code : Verified.byte array = Array.of_list (Option.get Verified.all_bytes)

let char_of_byte (byte : Verified.byte) : char =
  let rec search code = if byte_of_code.(code) == byte then Char.chr code else search (code + 1) in
  search 0

(* The checker has this limit too, but a list of so many bytes would not fit in memory. *)
let most_bytes : int = 1 lsl 30

let read_all (channel : in_channel) : Verified.byte list =
  let block = Bytes.create 65536 in
  let rec blocks_backwards total earlier =
    if total > most_bytes then raise (Sys_error "the file is larger than 1 GiB");
    match input channel block 0 (Bytes.length block) with
    | 0 -> earlier
    | count -> blocks_backwards (total + count) (Bytes.sub_string block 0 count :: earlier)
  in
  let prepend char later = byte_of_code.(Char.code char) :: later in
  List.fold_left (fun later text -> String.fold_right prepend text later) [] (blocks_backwards 0 [])

let read (path : string) : Verified.byte list =
  if path = "-" then read_all stdin
  else
    let channel = open_in_bin path in
    Fun.protect ~finally:(fun () -> close_in_noerr channel) (fun () -> read_all channel)

(* Names are escaped, so that none can forge a line of output. *)
let check (path : string) : int * string =
  match Verified.run (read path) with
  | status, text ->
      let code = match status with ExitZero -> 0 | ExitOne -> 1 | ExitTwo -> 2 in
      (code, String.of_seq (Seq.map char_of_byte (List.to_seq text)))
  | exception Sys_error problem -> (2, "unreadable: " ^ String.escaped problem)
  | exception Out_of_memory -> (2, "unreadable: there is not enough memory")

let complain (problem : string) : int =
  prerr_endline ("pascheck-coq: " ^ problem);
  2

let run (arguments : string list) : int =
  let is_option argument = String.length argument > 1 && argument.[0] = '-' in
  let report worst path =
    let status, text = check path in
    print_endline (String.escaped path ^ ": " ^ text);
    max worst status
  in
  match List.find_opt is_option arguments with
  | Some ("-h" | "--help") ->
      print_endline usage;
      0
  | Some option -> complain (Printf.sprintf "unknown option %S (see pascheck-coq --help)" option)
  | None when arguments = [] -> complain "no certificate is named (see pascheck-coq --help)"
  | None -> List.fold_left report 0 arguments

let () =
  let arguments = List.tl (Array.to_list Sys.argv) in
  exit (try run arguments with Sys_error problem -> complain ("cannot write: " ^ problem))
