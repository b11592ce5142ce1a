# java.sh SOURCE PROGRAM [OTHER_SOURCE...] [--list-files]
# It builds a jar that needs nothing else, or lists what the build reads.
set -eu
source=$1 program=$2 folder=$(dirname "$1") is_listing=
shift 2
for word; do  # this leaves only the other sources in "$@"
  shift
  if [ "$word" = --list-files ]; then is_listing=yes; else set -- "$@" "$word"; fi
done
text() { sed "1s/^$(printf '\357\273\277')//" "$source"; }  # javac takes no byte-order mark
first() { text | sed -En "s/$1/\\$2/p" | head -n 1; }

# A file in package a.b is two folders below the root of its sources.
package=$(first '^[[:space:]]*package[[:space:]]+([[:alnum:]_.]+).*' 1)
root=${folder%/"$(echo "$package" | tr . /)"}
path=$root:$folder${CLASSPATH:+:$CLASSPATH}

# javac wants a public class in a file of its name. Judges do not.
name=$(first '^public[[:space:]]+(final[[:space:]]+)?class[[:space:]]+([[:alnum:]_]+).*' 2)
copy=${name:-Main}.java
text >"$copy"
compile() {
  javac -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -encoding UTF-8 -proc:none -Xprefer:source \
    -cp "$path" -d classes "$@" "$copy"
}
# Last first: of two classes of one name, the one that javac saw must be the one that stays.
entries() { printf '%s\n' "${CLASSPATH-}" | tr : '\n' | sed '1!G;h;$!d'; }
classes_in() { (cd "$1" && find . -name '.?*' -prune -o -name '*.class' -print 2>/dev/null | cut -c3-); }
mkdir classes

if [ -n "$is_listing" ]; then
  echo "$source"
  entries | while read -r entry; do
    [ ! -f "$entry" ] || echo "$entry"
    [ ! -d "$entry" ] || classes_in "$entry" | while read -r class; do echo "$entry/$class"; done
  done
  compile -verbose "$@" 2>&1 | sed -En \
    -e 's/^\[parsing started DirectoryFileObject\[(.*):([^:]*)\]\]$/\1\/\2/p' \
    -e 's/^\[parsing started [A-Za-z]*\[(.*)\]\]$/\1/p'
  exit
fi

compile "$@"
mains=$(find classes -name '*.class' -exec javap {} + | awk -v file="\"$copy\"" '
  /^Compiled from/ { is_own = $3 == file }
  /^[^ ].*\{$/ { for (i = 1; i < NF; i++) if ($i ~ /^(class|interface)$/) class = $(i + 1) }
  is_own && / void main\(/ { print class }')
main=$(echo "$mains" | grep -E "(^|\.)${name:-Main}$" || echo "$mains" | head -n 1)
[ -n "$main" ] || { echo "error: no class in $source has a method main" >&2; exit 1; }

mkdir whole
entries | while read -r entry; do
  if [ -d "$entry" ]; then
    classes_in "$entry" | while read -r class; do
      mkdir -p "$(dirname "whole/$class")" && cat "$entry/$class" >"whole/$class"
    done
  elif [ -f "$entry" ]; then
    (cd whole && jar xf "$entry")
  fi
done
cp -R classes/. whole
rm -rf whole/META-INF whole/module-info.class
jar cfe "$program" "$main" -C whole .
