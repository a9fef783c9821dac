name: Build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - run: .ci/run

  dist:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A program runs on the glibc that it was built with, and on later ones. This has 2.28.
          - { name: linux, runner: ubuntu-latest, container: "almalinux:8" }
          # The archive is for both processors.
          - { name: macos, runner: macos-latest, container: "" }
          - { name: windows, runner: windows-latest, container: "" }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    steps:
      - if: matrix.name == 'linux'
        run: |
          dnf install -y epel-release
          dnf install -y gcc git pkgconf-pkg-config alsa-lib-devel jack-audio-connection-kit-devel
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@master
        with:
          toolchain: "1.95"
      # This also loads the CLAP and plays it.
      - run: cargo xtask install --to target/installed
      - run: cargo xtask dist
      - uses: actions/upload-artifact@v4
        with:
          name: patchpoint-${{ matrix.name }}
          path: target/dist/patchpoint-*
