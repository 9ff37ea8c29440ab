name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  # On Debian 12, whose Ardour the host tests drive.
  linux:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add clippy rustfmt
      - run: .ci/run
      - run: cargo test --workspace
      - run: cargo xtask test-systems old-linux
      - uses: actions/upload-artifact@v4
        with:
          name: stereofx-linux
          path: target/dist/*
      - run: cargo xtask test-clicks
      - run: cargo xtask test-systems macos x86_64
      - run: cargo xtask test-systems windows-dsp
      - run: cargo xtask test-systems windows-editor

  arm:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: rustup target add aarch64-unknown-linux-gnu
      - run: apt-get update && apt-get install --yes gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
      - run: cargo xtask test-systems arm

  others:
    strategy:
      fail-fast: false
      matrix:
        system: [windows, macos]
    runs-on: ${{ matrix.system }}-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
        if: matrix.system == 'macos'
      - run: cargo xtask test
      - run: cargo xtask package
      - uses: actions/upload-artifact@v4
        with:
          name: stereofx-${{ matrix.system }}
          path: target/dist/*
