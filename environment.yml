# What hexcyte needs to build and to run its tests, without root. docs/clusters.md has the commands.
name: hexcyte
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc_linux-64=14
  - autoconf
  - automake
  - make
  - pkg-config
  - cmocka
  - h5py
  - hdf5
  - libiconv
  - libsbml
  - libxml2-devel
  - libzip
  - libtiff >=4.5
  - openmpi=5
  - python
  - suitesparse
  - sundials=7
  - zlib
