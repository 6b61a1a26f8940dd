(* Sets the limits of the process. It is linked first, and so runs before the checker's tables are made. *)

(* OCaml cannot set limits, so the command starts again under a shell that does: a stack of 1 GiB, and 8 GiB of data.
   Where the system allows less, that stands. *)
let restart_with_limits () =
  let script = {|{ ulimit -s 1048576 || ulimit -s "$(ulimit -Hs)"; ulimit -d 8388608; } 2>/dev/null; exec "$@"|} in
  let arguments = List.tl (Array.to_list Sys.argv) in
  Unix.putenv "GLASSBOX_OWN_LIMITS" "1";
  (* Large pages, where the C library has them. *)
  Unix.putenv "GLIBC_TUNABLES" "glibc.malloc.hugetlb=1";
  Unix.execv "/bin/sh" (Array.of_list ([ "sh"; "-c"; script; "sh"; Sys.executable_name ] @ arguments))

(* Once the heap has a gigabyte, memory counts for more than time. *)
let spare_memory () =
  if (Gc.quick_stat ()).heap_words > 1 lsl 27 then Gc.set { (Gc.get ()) with space_overhead = 100 }

(* Each write to one of Coq's arrays leaves a record that outlives the minor heap. So that heap is small, and the major
   one is filled in order (policy 0) and seldom marked. *)
let tune_collector () =
  Gc.set
    { (Gc.get ()) with
      minor_heap_size = 1 lsl 18; allocation_policy = 0; space_overhead = 400; max_overhead = 1_000_000 };
  ignore (Gc.create_alarm spare_memory)

let () =
  if Sys.getenv_opt "GLASSBOX_OWN_LIMITS" = None then restart_with_limits ();
  tune_collector ()
