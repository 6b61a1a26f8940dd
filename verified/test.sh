#!/usr/bin/env bash
# glassbox-verified gives each golden certificate the verdict and the statement that are listed for it, and has the exit
# statuses of glassbox-check.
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

# status EXPECTED ARGUMENT...
status() {
  local got=0
  ./glassbox-verified --store ../tests/golden/terms.pack "${@:2}" >/dev/null 2>&1 || got=$?
  if [ "$got" -ne "$1" ]; then
    echo "the exit status is $got, and not $1, for: ${*:2}"
    exit 1
  fi
}

proved=$(awk '$1 == "proved" { print $2; exit }' ../tests/golden/terms.txt)
conditional=$(awk '$1 == "conditional" { print $2; exit }' ../tests/golden/terms.txt)
missing=$(printf '%064d' 0)
status 0 "$proved"
status 0 --allow-assumptions "$conditional"
status 1 "$conditional" "$proved"
status 1 --allow-assumptions "$missing" "$proved"
status 2
status 2 "${proved:0:8}"
status 2 --unknown "$proved"
status 2 --store no-such-store "$proved"
status 2 --store test.sh "$proved"
echo "the exit statuses are right"
