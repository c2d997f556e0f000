name: Build

on: [push, pull_request]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    container:
      # The hosts of the tests are Debian 12's, and what is built here runs on any newer system.
      image: rust:1-bookworm
      # The multicast tests make network namespaces of their own.
      options: --privileged
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD" && bash .ci/run
      # An uploaded file would lose its executable bit, but those inside an archive keep theirs.
      - uses: actions/upload-artifact@v4
        with:
          name: haasbox-Linux
          path: target/package/*
          if-no-files-found: error

  other:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo xtask package --locked
      - uses: actions/upload-artifact@v4
        with:
          name: haasbox-${{ runner.os }}
          path: target/package/*
          if-no-files-found: error
      - name: Add the loopback addresses that the tests send from
        if: runner.os == 'macOS'
        run: |
          sudo ifconfig lo0 alias 127.0.0.2
          sudo ifconfig lo0 alias 127.0.0.3
      - run: cargo xtask test --locked
