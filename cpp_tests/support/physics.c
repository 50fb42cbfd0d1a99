#include "physics.h"

#include <string.h>

#include "check.h"

void add_to_mean(Mean *mean, double value, double weight) {
  mean->w += weight;
  mean->wx += weight * value;
  mean->ww += weight * weight;
  mean->wwx += weight * weight * value;
  mean->wwxx += weight * weight * value * value;
}

double mean_value(const Mean *mean) { return mean->wx / mean->w; }

double mean_error(const Mean *mean) {
  double x = mean_value(mean);
  return sqrt(mean->wwxx - 2 * x * mean->wwx + x * x * mean->ww) / fabs(mean->w);
}

static double dot(const double *p, const double *q) { return p[0] * q[0] + p[1] * q[1] + p[2] * q[2]; }

double minkowski(const double *p, const double *q) { return p[3] * q[3] - dot(p, q); }

void boost_to_rest(double *p, const double *frame) {
  double mass = sqrt(minkowski(frame, frame)), energy = minkowski(p, frame) / mass;
  double along = (p[3] + energy) / (frame[3] + mass);
  for (int k = 0; k < 3; k++) p[k] -= along * frame[k];
  p[3] = energy;
}

double cosine(const double *p, const double *q) { return dot(p, q) / sqrt(dot(p, p) * dot(q, q)); }

double cos_phi(const double *top, const double *antitop, const double *antilepton, const double *lepton) {
  const double *given[4] = {top, antitop, antilepton, lepton};
  double pair[4], p[4][4];
  for (int k = 0; k < 4; k++) pair[k] = top[k] + antitop[k];
  for (int i = 0; i < 4; i++) {
    memcpy(p[i], given[i], sizeof p[i]);
    boost_to_rest(p[i], pair);
  }
  boost_to_rest(p[2], p[0]);
  boost_to_rest(p[3], p[1]);
  return cosine(p[2], p[3]);
}

double uniform(uint64_t *state) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return ((double)(*state >> 12) + 0.5) / 4503599627370496.0;
}

static double pole_mass(int pdg) {
  int code = abs(pdg);
  return code == 6 ? 175 : code == 23 ? 91.188 : code == 24 ? 80.419 : code == 25 ? 125 : 0;
}

/* Takes a particle of mass `p[4]` out of `rest`, which is left with mass `remainder`. */
static void split_off(double *p, double *rest, double remainder, uint64_t *state) {
  double mass = sqrt(minkowski(rest, rest)), energy = (mass * mass + p[4] * p[4] - remainder * remainder) / (2 * mass);
  double length = sqrt(energy * energy - p[4] * p[4]), z = 2 * uniform(state) - 1, phi = 2 * acos(-1) * uniform(state);
  double reversed[4] = {-rest[0], -rest[1], -rest[2], rest[3]};
  p[0] = length * sqrt(1 - z * z) * cos(phi);
  p[1] = length * sqrt(1 - z * z) * sin(phi);
  p[2] = length * z;
  p[3] = energy;
  boost_to_rest(p, reversed);
  for (int k = 0; k < 4; k++) rest[k] -= p[k];
}

void make_event(Hepeup *e, const int *pdg, double energy, uint64_t *state) {
  double rest[4] = {0, 0, 0, energy}, masses_left = 0;
  memset(e, 0, sizeof *e);
  e->xwgtup = 1;
  for (int i = 0; pdg[i]; i++, e->nup++) {
    e->idup[i] = pdg[i];
    e->istup[i] = i < 2 ? -1 : 1;
    e->mothup[i][0] = i < 2 ? 0 : 1;
    e->mothup[i][1] = i < 2 ? 0 : 2;
    e->spinup[i] = 9;
    masses_left += e->pup[i][4] = pole_mass(pdg[i]);
  }
  e->pup[0][2] = e->pup[0][3] = e->pup[1][3] = energy / 2;
  e->pup[1][2] = -energy / 2;
  for (int i = 2; i < e->nup - 1; i++) {
    double spare = sqrt(minkowski(rest, rest)) - masses_left;
    masses_left -= e->pup[i][4];
    split_off(e->pup[i], rest, masses_left + (i < e->nup - 2 ? (0.3 + 0.5 * uniform(state)) * spare : 0), state);
  }
  memcpy(e->pup[e->nup - 1], rest, sizeof rest);
}

int find_row(const Hepeup *event, int pdg) {
  int row = event->nup - 1;
  while (row >= 0 && event->idup[row] != pdg) row--;
  CHECK(row >= 0);
  return row;
}

double event_cos_phi(const Hepeup *e) {
  return cos_phi(e->pup[find_row(e, 6)], e->pup[find_row(e, -6)], e->pup[find_row(e, -11)], e->pup[find_row(e, 13)]);
}

int charge_in_thirds(int pdg) {
  int code = abs(pdg), is_up = code % 2 == 0;
  int charge = code <= 6 ? (is_up ? 2 : -1) : code <= 16 ? (is_up ? 0 : -3) : code == 24 ? 3 : 0;
  return pdg < 0 ? -charge : charge;
}

/* The rows whose sign is not 0 must add up to nothing. */
static void check_balance(const Hepeup *e, const int *signs) {
  double sum[4] = {0, 0, 0, 0}, energy = 0;
  int charge = 0;
  for (int i = 0; i < e->nup; i++) {
    if (!signs[i]) continue;
    for (int k = 0; k < 4; k++) sum[k] += signs[i] * e->pup[i][k];
    energy += e->pup[i][3];
    charge += signs[i] * charge_in_thirds(e->idup[i]);
    for (int side = 0; side < 2; side++) {
      int tag = e->icolup[i][side], flow = 0;
      for (int j = 0; j < e->nup; j++) flow += signs[j] * ((e->icolup[j][0] == tag) - (e->icolup[j][1] == tag));
      CHECK(tag == 0 || flow == 0);
    }
  }
  for (int k = 0; k < 4; k++) CHECK_NEAR(sum[k], 0, 1e-7 * energy);
  CHECK(charge == 0);
}

void check_decayed(const Hepeup *e) {
  int signs[MAXNUP];
  for (int i = 0; i < e->nup; i++) signs[i] = abs(e->istup[i]) == 1 ? e->istup[i] : 0;
  check_balance(e, signs);
  for (int parent = 0; parent < e->nup; parent++) {
    int code = abs(e->idup[parent]);
    if (code != 6 && code != 23 && code != 24) continue;
    CHECK(e->istup[parent] == 2);
    for (int i = 0; i < e->nup; i++) signs[i] = (e->mothup[i][0] == parent + 1) - (i == parent);
    check_balance(e, signs);
  }
}
