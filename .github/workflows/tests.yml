name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # The whole suite, against the real programs. Slurm and FUSE need the privileges.
  debian:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    container:
      image: node:24-bookworm
      options: --privileged --init
    steps:
      - uses: actions/checkout@v6
      - name: Fetch the reference data
        env:
          ARCHIVE: ${{ vars.REFERENCE_DATA_URL }}
        run: |
          test -n "$ARCHIVE" || { echo 'Set the repository variable REFERENCE_DATA_URL to a .tar.gz of the reference data.'; exit 1; }
          mkdir -p ../shared/data
          curl --fail --location --silent --show-error "$ARCHIVE" | tar -xz -C ../shared/data
      - run: .ci/run

  # The real desktop window, on each platform.
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - run: npm run setup
      - run: npx --no install-electron
      - run: ${{ runner.os == 'Linux' && 'xvfb-run' || '' }} npx vitest run tests/app/desktop-smoke.test.ts
