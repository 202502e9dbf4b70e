#!/usr/bin/env bash
# Lints the R package, builds its source package in target/r, and checks that with its examples and tests.
# It shares the target folder and the profile of `cargo test`, whose `eergm` the tests compare R with.
# The crate is left unoptimised: optimising it takes longer than the tests' small fits do.
set -euo pipefail
cd "$(dirname "$0")"
package=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$(realpath ../..)/target}
export EERGM_PROFILE=dev EERGM_BINARY=${EERGM_BINARY:-$CARGO_TARGET_DIR/debug/eergm} LANG=C.UTF-8
export EERGM_CARGO_FLAGS="--config profile.dev.package.eergm.opt-level=0"

needed=(bit64 broom callr ergm igraph lintr Matrix testthat texreg withr)
if ! Rscript -e 'for (name in commandArgs(TRUE)) find.package(name)' "${needed[@]}" >/dev/null 2>&1; then
    conda=(r-base "${needed[@]/#/r-}")
    prefix=${XDG_CACHE_HOME:-$HOME/.cache}/eergm-ci/r-$(cksum <<<"${conda[*]}" | cut -d' ' -f1)
    if [ ! -e "$prefix/complete" ]; then
        rm -rf "$prefix"
        micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge "${conda[@],,}"
        touch "$prefix/complete"
    fi
    PATH=$prefix/bin:$PATH
fi

set -x
[ -x "$EERGM_BINARY" ] || cargo build --locked --manifest-path ../../Cargo.toml
rustfmt --check --edition 2024 src/rust/src/lib.rs
cp ../../Cargo.lock src/rust/Cargo.lock
R_INCLUDE_DIR=$(Rscript -e 'cat(R.home("include"))') CC=$(R CMD config CC) \
    cargo clippy --manifest-path src/rust/Cargo.toml --target-dir "$CARGO_TARGET_DIR/lint" --no-deps -- -D warnings

mkdir -p "$CARGO_TARGET_DIR/r"
cd "$CARGO_TARGET_DIR/r"
rm -rf eergm_*.tar.gz eergm.Rcheck
R CMD build "$package"
# It needs no list of a registry's packages, which is only for finding circular dependencies.
echo 'options(repos = character())' >profile.R
# One test presses Ctrl-C, which a shell's background job would ignore.
env --default-signal=INT R_PROFILE_USER="$PWD/profile.R" R CMD check --no-manual eergm_*.tar.gz || { tail -n 100 eergm.Rcheck/{00install.out,tests/*.fail}; exit 1; }
if grep '^Status:.*WARNING' eergm.Rcheck/00check.log; then exit 1; fi

# lintr finds the package's own functions in the copy that was just installed.
R_LIBS=$PWD/eergm.Rcheck Rscript -e 'print(lints <- lintr::lint_package(commandArgs(TRUE))); quit(status = length(lints) > 0)' "$package"
Rscript -e 'options(lintr.linter_file = commandArgs(TRUE)[1])' \
    -e 'print(lints <- lintr::lint_dir(commandArgs(TRUE)[2])); quit(status = length(lints) > 0)' \
    "$package/.lintr" "$package/../../benches"
