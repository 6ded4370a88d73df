# Build it with: rattler-build build --recipe deploy/conda --channel conda-forge --output-dir DIR
package:
  name: litebed
  version: 0.2.0

source:
  path: ../..

build:
  number: 0
  script:
    - cmake -G Ninja -B out ${CMAKE_ARGS} -DCMAKE_BUILD_TYPE=Release -DCMAKE_UNITY_BUILD=ON
      -DCMAKE_UNITY_BUILD_BATCH_SIZE=32 -DCMAKE_INSTALL_PREFIX="${PREFIX}" -DPython_EXECUTABLE="${PYTHON}"
    - cmake --build out --parallel "${CPU_COUNT}" --target manual
    - cmake --install out
    - echo "${PREFIX}/lib/litebed/python" > "${SP_DIR}/litebed.pth"

requirements:
  build:
    - ${{ compiler('cxx') }}
    - sysroot_linux-64 2.28.*
    - cmake >=3.25
    - ninja
    - pkg-config
  host:
    - cli11 >=2.1
    - cppzmq >=4.9
    - fmt >=11
    - glpk 5.*
    - icu
    - libarchive >=3.6
    - libboost-devel >=1.82
    - libiconv
    - libsodium
    - metis >=5.1
    - nlohmann_json >=3.11
    - pugixml
    - pybind11 >=2.10
    - python >=3.11
    - spdlog >=1.15
    - tsl_robin_map
    - xxhash >=0.8
    - zeromq >=4.3.4
    - zlib
  run:
    # For plugins.
    - gxx >=13
    - python
    # For `import litebed`.
    - cloudpickle
    - matplotlib-base
    - pandas
  ignore_run_exports:
    by_name:
      - libboost

tests:
  - script:
      - litebed run "${PREFIX}/share/litebed/examples/demo" --agents 3 -o demo
      - litebed new mine
      - litebed run mine --set capacity=30 -o mine-results
      - litebed new in-python --python
      - python -c "import litebed; litebed.run('in-python', set={'capacity':30}).plot()"

about:
  summary: Testbed for caching and content-search experiments
  license: GPL-3.0-or-later
  license_file: LICENSE
