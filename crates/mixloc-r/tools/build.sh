#!/bin/sh
# Builds the Rust library as src/libmixloc_r.a. Makevars calls it in src/.
#
# In a checkout, mixloc's crates lie beside this package. `R CMD build` takes the package alone, but
# follows the links in tools/workspace, so that a source package has them there.
#
#   MIXLOC_PROFILE    cargo's profile; release by default
#   MIXLOC_CHECKOUT   a checkout whose Rust code to build in place of the package's own copy
#   CARGO_TARGET_DIR  where to build
set -eu

PATH="$PATH:${HOME:-}/.cargo/bin"
if ! cargo --version; then
  echo "mixloc needs Rust 1.89 or later to build: see https://rustup.rs" >&2
  exit 1
fi

src=$(pwd)
workspace=${MIXLOC_CHECKOUT:-$src/../../..}
if [ ! -f "$workspace/crates/mixloc-r/src/rust/Cargo.toml" ]; then
  workspace=$(mktemp -d)
  trap 'cd "$src"; rm -rf "$workspace"' EXIT
  cp -RL ../tools/workspace/. "$workspace"
  mkdir -p "$workspace/crates/mixloc-r/src"
  cp -R rust "$workspace/crates/mixloc-r/src"
  # `cargo xtask package` adds every other crate, so that nothing is fetched.
  if [ -f ../tools/vendor.tar.gz ]; then
    gzip -dc ../tools/vendor.tar.gz | (cd "$workspace" && tar -xf -)
    set -- --offline --config 'source.crates-io.replace-with="vendored"' \
      --config 'source.vendored.directory="vendor"'
  fi
fi

profile=${MIXLOC_PROFILE:-release}
target=${CARGO_TARGET_DIR:-target}
cd "$workspace"
cargo build --manifest-path crates/mixloc-r/src/rust/Cargo.toml --profile "$profile" \
  --target-dir "$target" "$@"
[ "$profile" != dev ] || profile=debug
cp "$target/$profile/libmixloc_r.a" "$src"
