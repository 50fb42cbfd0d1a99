/* What a host says about an NLO event decides its amplitude: the label, G and the Born point. */
#include <string.h>

#include "handles.h"
#include "physics.h"

enum { EVENTS = 4000 };

static const int real_emission[] = {21, 21, 6, -6, 21, 0};
static uint64_t state = 1;
static Hepeup event;

static void check_label_and_g(void) {
  /* With this scale, every event is projected unless the host says otherwise. */
  spindecay_handle *decayer = new_handle(DILEPTON_CARD "; set g_scale 1e6");
  for (int i = 0; i < EVENTS; i++) {
    make_event(&event, real_emission, 900, &state);
    CHECK_OK(spindecay_set_label(decayer, SPINDECAY_LABEL_H));
    CHECK_OK(spindecay_set_g(decayer, 0.25));
    decay(decayer, &event);
    check_decayed(&event);
  }
  double real = count_of(decayer, "real"), projected = count_of(decayer, "projected");
  CHECK(real + projected == EVENTS);
  CHECK_NEAR(real, 0.25 * EVENTS, MAX_PULL * sqrt(0.25 * 0.75 * EVENTS));

  make_event(&event, real_emission, 900, &state);
  CHECK_OK(spindecay_set_label(decayer, SPINDECAY_LABEL_S));
  decay(decayer, &event);
  CHECK(count_of(decayer, "born") == 1);

  /* The label is forgotten, even after a failure. */
  make_event(&event, real_emission, 900, &state);
  CHECK_OK(spindecay_set_label(decayer, SPINDECAY_LABEL_S));
  CHECK(spindecay_decay_hepeup(decayer, NULL, MAXNUP, NULL) == SPINDECAY_ERROR_NULL);
  decay(decayer, &event);
  CHECK(count_of(decayer, "projected") == projected + 1);

  /* So it is once the event's density matrix has been found. */
  make_event(&event, real_emission, 900, &state);
  CHECK_OK(spindecay_set_label(decayer, SPINDECAY_LABEL_S));
  CHECK_OK(spindecay_find_density(decayer, event.nup, event.idup, event.istup, &event.mothup[0][0], &event.pup[0][0],
                                  NULL, 0, 0));
  decay(decayer, &event);
  CHECK(count_of(decayer, "projected") == projected + 2);
  spindecay_free(decayer);
}

/* At threshold, gluons make the tops a spin singlet, and quarks a triplet: the mean cos phi is 1/3 or -1/9. */
static void check_born_point(int parton, int antiparton, double expected) {
  static Hepeup born;
  const int pdg[] = {parton, antiparton, 6, -6, 0};
  spindecay_handle *decayer = new_handle(DILEPTON_CARD "; set spinmode onshell");
  Mean mean = {0};
  for (int i = 0; i < EVENTS; i++) {
    make_event(&event, real_emission, 360, &state);
    make_event(&born, pdg, 350.01, &state);
    CHECK_OK(spindecay_set_g(decayer, 0));
    CHECK_OK(spindecay_set_born(decayer, born.nup, born.idup, &born.pup[0][0]));
    decay(decayer, &event);
    check_decayed(&event);
    add_to_mean(&mean, event_cos_phi(&event), 1);
  }
  CHECK(count_of(decayer, "projected") == EVENTS);
  CHECK_NEAR(mean_value(&mean), expected, MAX_PULL * mean_error(&mean));
  spindecay_free(decayer);
}

int main(void) {
  check_label_and_g();
  check_born_point(21, 21, 1.0 / 3);
  check_born_point(2, -2, -1.0 / 9);
  return 0;
}
