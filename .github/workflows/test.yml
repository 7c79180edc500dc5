name: test
on: [push, pull_request]

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y xvfb xdotool x11-utils openbox libegl1 libgl1 libgl1-mesa-dri
      - if: runner.os == 'Windows'
        run: choco install make
      - if: runner.os == 'Windows' # its runners have only OpenGL 1.1
        uses: ssciwr/setup-mesa-dist-win@v2
      - run: make test
