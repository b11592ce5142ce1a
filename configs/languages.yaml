# How programs are built and run. docs/reference/languages.md explains the keys,
# and how to add to this table.
c++:
  suffixes: [.cpp, .cc, .cxx, .c++, .C]
  include_suffixes: [.h, .hh, .hpp, .hxx, .h++, .inc, .inl, .ipp, .tpp, .tcc, .def]
  install: install GCC, as by `apt install g++`
  build: [g++, -O2, -DONLINE_JUDGE, -march=native, -o, "{program}", "{source}"]
  retry_with: [-std=gnu++2b, -std=gnu++2a]  # C++23 and C++20, by names that old compilers know too
  list_files_with: [-M, -MG]
  debug_with: &checks [-g, -Og, "-fsanitize=address,undefined", -fno-sanitize-recover=all, -D_GLIBCXX_ASSERTIONS]
  profile_with: &sampling [-g, "{scripts}/profile.c"]
  path_variables: [CPATH, CPLUS_INCLUDE_PATH, LIBRARY_PATH]
c:
  suffixes: [.c]
  include_suffixes: [.h, .inc, .inl, .def]
  install: install GCC, as by `apt install gcc`
  build: [gcc, -O2, -DONLINE_JUDGE, -march=native, -o, "{program}", "{source}", -lm]
  list_files_with: [-M, -MG]
  debug_with: *checks
  profile_with: *sampling
  path_variables: [CPATH, C_INCLUDE_PATH, LIBRARY_PATH]
rust:
  suffixes: [.rs]
  install: install Rust, with rustup or by `apt install rustc`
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
  retry_with: [--edition=2024]
  debug_with: [-g, -Cdebug-assertions, -Coverflow-checks]
  list_files_with: [--emit=dep-info=/dev/stdout]
cargo:  # for a .rs file that is a binary or an example of a Cargo package
  include_suffixes: [.rs, .toml, .lock, .md]
  tools: [cargo, rustc]
  install: install Cargo, with rustup or by `apt install cargo`
  toolchain: [rustc, --print, sysroot]
  build: ["{python}", "{scripts}/cargo.py", "{toolchain}", "{home}/.cargo", "{source}", "{program}"]
  list_files_with: [--list-files]
  readable: ["{toolchain}/bin", "{toolchain}/lib", "~/.cargo/registry", "~/.cargo/git"]
python:
  suffixes: [.py, .py3]
  run: ["{python}", "{source}"]
  path_variables: [PYTHONPATH]
pypy:
  install: install PyPy, as by `apt install pypy3`
  run: [pypy3, "{source}"]
  path_variables: [PYTHONPATH]
java:
  suffixes: [.java]
  include_suffixes: [.jar, .class]
  tools: [javac, jar, javap, java]
  install: install a JDK, as by `apt install default-jdk-headless`
  build: [sh, "{scripts}/java.sh", "{source}", "{program}"]
  list_files_with: [--list-files]
  # A heap that starts small grows only with what is alive, so garbage is no MLE.
  run: [java, -XX:+UseSerialGC, -XX:-UsePerfData, -Xms32m, -Xss512m, -DONLINE_JUDGE=true, -jar, "{program}"]
  path_variables: [CLASSPATH]
  readable: [/etc/java*, /etc/crypto-policies]
go:
  suffixes: [.go]
  include_suffixes: [.mod, .sum, .work, .s]
  install: install Go, as by `apt install golang-go`
  toolchain: [go, env, GOROOT]
  build: [sh, "{scripts}/go.sh", "{toolchain}", "{source}", "{program}"]
  retry_with: [--alone, --with-package]
  list_files_with: [--list-files]
  path_variables: [GOPATH]
  readable: ["{toolchain}", "~/go/pkg/mod"]
kotlin:
  suffixes: [.kt]
  tools: [kotlinc, java]
  install: install Kotlin, as by `apt install kotlin`
  build: [sh, -c, 'kotlinc -J-XX:+UseSerialGC -J-Xmx1g "$@" -include-runtime -d a.jar && mv a.jar "$0"', "{program}", "{source}"]
  run: [java, -XX:+UseSerialGC, -XX:-UsePerfData, -Xms32m, -Xss512m, -DONLINE_JUDGE=true, -jar, "{program}"]
  readable: [/etc/java*, /etc/crypto-policies]
c#:
  suffixes: [.cs]
  tools: [mcs, mono]
  install: install Mono, as by `apt install mono-mcs`
  build: [mcs, -optimize+, "-define:ONLINE_JUDGE", "-r:System.Numerics", "-out:{program}", "{source}"]
  run: [mono, "{program}"]
  readable: [/etc/mono]
javascript:
  suffixes: [.js]
  include_suffixes: [.cjs, .mjs]
  install: install Node.js, as by `apt install nodejs`
  run: [node, --stack-size=65500, "{source}"]
  path_variables: [NODE_PATH]
  readable: [/etc/ssl/openssl.cnf]
ruby:
  suffixes: [.rb]
  install: install Ruby, as by `apt install ruby`
  run: [ruby, "{source}"]
  path_variables: [RUBYLIB]
  readable: [/var/lib/gems]
haskell:
  suffixes: [.hs]
  tools: [ghc, gcc]
  install: install GHC, as by `apt install ghc`
  build: [sh, -c, 'ghc -v0 -O2 -outputdir . -i"$(dirname "$1")" -o "$0" "$1"', "{program}", "{source}"]
  readable: [/var/lib/ghc]
pascal:
  suffixes: [.pas]
  include_suffixes: [.pp, .inc]
  install: install Free Pascal, as by `apt install fp-compiler`
  build: [fpc, -O2, -dONLINE_JUDGE, -l-, -FE., "-o{program}", "{source}"]
  readable: [/etc/fpc*]
