# Run these as `./x RECIPE`, which installs `just` where it is missing.

set positional-arguments
set dotenv-load

export PATH := justfile_directory() / "www/node_modules/.bin" + ":" + env("PATH")

# List the recipes
default:
    @just --list --unsorted

# Build the playground and serve it
serve: build
    node www/scripts/serve.js

# Write the static site to www/dist
build: (wasm "release") page

# Write www/dist with a module that compiles quickly, but is larger and slower
quick: (wasm "dev") page

# Serve the page, and reload it when its source changes
dev: (wasm "dev") packages
    cd www && vite

# Write the site archive, the single HTML file and the npm tarball to dist
dist: build
    node www/scripts/package.js site dist
    node www/scripts/package.js single-file dist
    node www/scripts/package.js npm dist

# Run every check and every test
test: build lint
    scripts/test-tools
    cargo test --workspace --exclude busywait-web --no-fail-fast
    cargo package --no-verify --allow-dirty --quiet
    cd www && playwright test

# Run browser tests against www/dist as it stands: `./x browser editor`
browser *arguments: packages
    cd www && playwright test "$@"

# Take a screenshot of www/dist: `./x shot out.png --file a.bw --size 800x600 --dark --click Step`
shot *arguments: packages
    @node www/scripts/shot.js "$@"

# Measure speed and memory, all parts or some: `./x bench spin wasm`. With --write, update docs/performance.md
bench *arguments: build
    cargo build --release
    @node bench/run.js "$@"

# Test the explorer against its slow versions and SPIN, on many times the usual number of programs
explore-at-length effort="20":
    BUSYWAIT_EFFORT={{ effort }} cargo test -p busywait-core --test explore -- reductions on_random spin --nocapture

# Hold the signal check against a search of all schedules on 100,000 random programs, and switch off each of its rules
soundness:
    cargo test -p busywait-core --lib signals::tests::soundness -- --include-ignored --nocapture

# Have Coq check the development in coq/, and the export of every proved example and case
coq:
    scripts/test-tools coq
    cargo test -p busywait --test coq -- --include-ignored --nocapture

# Fuzz the parser, the checkers and the readers of links and exercises: `./x fuzz 1000000`
fuzz cases="200000" seed=`date +%s`:
    FUZZ_CASES="{{ cases }}" FUZZ_SEED="{{ seed }}" cargo test -p busywait-core --test inputs fuzz
    FUZZ_CASES="{{ cases }}" FUZZ_SEED="{{ seed }}" cargo test -p busywait-lang --test semantics lowered_programs
    FUZZ_CASES="{{ cases }}" FUZZ_SEED="{{ seed }}" cargo test -p busywait-kernel --test paper no_sequence
    FUZZ_CASES="{{ cases }}" FUZZ_SEED="{{ seed }}" cargo test -p busywait-core --test classroom damaged_files

# Check formatting, lints and types
lint: lint-page
    cargo fmt --all --check
    cargo clippy --workspace --all-targets -- -D warnings

[private]
lint-page: packages
    cd www && biome check --error-on-warnings . ../bench && tsc

# Format all source
format: packages
    cargo fmt --all
    cd www && biome check --write . ../bench

[private]
page: packages
    cd www && vite build --logLevel warn

[private]
wasm profile="dev":
    scripts/wasm {{ profile }}

[private]
packages:
    @cd www && cmp -s package-lock.json node_modules/.installed || (npm ci --no-audit --no-fund && cp package-lock.json node_modules/.installed)
