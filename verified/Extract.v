(** Writes checker.ml. The only ties between Coq's types and OCaml's are those of Coq's own library. *)

From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlString ExtrOcamlZBigInt ExtrOCamlInt63 ExtrOCamlPArray.
From Glassbox Require Store Check.

(** Coq 8.16 writes the type of arrays wrongly where it inlines it. *)
Extraction NoInline PArray.array.

Extraction "checker.ml" Check.check Check.passes Check.verdict_text Store.open_pack.
