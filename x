#!/bin/sh
# Runs a recipe of the justfile, and installs `just` into .tools first if the machine has none.
set -eu
cd "$(dirname "$0")"
PATH="$PATH:$PWD/.tools/bin"

for tool in rustup node npm; do
  command -v $tool >/dev/null || { echo "busywait needs rustup and Node 20.19 or later, and $tool was not found." >&2; exit 2; }
done

if ! command -v just >/dev/null; then
  echo "Installing just into .tools" >&2
  { command -v micromamba >/dev/null && micromamba create -q -y -p "$PWD/.tools" -c conda-forge just; } ||
    cargo install just --locked --debug --root .tools
fi
exec just "$@"
