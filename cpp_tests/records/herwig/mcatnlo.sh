#!/bin/sh
# Relinks MC@NLO's unedited driver for HERWIG, and checks the leptons' correlation and the cross section at hadron level.
#   mcatnlo.sh LIBDIR COMMAND HERWIG_DIRECTORY ANALYSIS
set -eu
export PKG_CONFIG_PATH="$1/pkgconfig" LD_LIBRARY_PATH="$1"
command=$2
copies=6
rm -rf mcatnlo
mkdir mcatnlo
cd mcatnlo

gfortran -o driver "$3"/*.o "$4" -Wl,--wrap=upevnt_ $(pkg-config --libs spindecay-fortran)

# Each copy of the 1,000 events gets other decays and showers.
{
    sed '/<event>/,$d' ../quickstart.lhe
    for _ in $(seq $copies); do sed -n '/<event>/,/<\/event>/p' ../quickstart.lhe; done
    echo '</LesHouchesEvents>'
} >events.lhe
cat >card <<END
set product_masses herwig
decay t > w+ b, w+ > e+ ve
decay t~ > w- b~, w- > mu- vm~
END
# The driver's questions: the file, the beams, the masses, the errors allowed, the seeds, and what is stable. Stable
# neutral pions save time.
cat >answers <<END
'events.lhe'
${copies}000
0
'P' 'P'
7000 7000
.FALSE.
-1
91.188 2.44
80.419 2.05
175 1.7
125 0.004
0.32 0.32 0.5 1.55 4.95 0.75
0.000511 0.10566 1.777
0
0.1
.FALSE.
.FALSE.
0 0
.TRUE.
$(yes .FALSE. | head -n 8)
0
'average'
END
SPINDECAY_CARD=card SPINDECAY_HEADER=events.lhe SPINDECAY_SUMMARY=summary.txt ./driver <answers >driver.log
grep "^events: ${copies}000 " summary.txt
grep 'mass_t .* header' summary.txt

# The production's density matrices give D = -3 <cos phi> with no decay, and each W has a ratio of 1/9.
d=$("$command" spin ../quickstart.lhe | awk '$1 == "D" { print $2 }')
mean_weight=$(awk '/<event>/ { getline; sum += $3; events++ } END { print sum / events }' ../quickstart.lhe)
awk -v d="$d" -v mean_weight="$mean_weight" '
    function differs(value, expected, tolerance) { return (value - expected) ^ 2 > tolerance ^ 2 }
    $1 == "RESULT" {
        cosine = -d / 3; cross_section = mean_weight / 81
        printf "cos phi %.4f +- %.4f, expected %.4f\n", $2, $3, cosine
        printf "cross section %.4f pb, %.4f pb at hadron level, expected %.4f pb\n", $4, $5, cross_section
        passed = !differs($2, cosine, 3 * $3) && $2 > 4 * $3 && !differs($4, cross_section, 0.001 * cross_section) &&
                 !differs($5, cross_section, 0.01 * cross_section)
    }
    END { exit !passed }' driver.log
