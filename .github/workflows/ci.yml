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
      - run: .ci/run all
      # The crate must also work on the dependencies as they are published.
      - run: rm target/patched/config.toml && cargo test --workspace
      - run: cargo xtask test-systems old-linux
      - run: cargo xtask test-clicks
      - run: cargo xtask test-systems macos x86_64
      - run: cargo xtask test-systems windows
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
      - run: cargo xtask test

  # Apart from the tests, so that every commit has its downloads.
  package:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu, windows, macos]
    runs-on: ${{ matrix.system }}-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
        if: matrix.system == 'macos'
      - run: cargo xtask package
      # Without Zig, packaging only warns, and links for the runner's own glibc.
      - run: test -x target/zig/bin/cargo-zigbuild
        if: matrix.system == 'ubuntu'
      - uses: actions/upload-artifact@v4
        with:
          name: stereofx-${{ matrix.system }}
          path: target/dist/*
          if-no-files-found: error

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [linux, arm, others, package]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          path: dist
          pattern: stereofx-*
          merge-multiple: true
      - run: .ci/checksums "${GITHUB_REF_NAME#v}" dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --title "StereoFX ${GITHUB_REF_NAME#v}" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
