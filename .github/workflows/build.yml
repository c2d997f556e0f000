name: Build

on: [push, pull_request]

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo xtask bundle --locked
      - run: cargo build --release --locked --package haasbox-cli
      - uses: actions/upload-artifact@v4
        with:
          name: haasbox-${{ runner.os }}
          path: |
            target/bundled
            target/release/haasbox
            target/release/haasbox.exe

  test:
    runs-on: ubuntu-latest
    # The hosts of the tests are Debian 12's.
    container: rust:1-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD" && bash .ci/run
