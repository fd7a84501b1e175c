# Builds and tests on the systems that `.ci/run` does not reach.
name: systems
on: [push, pull_request]
permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: Windows with MSVC, os: windows-latest }
          - { name: Windows with MinGW, os: windows-latest, target: x86_64-pc-windows-gnu, flags: -G Ninja -DCMAKE_C_COMPILER=gcc }
          - { name: macOS on ARM, os: macos-latest, flags: -DCMAKE_Fortran_COMPILER=gfortran-14 }
          - { name: macOS on Intel, os: macos-15-intel, flags: -DCMAKE_Fortran_COMPILER=gfortran-14 }
          - { name: Linux on ARM, os: ubuntu-24.04-arm, flags: -DIGABEM_TEST_WITH_TOOLS=OFF }
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: julia-actions/setup-julia@v2
      - if: matrix.target
        run: rustup target add ${{ matrix.target }}
      - name: Build
        run: |
          cmake -S . -B build -DIGABEM_BUILD_TESTS=ON -DCMAKE_INSTALL_PREFIX=installed ${{ matrix.flags }}
          cmake --build build --config Release --parallel 4
          cmake --install build --config Release
      - name: Test C, C++ and Fortran
        # Git's shell puts its own MinGW libraries before the compiler's.
        run: PATH="$(dirname "$(command -v gcc)"):$PATH" ctest --test-dir build --build-config Release --output-on-failure --parallel 3
      - name: Test the wheel
        if: ${{ !matrix.target }}
        env:
          MPLBACKEND: Agg
        run: |
          python -m pip install . matplotlib scipy shapely
          python tests/languages/layer.py
      - name: Test Julia
        if: ${{ !matrix.target }}
        run: julia --threads=2 --project=bindings/julia -e 'import Pkg; Pkg.build(); Pkg.test()'
