#!/usr/bin/env bash
# Builds both Fortran layers with flang, and runs their tests.
# Usage: flang.sh FLANG LIBRARY TWIN_C
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
"$1" -O1 -c "$here"/../../bindings/fortran/{igabem,igabem77}.f90
for source in layer.f90 layer.f materials.f90 materials.f twin.f90 twin.f; do
  "$1" -O1 -Werror "$here/$source" igabem.o igabem77.o "$2" -Wl,-rpath,"$(dirname "$2")" -o program
  if [[ $source == twin* ]]; then python3 "$here/compare.py" "$3" ./program; else ./program; fi
done
