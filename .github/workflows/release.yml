# Builds the wheels, the source package and the binaries for a tag, and attaches them to a draft release.
# This workflow has been checked with actionlint, and has never been run.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The Linux binaries are static, so that they run on a cluster's older system.
          - { runner: ubuntu-24.04, wheel: x86_64-unknown-linux-gnu, binary: x86_64-unknown-linux-musl }
          - { runner: ubuntu-24.04-arm, wheel: aarch64-unknown-linux-gnu, binary: aarch64-unknown-linux-musl }
          - { runner: macos-15-intel, wheel: x86_64-apple-darwin, binary: x86_64-apple-darwin }
          - { runner: macos-15, wheel: aarch64-apple-darwin, binary: aarch64-apple-darwin }
          - { runner: windows-2025, wheel: x86_64-pc-windows-msvc, binary: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.binary }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build and try the binary
        run: |
          rustup target add "$TARGET"
          cargo build --release --locked --target "$TARGET"
          "target/$TARGET/release/eergm" fit config/florentine.toml --seed 1
          mkdir -p dist "eergm-$TARGET"
          cp "target/$TARGET/release/eergm${{ runner.os == 'Windows' && '.exe' || '' }}" LICENSE-* README.md "eergm-$TARGET"
          python -m ${{ runner.os == 'Windows' && 'zipfile' || 'tarfile' }} --create \
            "dist/eergm-$TARGET.${{ runner.os == 'Windows' && 'zip' || 'tar.gz' }}" "eergm-$TARGET"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.wheel }}
          manylinux: "2014"
          args: --release --locked --manifest-path bindings/python/Cargo.toml --out dist
      - name: Try the wheel
        run: |
          pip install --no-index --find-links dist eergm
          eergm fit config/florentine.toml --seed 1
          python -c 'import eergm; assert eergm.fit(config="config/florentine.toml", seed=1).converged'
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.wheel }}
          path: dist

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --manifest-path bindings/python/Cargo.toml --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: source
          path: dist

  release:
    if: github.ref_type == 'tag'
    needs: [build, source]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
