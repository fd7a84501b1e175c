#!/usr/bin/env bash
# Makes the static library's object with one linker and each objcopy, and uses it beside another Rust library.
# That one is sealed too, since it can show that a panic is still caught afterwards.
# Usage: linkers.sh CMAKE bfd|gold|lld IGABEM_ARCHIVE NEIGHBOUR_ARCHIVE
set -euo pipefail
cmake=$1 linker=$2 igabem=$3 neighbour=$4
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

seal() {
  "$cmake" -DLINKER="ld.$linker" -DOBJCOPY="$objcopy" -DPREFIX="$1_" -DARCHIVE="$2" -DHEADER="$root/$3" \
    -DOBJECT="$work/$1.o" -P "$root/cmake/seal.cmake"
}

for tools in "cc objcopy" "clang llvm-objcopy"; do
  read -r compiler objcopy <<<"$tools"
  seal igabem "$igabem" include/igabem.h
  seal neighbour "$neighbour" tests/c/neighbour.c
  globals=$(nm --extern-only --defined-only "$work/igabem.o" | awk '{ print $3 }' | sort)
  diff <(echo "$globals") <(grep -oP 'igabem_\w+(?=\()' "$root/include/igabem.h" | sort -u)
  for other in "$neighbour" "$work/neighbour.o"; do
    "$compiler" -fuse-ld="$linker" -I"$root/include" -I"$root/examples-c" "$root/tests/c/neighbour.c" \
      "$other" "$work/igabem.o" -lpthread -ldl -lm -o "$work/program"
    "$work/program"
  done
  echo "ok $linker with $tools"
done
