#!/usr/bin/env bash
# How the release of format 2 made the files beside this one. They are a record: never make them again.
# It needs libpq and `faketime`.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../../..
release=$root/target/format-2

mkdir -p "$release"
git -C "$root" archive 2b7a893 | tar -x -C "$release"
cd "$release"
cp "$here/make.rs" tests/app/
# The recording steps are those of format 1. Only format 1 wrote to `balances`.
sed -e 's/^fn /pub fn /; /^#\[test\]/d; s/|| database == SINGAPORE/& || table == "balances"/' \
  -e 's/http:\/\/pay.example.com/https:\/\/pay.example.com/' tests/formats/1/make.rs >tests/app/format_1.rs
sed -i 's/http:\/\/pay.example.com/https:\/\/pay.example.com/' tests/app/upgrade/surface.rs
cat >tests/app/main.rs <<'RUST'
#![allow(unused)]
mod format_1;
mod make;
mod support;
#[path = "upgrade/surface.rs"]
mod surface;
#[path = "sweep/table.rs"]
mod table;
RUST
# With throttles on, their table has rows too.
sed -i 's/--rate-limits=off/--exports-per-minute=1000/' tests/app/support/providers/mod.rs
OUT=$here CARGO_TARGET_DIR=$root/target cargo test --features postgres --test app make
