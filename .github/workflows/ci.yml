# This workflow has not been run on GitHub. The script that it calls has been run on Debian 12.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # .ci/run installs Debian's packages.
    container:
      image: debian:12
      options: --init
    steps:
      # Without git, the checkout would have no history to build the last release from.
      - run: apt-get update -qq && apt-get install -qq -y git ca-certificates
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: coverage
          path: distribution/verification/target/site/jacoco-aggregate
