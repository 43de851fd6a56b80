# Builds and tests the add-on on each platform of packages/native/platforms.cjs, packs them all, and if asked publishes.
name: Release @mlrank/native

on:
  workflow_dispatch:
    inputs:
      publish:
        description: Publish to npm
        type: boolean
        default: false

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
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: darwin-x64, runner: macos-15-intel }
          # An add-on needs a glibc as new as its builder's, so these are old.
          - { platform: linux-arm64-gnu, runner: ubuntu-22.04-arm }
          - { platform: linux-x64-gnu, runner: ubuntu-22.04 }
          # With the C runtime linked in, users need no redistributable.
          - { platform: win32-x64-msvc, runner: windows-2022, rustflags: -C target-feature=+crt-static }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup toolchain install stable --profile minimal --no-self-update && rustup default stable
      - run: npm run build:native
        env:
          RUSTFLAGS: ${{ matrix.rustflags }}
      - run: npm run setup
      - run: node scripts/compile-kernels.js
        working-directory: packages/linalg
      - run: npx vitest run packages/linalg packages/native
        env:
          MLRANK_BACKEND: native
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: packages/native/mlrank.node
          if-no-files-found: error

  pack:
    needs: build
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          registry-url: https://registry.npmjs.org
      - uses: actions/download-artifact@v4
        with:
          path: add-ons
      - run: node packages/native/scripts/pack.js add-ons tarballs
      - uses: actions/upload-artifact@v4
        with:
          name: tarballs
          path: tarballs
      - name: Publish the platforms, and then the package that needs them
        if: inputs.publish
        run: |
          for tarball in ./tarballs/mlrank-native-[a-z]*.tgz ./tarballs/mlrank-native-[0-9]*.tgz; do
            release=$(tar -xOzf "$tarball" package/package.json | jq -r '.name + "@" + .version')
            # A run that stopped halfway can be repeated.
            npm view "$release" version 2> /dev/null | grep -q . || npm publish "$tarball" --access public --loglevel notice
          done
        env:
          NODE_AUTH_TOKEN: ${{ secrets.NPM_TOKEN }}
