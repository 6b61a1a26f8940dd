(* The glassbox-verified command. It reads files and prints. Each verdict comes from [Checker.check], which is
   extracted from theories/Check.v. *)

let usage = "usage: glassbox-verified [--store PATH] [--allow-assumptions] [--timeout SECONDS] ADDRESS..."

let store_path = ref ".glassbox"
let allow_assumptions = ref false
let seconds = ref 3600

let flags =
  [ ("--store", Arg.Set_string store_path, "PATH a store's folder or a pack file; .glassbox by default");
    ("--allow-assumptions", Arg.Set allow_assumptions, " let `conditional` pass");
    ("--timeout", Arg.Set_int seconds, "SECONDS for each certificate with its lemmas; 3600 by default") ]

(* A wrong call, a store that cannot be read, or output that cannot be written. *)
let give_up message =
  prerr_endline ("glassbox-verified: " ^ message);
  exit 2

(* Only a regular file is read: a pipe or a device might never end. *)
let read_file path : Checker.bytes =
  if (Unix.stat path).st_kind <> Unix.S_REG then raise (Sys_error "a file of the store is not a regular file");
  let channel = open_in_bin path in
  let count = in_channel_length channel in
  let content = really_input_string channel count in
  close_in channel;
  let byte_at position =
    let _, position = Uint63.to_int2 position in
    Uint63.of_int (if 0 <= position && position < count then Char.code content.[position] else 0)
  in
  { byte_count = Uint63.of_int count; byte_at }

(* Coq's strings are lists of characters. *)
let native characters = String.of_seq (List.to_seq characters)

let hexadecimal address = Z.format "%064x" address

(* Each file is read once, so the store is a function even if the folder changes. *)
let open_folder folder : Checker.store =
  let known = Hashtbl.create 64 in
  fun address ->
    let path = Filename.concat (Filename.concat folder "objects") (hexadecimal address) in
    if not (Hashtbl.mem known path) then
      Hashtbl.add known path (try Some (read_file path) with Unix.Unix_error (Unix.ENOENT, _, _) -> None);
    Hashtbl.find known path

let open_store path : Checker.store =
  if Sys.is_directory path then open_folder path
  else
    match Checker.open_pack (read_file path) with
    | Checker.Ok store -> store
    | Checker.Refused reason | Checker.Limit reason -> raise (Sys_error (native reason))

let parse_address word =
  let is_digit character = String.contains "0123456789abcdefABCDEF" character in
  if String.length word <> 64 || not (String.for_all is_digit word) then
    give_up (Printf.sprintf "%S is not an address of 64 hexadecimal digits" word);
  Z.of_string_base 16 word

(* A closed pipe is no error: the checks go on, so the exit status still covers them all. *)
let say text =
  let line = text ^ "\n" in
  try ignore (Unix.write_substring Unix.stdout line 0 (String.length line)) with
  | Unix.Unix_error (Unix.EPIPE, _, _) -> ()
  | Unix.Unix_error (cause, _, _) -> give_up ("cannot write: " ^ Unix.error_message cause)

let say_unfinished word address cause =
  say (Printf.sprintf "%s %s\n  message: %s" word (hexadecimal address) (String.escaped cause))

let ran_out = "the check ran out of time, memory or stack"

(* Prints the verdict, and says whether it passes. *)
let check store address =
  try
    let verdict = Checker.check store address in
    say (native (Checker.verdict_text address verdict));
    Checker.passes !allow_assumptions verdict
  with
  | Out_of_memory | Stack_overflow ->
      say_unfinished "exhausted" address ran_out;
      false
  | failure ->
      say_unfinished "error" address (Printexc.to_string failure);
      false

(* Each check has a process of its own, which the system may end at a limit. *)
let check_apart store address =
  match Unix.fork () with
  | 0 ->
      ignore (Unix.alarm !seconds);
      exit (if check store address then 0 else 1)
  | child -> (
      match snd (Unix.waitpid [] child) with
      | Unix.WEXITED 0 -> true
      | Unix.WEXITED 1 -> false
      | _ ->
          say_unfinished "exhausted" address ran_out;
          false)

let () =
  Sys.set_signal Sys.sigpipe Sys.Signal_ignore;
  let addresses = Queue.create () in
  Arg.parse (Arg.align flags) (fun word -> Queue.add (parse_address word) addresses) usage;
  if Queue.is_empty addresses || !seconds <= 0 then give_up usage;
  let store =
    try open_store !store_path with
    | Sys_error cause -> give_up (Printf.sprintf "cannot read %S: %s" !store_path cause)
    | failure -> give_up (Printf.sprintf "cannot read %S: %s" !store_path (Printexc.to_string failure))
  in
  let all_pass = Queue.fold (fun so_far address -> check_apart store address && so_far) true addresses in
  exit (if all_pass then 0 else 1)
