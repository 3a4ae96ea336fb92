name: Apps

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        include:
          # The Linux app needs the C library that it was built with, or a newer one. An image keeps that old,
          # whichever runners are on offer.
          - os: ubuntu-latest
            image: python:3.11-slim-bookworm
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.image }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - if: runner.os != 'Linux'
        uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: bash packaging/linux/install-packages.sh imagemagick
      - if: runner.os == 'Windows'
        run: choco upgrade nsis --yes --no-progress
      - run: python packaging/build.py
      - run: python packaging/check_install.py app
      - if: runner.os == 'Linux'
        run: python packaging/check_linux_app.py
      - if: runner.os == 'Windows'
        run: python packaging/check_windows_app.py
      - uses: actions/upload-artifact@v4
        with:
          name: tfgui-${{ runner.os }}
          path: dist/tfgui-*
          if-no-files-found: error
