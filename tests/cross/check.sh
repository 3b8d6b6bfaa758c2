#!/usr/bin/env bash
# Usage: check.sh NATIVE_FUGUE FOREIGN_COMMAND...
# Checks that a build for another processor reads the golden files, and makes the same states.
set -euo pipefail

native=$1
foreign=("${@:2}")
fixtures=$(cd "$(dirname "$0")/../../fixtures" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

digest() { "$@" | sed -n 's/^digest *//p'; }

count=0
for golden in "$fixtures"/format-*; do
  while read -r expected name; do
    diff <(digest "${foreign[@]}" info "$golden/$name") <(echo "$expected")
    count=$((count + 1))
  done <"$golden/digests.txt"
  # Format 2's release drew a moved item and its tick as two lines, which was a wrong result.
  "${foreign[@]}" export "$golden/state.fst" |
    cmp - <(sed '/^- \[x\] buy tea$/d; s/\[ \] buy tea/[x] buy tea/' "$golden/state.txt")

  [[ -d $golden/synced ]] || continue
  rm -rf synced
  cp -R "$golden/synced" .
  "${foreign[@]}" sync synced/notes synced/folder
  "${foreign[@]}" sync synced/new synced/folder
  diff -r -x .fugue synced/new "$golden/synced/notes"
  "$native" status synced/new >/dev/null
done

sealed=$fixtures/format-2/encrypted
cp -R "$sealed/folder" sealed
"${foreign[@]}" sync unsealed sealed --passphrase-file "$sealed/passphrase.txt"
"$native" sync unsealed-here sealed --passphrase-file "$sealed/passphrase.txt"
diff -r -x .fugue unsealed unsealed-here

# Passages are named by hashes of what a diff finds, so both must agree on every step of it.
seq 30000 >base.txt
sed 's/77/seventy seven/' base.txt >edited.txt
work() {
  local name=$1 text
  shift
  "$@" init base.txt -o "$name.fst"
  for text in edited.txt "$fixtures"/texts/*; do
    "$@" init base.txt -o side.fst --force
    "$@" record side.fst "$text"
    "$@" export side.fst | cmp - "$text"
    "$@" merge "$name.fst" side.fst
  done
  "$@" diff side.fst "$name.fst" -o "$name-delta.fst"
}
work native "$native" 2>native.log
work foreign "${foreign[@]}" 2>foreign.log
diff native.log <(sed s/foreign/native/g foreign.log)
for name in '' -delta; do
  diff <("$native" info "foreign$name.fst" | grep -v ^bytes) \
    <("${foreign[@]}" info "native$name.fst" | grep -v ^bytes)
done

echo "${foreign[0]}: $count golden digests agree, and so do new edits, merges and a sync."
