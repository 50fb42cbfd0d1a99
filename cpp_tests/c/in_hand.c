/* The event in hand: weighing it, groups, lifetimes, and a run that takes its header from a file.
 *   in_hand EXOTIC_MODEL */
#include <string.h>

#include "handles.h"
#include "physics.h"

static const int top_pair[] = {21, 21, 6, -6, 0};
static Hepeup event, before;

static void weigh_what_was_decayed(void) {
  uint64_t state = 1;
  double spin_weight, production, loaded_weight, loaded_production;
  spindecay_handle *handle = new_handle(DILEPTON_CARD);
  CHECK(spindecay_weigh(handle, &spin_weight, NULL) == SPINDECAY_ERROR_ARGUMENT);

  /* Decays that are drawn in proportion to the spin weight give its inverse a mean of 1. */
  Mean inverse = {0};
  for (int i = 0; i < 2000; i++) {
    make_event(&event, top_pair, 700, &state);
    decay(handle, &event);
    CHECK_OK(spindecay_weigh(handle, &spin_weight, &production));
    add_to_mean(&inverse, 1 / spin_weight, 1);
  }
  CHECK_NEAR(mean_value(&inverse), 1, MAX_PULL * mean_error(&inverse));
  CHECK(mean_error(&inverse) > 1e-3 && mean_error(&inverse) < 0.03);

  before = event;
  CHECK_OK(spindecay_load_hepeup(handle, &event, MAXNUP));
  CHECK_OK(spindecay_weigh(handle, &loaded_weight, &loaded_production));
  CHECK(loaded_weight == spin_weight && loaded_production == production && memcmp(&event, &before, sizeof event) == 0);
  CHECK_OK(spindecay_load_record(handle, event.nup, event.idup, event.istup, event.mothup[0], event.pup[0], NULL, 0, 0));
  CHECK_OK(spindecay_weigh(handle, &loaded_weight, NULL));
  CHECK_NEAR(loaded_weight, spin_weight, 1e-9);

  /* After a failure, no earlier event is weighed in its place. */
  event.istup[0] = 77;
  CHECK(spindecay_load_hepeup(handle, &event, MAXNUP) == SPINDECAY_ERROR_LAYOUT);
  CHECK(spindecay_weigh(handle, &spin_weight, NULL) == SPINDECAY_ERROR_ARGUMENT);
  spindecay_free(handle);
}

static void keep_spin_weights_out_of_cross_sections(void) {
  static Heprup run = {{2212, 2212}, {7000, 7000}, {0, 0}, {0, 0}, -4, 1, {1}, {0}, {1}, {0}};
  uint64_t state = 1;
  double channels, factor, spin_weight;
  spindecay_handle *handle = new_handle(DILEPTON_CARD);
  CHECK_OK(spindecay_set_heprup(handle, &run, MAXPUP));
  CHECK_OK(spindecay_branching_factor(handle, 2, top_pair + 2, &channels));
  make_event(&before, top_pair, 700, &state);
  event = before;
  CHECK(spindecay_set_group(handle, 3) == SPINDECAY_ERROR_ARGUMENT);
  CHECK_OK(spindecay_set_group(handle, SPINDECAY_GROUP_FIRST));
  /* Loading the event leaves its place for the decay. */
  CHECK_OK(spindecay_load_hepeup(handle, &event, MAXNUP));
  CHECK_OK(spindecay_decay_hepeup(handle, &event, MAXNUP, &factor));
  CHECK_OK(spindecay_weigh(handle, &spin_weight, NULL));
  CHECK_NEAR(factor, channels * spin_weight, 1e-7);
  CHECK_NEAR(event.xwgtup, before.xwgtup * factor, 1e-15);
  CHECK_NEAR(run.xsecup[0], channels, 1e-15);

  run.idwtup = 3;
  event = before;
  CHECK_OK(spindecay_set_group(handle, SPINDECAY_GROUP_LATER));
  CHECK(spindecay_decay_hepeup(handle, &event, MAXNUP, NULL) == SPINDECAY_ERROR_LAYOUT);
  /* The place held for that one call. */
  CHECK_OK(spindecay_decay_hepeup(handle, &event, MAXNUP, &factor));
  CHECK_NEAR(factor, channels, 1e-15);
  spindecay_free(handle);
}

/* Leaves VTIMUP as it is, as MC@NLO's driver does. */
static void make_long_lived_vector(void) {
  static const double momenta[3][5] = {{0, 0, 150, 150, 0}, {0, 0, -150, 150, 0}, {0, 0, 0, 300, 300}};
  static const int pdg[] = {11, -11, 32}, status[] = {-1, -1, 1}, mothers[][2] = {{0, 0}, {0, 0}, {1, 2}};
  event.nup = 3;
  memcpy(event.idup, pdg, sizeof pdg);
  memcpy(event.istup, status, sizeof status);
  memcpy(event.mothup, mothers, sizeof mothers);
  memcpy(event.pup, momenta, sizeof momenta);
  for (int row = 0; row < 3; row++) event.spinup[row] = 9;
}

static void tell_stated_lifetimes_from_stale_ones(const char *model) {
  char card[4200];
  snprintf(card, sizeof card, "set model %s; set wv 1e-13; decay v > e+ e-", model);
  spindecay_handle *handle = new_handle(card);
  memset(&event, 0, sizeof event);
  for (int i = 0; i < 3; i++) {
    const double stale = event.vtimup[2];
    make_long_lived_vector();
    decay(handle, &event);
    CHECK(event.vtimup[2] > 0 && event.vtimup[2] != stale);
  }
  for (int i = 0; i < 2; i++) {
    make_long_lived_vector();
    event.vtimup[2] = 7;
    decay(handle, &event);
    CHECK(event.vtimup[2] == 7);
  }
  spindecay_free(handle);
}

static void take_the_header_from_a_file(void) {
  spindecay_handle *handle = NULL;
  const char *summary;
  double width;
  CHECK(spindecay_new_for_file("missing.lhe", "", NULL, &handle) == SPINDECAY_ERROR_FILE && !handle);
  CHECK(spindecay_new_for_file(NULL, "\nset mas_t 1", "my.card", &handle) == SPINDECAY_ERROR_CARD);
  CHECK(strstr(spindecay_last_error(), "my.card, line 2"));
  CHECK_OK(spindecay_new_for_file("quickstart.lhe", "import missing.lhe", NULL, &handle));
  CHECK_OK(spindecay_parameter(handle, "width_t", &width));
  CHECK_OK(spindecay_summary(handle, &summary));
  CHECK(width == 1.7 && !strstr(summary, "no header"));
  spindecay_free(handle);
}

int main(int count, char **arguments) {
  CHECK(count == 2);
  weigh_what_was_decayed();
  keep_spin_weights_out_of_cross_sections();
  take_the_header_from_a_file();
  tell_stated_lifetimes_from_stale_ones(arguments[1]);
  return 0;
}
