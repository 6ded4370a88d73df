# All that builds and tests litebed, for a machine without root or apt. ./dev installs it into build/conda-env.
name: litebed
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gxx >=13
  # What is built against it runs on glibc 2.28 and later, as of RHEL 8 and Debian 10.
  - sysroot_linux-64 2.28.*
  - cmake >=3.25
  - ninja
  - ccache
  - pkg-config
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
  # Earlier builds bring a copy of fmt that clashes with the one above.
  - spdlog >=1.15
  - tsl_robin_map
  - xxhash >=0.8
  - zeromq >=4.3.4
  - zlib
  # For plugins in Python, and the package.
  - python >=3.11
  - pybind11 >=2.10
  - cloudpickle
  - matplotlib-base
  - pandas
  # For the tests.
  - gtest >=1.12
  - gmock
  - rapidcheck
  - ipython
  - jsonschema
  - networkx
  - pip
  - pytest
  - scikit-build-core >=0.10
