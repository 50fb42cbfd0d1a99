/* What the hosts read and print. Their working folder has the files `card` and `events.lhe`. */
#ifndef EXCHANGE_H
#define EXCHANGE_H

#include "les_houches.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The names end in an underscore, so that Fortran 77 can call them too. */

/* Reads the next event, and its place in a group. NUP is 0 after the last. */
void read_member_(Hepeup *event, int *place);

/* Prints a line of JSON: the rows and weight, the correction of the input's weight, the decays' spin weight, and the
 * card's `count` weights as ratios, from the decay and from reweighting its result. */
void print_member_(const Hepeup *event, const double *correction, const double *spin_weight, const int *count,
                   const double *ratios, const double *reweighted);

#ifdef __cplusplus
}
#endif

#endif
