#!/bin/sh
# Relinks a driver that was never edited, and runs it on a 256 KiB stack.
#   relink.sh LIBDIR LIBRARY...
set -eu
sources=$(dirname "$0")
export PKG_CONFIG_PATH="$1/pkgconfig" LD_LIBRARY_PATH="$1"
shift
rm -rf relink
mkdir relink
cp quickstart.lhe dilepton.card relink
cd relink
gfortran -ffpe-trap=invalid,zero,overflow -c "$sources/shower.f" "$sources/upevnt_unedited.f"
objects="shower.o upevnt_unedited.o $*"

gfortran -o driver $objects -Wl,--wrap=upevnt_ $(pkg-config --libs spindecay-fortran)
ulimit -s 256
SPINDECAY_CARD=dilepton.card SPINDECAY_SUMMARY=summary.txt ./driver
grep '^events: 10000 ' summary.txt

# Each warning is printed once, also one that only the end of the run shows.
{ grep -v mass_t dilepton.card; echo "decay z > e+ e-"; } >warned.card
SPINDECAY_CARD=warned.card ./driver 2>warnings.txt
grep -c '^spindecay: warning: .*pole is not known' warnings.txt | grep -x 1
grep -c '^spindecay: warning: .*matched no particle' warnings.txt | grep -x 1

# Without a status to return, a failure stops the program.
fails_with() {
    words=$1
    shift
    if env "$@" ./driver 2>error.txt; then exit 1; fi
    grep "^spindecay: .*$words" error.txt
}
echo "set qcd_order 0" >impossible.card
fails_with "cannot read the card missing.card" SPINDECAY_CARD=missing.card
fails_with "cannot be correlated" SPINDECAY_CARD=impossible.card SPINDECAY_SUMMARY=summary.txt
fails_with "cannot write the summary" SPINDECAY_SUMMARY=missing/summary.txt
