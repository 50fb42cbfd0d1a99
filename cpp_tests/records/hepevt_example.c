/* Decays a top pair in a /HEPEVT/ of the standard convention. */
#include <spindecay.h>
#include <stdio.h>

#include "check.h"

enum { NMXHEP = 4000 };

static struct {
  int nevhep, nhep;
  int isthep[NMXHEP], idhep[NMXHEP], jmohep[NMXHEP][2], jdahep[NMXHEP][2];
  double phep[NMXHEP][5], vhep[NMXHEP][4];
} hepevt_ = {
    .nhep = 4,
    .isthep = {3, 3, 1, 1},
    .idhep = {21, 21, 6, -6},
    .jmohep = {{0, 0}, {0, 0}, {1, 2}, {1, 2}},
    .jdahep = {{3, 4}, {3, 4}},
    .phep = {{0, 0, 185, 185, 0}, {0, 0, -185, 185, 0}, {36, 0, 48, 185, 175}, {-36, 0, -48, 185, 175}},
};

int main(void) {
  spindecay_handle *decayer;
  CHECK(spindecay_new("decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~", &decayer) == SPINDECAY_OK);

  double weight = 1;
  if (spindecay_decay_hepevt(decayer, &hepevt_, NMXHEP, sizeof(double), &weight, NULL) != SPINDECAY_OK) {
    fprintf(stderr, "spindecay: %s\n", spindecay_last_error());
    return 1;
  }

  for (int i = 0; i < hepevt_.nhep; i++) {
    printf("%2d %2d %4d  %2d %2d  %2d %2d\n", i + 1, hepevt_.isthep[i], hepevt_.idhep[i], hepevt_.jmohep[i][0],
           hepevt_.jmohep[i][1], hepevt_.jdahep[i][0], hepevt_.jdahep[i][1]);
  }
  CHECK(hepevt_.nhep == 12 && hepevt_.idhep[7] == -11 && hepevt_.idhep[10] == 13);
  CHECK_NEAR(weight, 1.0 / 81, 0.001);
  spindecay_free(decayer);
  return 0;
}
