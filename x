#!/bin/sh
# Runs a recipe of the justfile, and installs `just` into .tools first if the machine has none.
set -eu
cd "$(dirname "$0")"
PATH="$PATH:$PWD/.tools/bin"

for tool in rustup node npm; do
  command -v $tool >/dev/null || { echo "busywait needs rustup and Node, and $tool was not found." >&2; exit 2; }
done

# These are the versions that Vite runs on.
node_version=$(node --version)
case $node_version in
  v20.19.* | v20.[2-9][0-9].* | v22.1[2-9].* | v22.[2-9][0-9].* | v2[3-9].* | v[3-9][0-9].*) ;;
  *) echo "busywait needs Node 22.12 or later (or 20.19 or a later 20), but this is Node $node_version." >&2; exit 2 ;;
esac

if ! command -v just >/dev/null; then
  echo "Installing just into .tools" >&2
  { command -v micromamba >/dev/null && micromamba create -q -y -p "$PWD/.tools" -c conda-forge just; } ||
    cargo install just --locked --debug --root .tools
fi
exec just "$@"
