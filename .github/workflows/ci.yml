name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # `.ci/run` installs Debian's packages, and needs to be root for that.
    container: debian:12
    steps:
      - run: apt-get update && apt-get install -y ca-certificates curl git g++ libicu72 npm
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
