#!/usr/bin/env bash
# glassbox-verified gives each golden certificate the verdict and the statement that are listed for it.
set -euo pipefail
cd "$(dirname "$0")"

# The verdict, the address and the statement, on one line as in a listing.
listed() {
  awk '/^[a-z]/ { verdict = $0 } sub(/^  (statement|message): /, "") { print verdict, $0 }'
}

for pack in ../tests/golden/*.pack; do
  listing=${pack%.pack}.txt
  mapfile -t addresses < <(cut -d ' ' -f 2 "$listing")
  ./glassbox-verified --store "$pack" --allow-assumptions "${addresses[@]}" | listed | diff "$listing" -
  echo "$pack: ${#addresses[@]} accepted"
done
