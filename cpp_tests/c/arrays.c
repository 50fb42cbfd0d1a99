/* A host with a record of its own gets the decays that /HEPEUP/ gets. */
#include <string.h>

#include "handles.h"
#include "physics.h"

static void decay_one_event(spindecay_handle *decayer) {
  enum { CAPACITY = 12 };
  int count = 4;
  int pdg[CAPACITY] = {21, 21, 6, -6};
  int status[CAPACITY] = {-1, -1, 1, 1};
  int mothers[CAPACITY][2] = {{0, 0}, {0, 0}, {1, 2}, {1, 2}};
  double momenta[CAPACITY][5] = {
      {0, 0, 185, 185, 0}, {0, 0, -185, 185, 0}, {36, 0, 48, 185, 175}, {-36, 0, -48, 185, 175}};
  double factor;
  int result = spindecay_decay_arrays(decayer, &count, CAPACITY, pdg, status, &mothers[0][0], /* colours */ NULL,
                                      &momenta[0][0], /* spins */ NULL, /* process */ 0, /* alpha_s */ 0, &factor);

  const int expected[CAPACITY] = {21, 21, 6, -6, 5, 24, 12, -11, -5, -24, 13, -14};
  CHECK_OK(result);
  CHECK(count == CAPACITY && memcmp(pdg, expected, sizeof pdg) == 0);
  CHECK(status[2] == 2 && mothers[5][0] == 3 && mothers[7][0] == 6);
  CHECK_NEAR(factor, 1.0 / 81, 1e-4);
}

int main(void) {
  static Hepeup block, own;
  spindecay_handle *for_block = new_handle(POLES_CARD), *for_arrays = new_handle(POLES_CARD);
  FILE *file = open_events("quickstart.lhe");
  while (read_event(file, &block)) {
    own = block;
    decay(for_block, &block);
    CHECK_OK(spindecay_decay_arrays(for_arrays, &own.nup, MAXNUP, own.idup, own.istup, &own.mothup[0][0],
                                    &own.icolup[0][0], &own.pup[0][0], own.spinup, own.idprup, own.aqcdup, NULL));
    own.xwgtup = block.xwgtup;
    CHECK(memcmp(&own, &block, sizeof own) == 0);
  }
  CHECK(count_of(for_arrays, "events") == 1000);
  spindecay_free(for_block);
  spindecay_free(for_arrays);

  spindecay_handle *decayer = new_handle(DILEPTON_CARD);
  decay_one_event(decayer);
  spindecay_free(decayer);
  return fclose(file);
}
