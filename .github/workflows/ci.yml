# The reference data may not be redistributed, so this runs the checks that need none.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      # Pinned, because each new compiler brings new lints.
      - run: rustup toolchain install 1.95.0 --profile minimal --component rustfmt,clippy
      - run: rustup default 1.95.0
      - run: bash .ci/run --no-data

  minimum-rust:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.88.0 --profile minimal
      - run: cargo +1.88.0 check --workspace --all-features --locked
