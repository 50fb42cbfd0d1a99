/* Kinematics, means and checks on a decayed event. Momenta are (px, py, pz, E), and rows count from 0. */
#ifndef PHYSICS_H
#define PHYSICS_H

#include "les_houches.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Dileptonic top pairs, with the parameters of quickstart.lhe. */
#define DILEPTON_CARD \
  "set mass_t 175; set width_t 1.7; decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~"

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
