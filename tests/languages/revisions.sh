#!/usr/bin/env bash
# Julia's package loads the Rust of the revision that was asked for. The repository has the real package, and in the
# library's place a crate that builds at once and only tells its version.
# Usage: revisions.sh JULIA
set -euo pipefail
julia=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work"/{repository/{src,bindings},depot/registries/Empty}
cd "$work/repository"
unset IGABEM_LIBRARY CARGO_TARGET_DIR JULIA_LOAD_PATH
export JULIA_DEPOT_PATH=$work/depot JULIA_PKG_SERVER= PATH=$PATH:$HOME/.cargo/bin
# With a registry of its own, however empty, Pkg does not download the general one.
printf 'name = "Empty"\nuuid = "5c1e9f0e-0000-4000-8000-000000000000"\nrepo = "none"\n[packages]\n' \
  >../depot/registries/Empty/Registry.toml

commit() {
  printf '#[unsafe(no_mangle)] extern "C" fn igabem_version() -> *const u8 { c"%s.0.0".as_ptr().cast() }\n' "$1" >src/lib.rs
  cargo generate-lockfile --quiet --offline
  git add --all
  git commit --quiet --message="Version $1"
}

# In an environment, runs a call of Pkg and expects a version.
expect() {
  local version
  version=$("$julia" --startup-file=no --compile=min --project="$work/$1" -e "import Pkg
    add(rev::String) = Pkg.add(; url=ARGS[1], rev, subdir=\"bindings/julia\")
    $2; using Igabem; println('\n', Igabem.version())" "file://$PWD" 2>"$work/log" | tail -n 1) || true
  [[ $version == "$3.0.0" ]] || { cat "$work/log" && echo "FAILED: $2 in $1 gave $version, not $3.0.0" && exit 1; }
}

cp -r "$root/bindings/julia" bindings
cp "$root/.gitignore" .
printf '[package]\nname = "igabem"\nedition = "2024"\n[lib]\ncrate-type = ["cdylib"]\n' >Cargo.toml
git init --quiet --initial-branch=main
git config user.name test
git config user.email test@localhost
commit 1
git tag --annotate --message=First v1
commit 2
expect tagged 'add("v1")' 1
expect branch 'add("main")' 2
commit 3
expect branch 'Pkg.update()' 3
expect tagged 'Pkg.build("Igabem")' 1
expect tagged "add(\"$(git rev-parse HEAD~)\")" 2

# On a fresh machine, a manifest whose branch has since changed the package gets the last Rust that went with it.
echo >>bindings/julia/src/Igabem.jl
commit 4
rm -rf ../depot/{packages,clones,compiled}
expect branch 'Pkg.instantiate()' 3
