# own_scripts.sh PROGRAM SOURCE FILE...: builds a folder that has its own `build` or `run` script.
# SOURCE is at the folder's top. PROGRAM becomes an archive of all that the folder then holds.
set -eu
program=$1 folder=$(dirname "$2")
shift
for file; do
  copy=built/${file#"$folder"/}
  mkdir -p "$(dirname "$copy")"
  cp "$file" "$copy"
done
(cd built && if [ -f build ]; then ./build; fi)
[ -x built/run ] || { echo "error: after its build script, there is no executable run" >&2; exit 1; }
tar -cf "$program" -C built .
