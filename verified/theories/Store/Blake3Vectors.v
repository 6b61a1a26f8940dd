(** Some of BLAKE3's published test vectors, at the edges of a block, a chunk and a tree. *)

From Coq Require Import Uint63.
From Glassbox Require Import Spec Bytes Store.

Definition sample (count : int) : bytes := {| byte_count := count; byte_at := fun place => (place mod 251)%uint63 |}.

Example vectors :
  map (fun count => address_text (hash (sample count))) [0; 1; 64; 65; 1024; 1025; 2048; 3073; 31744]%uint63 = [
    "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262";
    "2d3adedff11b61f14c886e35afa036736dcd87a74d27b5c1510225d0f592e213";
    "4eed7141ea4a5cd4b788606bd23f46e212af9cacebacdc7d1f4c6dc7f2511b98";
    "de1e5fa0be70df6d2be8fffd0e99ceaa8eb6e8c93a63f2d8d1c30ecb6b263dee";
    "42214739f095a406f3fc83deb889744ac00df831c10daa55189b5d121c855af7";
    "d00278ae47eb27b34faecf67b4fe263f82d5412916c1ffd97c8cb7fb814b8444";
    "e776b6028c7cd22a4d0ba182a8bf62205d2ef576467e838ed6f2529b85fba24a";
    "7124b49501012f81cc7f11ca069ec9226cecb8a2c850cfe644e327d22d3e1cd3";
    "62b6960e1a44bcc1eb1a611a8d6235b6b4b78f32e7abc4fb4c6cdcce94895c47"]%string.
Proof. vm_compute. reflexivity. Qed.
