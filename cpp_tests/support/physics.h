/* Kinematics, means and checks on a decayed event. Momenta are (px, py, pz, E), and rows count from 0. */
#ifndef PHYSICS_H
#define PHYSICS_H

#include <stdint.h>

#include "les_houches.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The masses in quickstart.lhe and `make_event`. */
#define POLES_CARD "set mass_t 175; set mass_w 80.419; set mass_z 91.188; "

#define DILEPTON_CARD POLES_CARD "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~"

/* MadSpin's mean cos phi, and its error, for the NLO sample of which quickstart.lhe is a part. */
#define TOP_PAIR_COS_PHI 0.0825
#define TOP_PAIR_COS_PHI_ERROR 0.0057

/* A weighted mean. Start it at zero. */
typedef struct {
  double w, wx, ww, wwx, wwxx;
} Mean;

void add_to_mean(Mean *mean, double value, double weight);
double mean_value(const Mean *mean);
double mean_error(const Mean *mean);

double minkowski(const double *p, const double *q);

/* Boosts `p`, in place, to the rest frame of `frame`. */
void boost_to_rest(double *p, const double *frame);

/* Of the angle between two momenta. */
double cosine(const double *p, const double *q);

/* Of the angle between the leptons, each in its top's rest frame as reached from the pair's. */
double cos_phi(const double *top, const double *antitop, const double *antilepton, const double *lepton);

/* From 0 to 1. `state` starts as a seed. */
double uniform(uint64_t *state);

/* Makes a colourless event of massless incoming particles and, after them in `pdg`, outgoing ones on their poles,
 * at this energy. The list ends with 0. The kinematics are valid, but follow no cross section. */
void make_event(Hepeup *event, const int *pdg, double energy, uint64_t *state);

int charge_in_thirds(int pdg);

/* The last row with this code. Ends the program if there is none. */
int find_row(const Hepeup *event, int pdg);

/* For an event that was decayed with DILEPTON_CARD. */
double event_cos_phi(const Hepeup *event);

/* Ends the program unless every top, W and Z has decayed, and momentum, charge and colour are conserved. */
void check_decayed(const Hepeup *event);

#ifdef __cplusplus
}
#endif

#endif
