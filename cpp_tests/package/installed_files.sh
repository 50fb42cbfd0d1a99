#!/bin/sh
# The soname, the exported symbols, and the agreement of the installed parts.
#   installed_files.sh LIBDIR COMMAND
set -eux
libdir=$1
command=$2
export PKG_CONFIG_PATH="$libdir/pkgconfig" LD_LIBRARY_PATH="$libdir" LC_ALL=C
header=$(pkg-config --variable=includedir spindecay)/spindecay.h
module=$(pkg-config --variable=fortransourcedir spindecay)/spindecay.f90
rm -rf installed_files
mkdir installed_files
cd installed_files

readelf -d "$libdir/libspindecay.so" | grep 'SONAME.*\[libspindecay\.so\.0\]'
readelf -lW "$libdir/libspindecay.so" | grep 'GNU_STACK.* RW '
"$command" --version | grep -F "$(pkg-config --modversion spindecay)"

# Both libraries export exactly the header's functions.
exports() { nm --defined-only --extern-only --format=just-symbols "$@" | grep -v -e '^$' -e ':$' | sort -u; }
grep -o 'spindecay_[a-z0-9_]*(' "$header" | tr -d '(' | sort -u >declared
grep -x spindecay_decay_hepeup declared
exports --dynamic "$libdir/libspindecay.so" | diff declared -
exports "$libdir/libspindecay.a" | diff declared -

# Beside its own names, the Fortran shim has only the host's blocks and the target of --wrap.
printf '%s\n' __wrap_upevnt_ hepeup_ hepevt_ heprup_ >foreign
exports "$libdir/libspindecay_fortran.a" | grep -v '^_*spindecay_' | diff foreign -

# The Fortran module has the header's constants.
sed -n 's/^#define \(SPINDECAY_[A-Z_]*\) \([0-9]*\)$/\1 = \2/p' "$header" | tr A-Z a-z | sort >constants
grep -o 'spindecay_[a-z_]* = [0-9][0-9]*' "$module" | sort | diff constants -
