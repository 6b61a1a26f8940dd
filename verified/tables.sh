#!/usr/bin/env bash
# tables.sh MODULE prints that module, from the data files that the checker in Rust reads. So each stands in one place.
set -euo pipefail
cd "$(dirname "$0")/.."

# The lines of the input, as the items of a list.
list() {
  echo "Definition $1 := ["
  sed -e 's/^/  /' -e '$!s/$/;/'
  echo "]."
}

# Each line, as a string.
strings() {
  sed -e 's/"/""/g' -e 's/.*/"&"/' "$1"
}

# Each line, as a pair of its first word and a list of the others.
entries() {
  strings "$1" | sed -e 's/ /",["/' -e 's/ /"; "/g' -e 's/.*/(&])/'
}

# The bytes of a file, as rows of 32-bit words, lowest byte first. Each row is a function, or OCaml would build them all
# in one, and overflow its stack in compiling that.
rows() {
  od -An -v -tu4 -w128 --endian=little "$1" | sed -e 's/^ *//' -e 's/  */; /g' -e 's/.*/fun _ : unit => [&]%uint63/'
}

echo "(** Written by tables.sh. *)"
echo "From Coq Require Import List String Uint63."
echo "Import ListNotations."
echo "Local Open Scope string_scope."
case $1 in
  Tables)
    strings kernel/src/common_lisp.txt | list common_lisp_names
    strings kernel/src/acl2_exports.txt | list acl2_exports
    ;;
  BuiltInTables)
    entries checker/src/built_in.txt | list built_in_addresses
    rows verified/built_in.pack | list built_in_pack_words
    echo "Definition built_in_pack_size := $(wc -c <verified/built_in.pack)%uint63."
    ;;
  LawText)
    strings kernel/src/laws.lisp | list laws_lisp
    ;;
  *) exit 2 ;;
esac
