# How programs are built and run. docs/submitting.md says how to add to this table.
c++:
  suffixes: [.cpp, .cc, .cxx]
  build: [g++, -O2, -DONLINE_JUDGE, -march=native, -o, "{program}", "{source}"]
  includes: &c_includes '(?m)^\s*#\s*include\s*"([^"]+)"'
  include_suffixes: [.h, .hh, .hpp, .hxx, .inc, .ipp, .tpp]
c:
  suffixes: [.c]
  build: [gcc, -O2, -DONLINE_JUDGE, -march=native, -o, "{program}", "{source}", -lm]
  includes: *c_includes
  include_suffixes: [.h, .inc]
rust:
  suffixes: [.rs]
  toolchain: [rustc, --print, sysroot]
  build:
    - "{toolchain}/bin/rustc"
    - --edition=2021
    - --crate-name=solution
    - -O
    - -Ctarget-cpu=native
    - -o
    - "{program}"
    - "{source}"
  includes: '(?:\bmod\s+(\w+)\s*;|\b(?:path\s*=|include!\()\s*"([^"]+)")'
python:
  suffixes: [.py]
  run: ["{python}", "{source}"]
