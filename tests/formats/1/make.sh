#!/usr/bin/env bash
# How the files beside this one were made, by the release of format 1. They are a record: never make them again.
# It needs `faketime`.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../../..
release=$root/target/format-1

mkdir -p "$release"
git -C "$root" archive ec33475 | tar -x -C "$release"
cp "$here/make.rs" "$root/tests/app/upgrade/surface.rs" "$release/tests/app/"
cd "$release"
echo '#![allow(unused)] mod make; mod support; mod surface; #[path = "sweep/table.rs"] mod table;' >tests/app/main.rs
# With throttles on, their table has rows too.
sed -i 's/--rate-limits=off/--exports-per-minute=1000/' tests/app/support/providers.rs
OUT=$here CARGO_TARGET_DIR=$root/target cargo test --test app make
