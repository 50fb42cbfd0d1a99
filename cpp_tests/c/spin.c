/* The card's weights, the density matrix, and a UFO model, whose path is the argument. */
#include <spindecay.h>
#include <string.h>

#include "check.h"

enum { ROOM = 12 };

typedef struct {
  int count, pdg[ROOM], status[ROOM], mothers[ROOM][2], colours[ROOM][2];
  double momenta[ROOM][5];
} Rows;

static const Rows W_AND_Z = {
    4, {2, -1, 24, 23}, {-1, -1, 1, 1}, {{0}, {0}, {1, 2}, {1, 2}}, {{501, 0}, {0, 501}},
    {{0, 0, 186.5, 186.5, 0}, {0, 0, -186.5, 186.5, 0}, {96, 0, 128, 178, 78}, {-96, 0, -128, 195, 111.46748404804}}};
static const Rows SCALAR = {3, {21, 21, 25}, {-1, -1, 1}, {{0}, {0}, {1, 2}}, {{501, 502}, {502, 501}},
                            {{0, 0, 200, 200, 0}, {0, 0, -200, 200, 0}, {0, 0, 0, 400, 400}}};

static int decay(spindecay_handle *handle, Rows *rows, int capacity) {
  return spindecay_decay_arrays(handle, &rows->count, capacity, rows->pdg, rows->status, rows->mothers[0],
                                rows->colours[0], rows->momenta[0], NULL, 0, 0, NULL);
}

/* The mean of a polarisation's weight is its entry on the matrix's diagonal. */
static void check_weights_and_density(void) {
  enum { EVENTS = 4000 };
  spindecay_handle *handle;
  const int *parents, *states;
  const double *matrix, *ratios;
  const char *names;
  int count, i;
  double longitudinal, sum = 0, squares = 0;
  Rows rows = W_AND_Z;
  CHECK(!spindecay_new("set keep_weight_for_polarization_vector [0,T]; decay w+ > e+ ve; decay z > mu+ mu-", &handle));
  CHECK(spindecay_density(handle, &count, &parents, &states, &matrix) == SPINDECAY_ERROR_ARGUMENT);
  CHECK(!spindecay_find_density(handle, 4, rows.pdg, rows.status, rows.mothers[0], rows.momenta[0], NULL, 0, 0));
  CHECK(!spindecay_density(handle, &count, &parents, &states, &matrix));
  CHECK(count == 2 && parents[0] == 3 && parents[1] == 4 && states[0] == 3 && states[1] == 3);
  longitudinal = matrix[2 * (4 * 9 + 4)];
  for (i = 0; i < EVENTS; i++) {
    rows = W_AND_Z;
    CHECK(!decay(handle, &rows, ROOM) && !spindecay_weights(handle, &count, &ratios) && count == 5);
    CHECK_NEAR(ratios[0] + ratios[1] + ratios[2] + ratios[3] + ratios[4], 1, 1e-12);
    sum += ratios[1] / EVENTS;
    squares += ratios[1] * ratios[1] / EVENTS;
  }
  CHECK_NEAR(sum, longitudinal, MAX_PULL * sqrt((squares - sum * sum) / EVENTS));
  CHECK(!spindecay_weight_names(handle, &names) && strstr(names, "ms_pol_interference\nms_pol_24:0_23:0\n") == names);
  rows = W_AND_Z;
  CHECK(decay(handle, &rows, 5) == SPINDECAY_ERROR_NO_ROOM && !spindecay_weights(handle, &count, &ratios) && count == 0);
  spindecay_free(handle);
}

static void check_model(const char *path) {
  char card[4200];
  spindecay_handle *handle;
  const int *origins;
  const double *lifetimes;
  int count;
  Rows rows = SCALAR;
  snprintf(card, sizeof card, "set model %s; decay S > Q Q~", path);
  CHECK(!spindecay_new(card, &handle));
  CHECK(decay(handle, &rows, 4) == SPINDECAY_ERROR_NO_ROOM && rows.count == 3 && rows.status[2] == 1);
  CHECK(!decay(handle, &rows, 5) && rows.count == 5 && rows.pdg[3] == 6 && rows.pdg[4] == -6);
  CHECK(rows.momenta[3][4] == 170 && rows.colours[3][0] > 502 && rows.colours[3][0] == rows.colours[4][1]);
  CHECK(!spindecay_row_details(handle, &count, &origins, &lifetimes) && count == 5);
  CHECK(origins[2] == 3 && origins[3] == 0 && lifetimes[2] == 0);
  spindecay_free(handle);
}

int main(int argc, char **argv) {
  CHECK(argc == 2);
  check_weights_and_density();
  check_model(argv[1]);
  return 0;
}
