# go.sh GOROOT SOURCE PROGRAM [--alone | --with-package] [--list-files]: builds, or lists what that reads.
set -eu
go=$1/bin/go source=$2 program=$PWD/$3 options=$*
export GOCACHE="$PWD/cache" GOPROXY=off GOTOOLCHAIN=local GOTELEMETRY=off GO111MODULE=auto CGO_ENABLED=0
cd "$(dirname "$source")"

# With the rest of its package, as `go build` would. Among other programs, alone unless told.
set -- "$source"
has_rival=
for file in "$PWD"/*.go; do
  case $file in "$source" | *_test.go) continue ;; esac
  if grep -qs '^func main(' "$file"; then
    has_rival=yes
  elif grep -qs '^package main' "$file" && ! grep -qs '^//go:build ignore' "$file"; then
    set -- "$@" "$file"
  fi
done
case $has_rival$options in
  *--with-package*) ;;
  yes* | *--alone*) set -- "$source" ;;
esac

case $options in *--list-files*)
  # Go opens every source file of a package, if only to leave it out.
  each='{{$folder}}/{{.}}{{"\n"}}{{end}}'
  files="{{range .GoFiles}}$each{{range .IgnoredGoFiles}}$each{{range .EmbedFiles}}$each"
  files="$files{{range .TestGoFiles}}$each{{range .XTestGoFiles}}$each{{range .SFiles}}$each"
  printf '%s\n' "$@"
  "$go" list -e -deps -f "{{if not .Standard}}{{\$folder := .Dir}}$files
{{with .Module}}{{.GoMod}}{{end}}{{end}}" "$@" || true
  module=$("$go" env GOMOD)
  printf '%s\n' "$module" "${module%.mod}.sum" "$("$go" env GOWORK)"
  exit
esac
exec "$go" build -buildvcs=false -trimpath -o "$program" "$@"
