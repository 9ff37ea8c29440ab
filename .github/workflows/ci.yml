name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  # On Debian 12, whose Ardour the host tests drive.
  linux:
    runs-on: ubuntu-24.04
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v7
      - run: rustup component add clippy rustfmt
      - run: .ci/run all

  # Each of these has a machine of its own, since their build trees would not fit on one disk.
  from-linux:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The crate must also work on the dependencies as they are published.
          - run: cargo test --workspace
          - run: cargo xtask test-clicks
          - run: cargo xtask test-systems old-linux
            packages: python3-venv
          - run: cargo xtask test-systems arm
            targets: aarch64-unknown-linux-gnu
            packages: gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
          - run: cargo xtask test-systems macos x86_64
            targets: x86_64-apple-darwin
          - run: cargo xtask test-systems windows
            targets: x86_64-pc-windows-gnu
            packages: &wine gcc-mingw-w64-x86-64 wine wine64 xvfb xauth xdotool openbox libegl1 libgl1 libgl1-mesa-dri
          - run: cargo xtask test-systems windows-dsp
            targets: x86_64-pc-windows-gnu
            packages: *wine
          - run: cargo xtask test-systems windows-editor
            targets: x86_64-pc-windows-gnu
            packages: *wine
    runs-on: ubuntu-24.04
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v7
      - run: rustup component add clippy
      - run: rustup target add ${{ matrix.targets }}
        if: matrix.targets
      - run: apt-get update && apt-get install --yes --no-install-recommends ${{ matrix.packages }}
        if: matrix.packages
      - run: ${{ matrix.run }}

  others:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-2025, macos-15]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup default 1.95
      - run: cargo xtask test

  # Apart from the tests, so that every commit has its downloads.
  package:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, windows-2025, macos-15]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup default 1.95
      - run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
        if: runner.os == 'macOS'
      - run: cargo xtask package
      # Without Zig, packaging only warns, and links for the runner's own glibc.
      - run: test -x target/zig/bin/cargo-zigbuild
        if: runner.os == 'Linux'
      - uses: actions/upload-artifact@v7
        with:
          name: stereofx-${{ matrix.system }}
          path: target/dist/*
          if-no-files-found: error

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [linux, from-linux, others, package]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          path: dist
          pattern: stereofx-*
          merge-multiple: true
      - run: .ci/checksums "${GITHUB_REF_NAME#v}" dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --title "StereoFX ${GITHUB_REF_NAME#v}" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
