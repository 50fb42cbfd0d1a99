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

int find_row(const Hepeup *event, int pdg) {
  int row = event->nup - 1;
  while (row >= 0 && event->idup[row] != pdg) row--;
  CHECK(row >= 0);
  return row;
}

double event_cos_phi(const Hepeup *e) {
  return cos_phi(e->pup[find_row(e, 6)], e->pup[find_row(e, -6)], e->pup[find_row(e, -11)], e->pup[find_row(e, 13)]);
}

static int charge_in_thirds(int pdg) {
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
