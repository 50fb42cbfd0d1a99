#!/bin/sh
# Builds an example with the line in its own first comment, runs it, and looks for a pattern in what it prints.
#   build_and_run.sh LIBDIR SOURCE PATTERN
set -eux
export PKG_CONFIG_PATH="$1/pkgconfig" LD_LIBRARY_PATH="$1"
name=$(basename "$2")
rm -rf "example_$name"
mkdir "example_$name"
cd "example_$name"
cp "$2" .
sh -c "$(sed -n 's/.*Build: //p' "$name") -Wall -Wextra -Werror"
"./${name%.*}" >printed 2>&1
grep "$3" printed
