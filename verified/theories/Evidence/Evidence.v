(** Evidence, as docs/evidence.md defines it. *)

From Coq Require Import Uint63.
From Glassbox Require Export Bytes Gate.

Inductive evidence :=
| ByResolution (proof : bytes)
| ByBdd (order care : list int)
| ByTable (order : list int)
| BySplit (gates : list gate) (cases : list (lit * evidence)) (rest : evidence)
| ByMerge (pairs : list (lit * lit)) (equal rest : evidence)
| ByCut (nodes : list int) (rest : evidence)
| ByAlgebra (pairs : list (lit * lit)) (rest : evidence)
| ByRedraw (nodes : list (gate * option lit)) (literals : list lit) (equal rest : evidence).
