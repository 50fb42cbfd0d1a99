/* The branching factor reaches the caller, XWGTUP and /HEPRUP/. */
#include <string.h>

#include "handles.h"
#include "physics.h"

#define MASSLESS POLES_CARD "set mass_ta 0; set spinmode onshell; "
#define LEPTONIC MASSLESS "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > e- ve~"

static const int top_pair[] = {21, 21, 6, -6, 0}, single_top[] = {2, 5, 1, 6, 0};
static uint64_t state = 1;
static Hepeup event;

static int decay_process(spindecay_handle *handle, const int *pdg, int process, double weight) {
  make_event(&event, pdg, 600, &state);
  event.idprup = process;
  event.xwgtup = weight;
  return spindecay_decay_hepeup(handle, &event, MAXNUP, NULL);
}

static void check_weight(const char *card, double expected_factor, double expected_weight) {
  spindecay_handle *handle = new_handle(card);
  double foreseen;
  CHECK_OK(spindecay_branching_factor(handle, 2, top_pair + 2, &foreseen));
  CHECK_NEAR(foreseen, expected_factor, 1e-12);
  make_event(&event, top_pair, 600, &state);
  event.xwgtup = -81;
  CHECK_NEAR(decay(handle, &event), expected_factor, 1e-12);
  CHECK_NEAR(event.xwgtup, expected_weight, 1e-10);
  spindecay_free(handle);
}

static void check_cross_sections(void) {
  Heprup run = {.idwtup = -4, .nprup = 2, .xsecup = {810, 90}, .xerrup = {81, 9}, .lprup = {7, 3}};
  spindecay_handle *handle = new_handle(LEPTONIC);
  CHECK_OK(spindecay_set_heprup(handle, &run, MAXPUP));
  for (int repeat = 0; repeat < 3; repeat++) {
    CHECK_OK(decay_process(handle, top_pair, 7, 1));
    CHECK_OK(decay_process(handle, single_top, 3, 1));
  }
  for (int process = 0; process < 2; process++) {
    CHECK_NEAR(run.xsecup[process], 10, 1e-10);
    CHECK_NEAR(run.xerrup[process], 1, 1e-10);
  }

  /* The host renews its estimate, and one process comes to mix species. */
  run.xsecup[1] = 81;
  CHECK_OK(decay_process(handle, top_pair, 3, 3));
  CHECK_NEAR(run.xsecup[1], (9 + 1) / 2.0, 1e-10);

  run.idwtup = 2;
  CHECK_OK(decay_process(handle, top_pair, 7, 5));
  CHECK(event.xwgtup == 5);

  run.idwtup = 3;
  CHECK_OK(decay_process(handle, top_pair, 7, 1));
  CHECK(decay_process(handle, single_top, 3, 1) == SPINDECAY_ERROR_LAYOUT && event.nup == 4);
  CHECK(strstr(spindecay_last_error(), "IDWTUP"));
  CHECK_OK(spindecay_set_heprup(handle, NULL, 0));
  CHECK_OK(decay_process(handle, single_top, 3, 1));
  spindecay_free(handle);
}

int main(void) {
  check_weight(LEPTONIC, 1.0 / 81, -1);
  check_weight(LEPTONIC "; set scale_weights false", 1.0 / 81, -81);
  check_weight(MASSLESS, 1, -81);
  check_cross_sections();
  return 0;
}
