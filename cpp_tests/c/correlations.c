/* The physics result: the leptons of NLO top pairs have MadSpin's mean cos phi, which vanishes without correlations. */
#include "handles.h"
#include "physics.h"

/* Each event is decayed this many times. */
enum { REPEATS = 20 };

static void check_cos_phi(const char *card, double expected, double its_error) {
  static Hepeup given, event;
  spindecay_handle *handle = new_handle(card);
  FILE *file = open_events("quickstart.lhe");
  Mean mean = {0};
  while (read_event(file, &given)) {
    double sum = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
      event = given;
      decay(handle, &event);
      check_decayed(&event);
      CHECK(event.xwgtup * given.xwgtup > 0);
      sum += event_cos_phi(&event);
    }
    add_to_mean(&mean, sum / REPEATS, given.xwgtup);
  }
  printf("%+.4f +- %.4f with %s\n", mean_value(&mean), mean_error(&mean), card);
  CHECK_NEAR(mean_value(&mean), expected, MAX_PULL * hypot(mean_error(&mean), its_error));
  CHECK(count_of(handle, "events") == 1000 * REPEATS && count_of(handle, "overweights") == 0);
  spindecay_free(handle);
  fclose(file);
}

static void check_header(void) {
  FILE *file = open_events("quickstart.lhe");
  char *header = read_header(file);
  spindecay_handle *handle;
  CHECK_OK(spindecay_new_with_header(header, "set mass_t 174", &handle));
  CHECK(parameter(handle, "width_t") == 1.7 && parameter(handle, "mass_t") == 174);
  spindecay_free(handle);
  free(header);
  fclose(file);
}

int main(void) {
  check_header();
  check_cos_phi(DILEPTON_CARD, TOP_PAIR_COS_PHI, TOP_PAIR_COS_PHI_ERROR);
  check_cos_phi(DILEPTON_CARD "; set method hit_and_miss", TOP_PAIR_COS_PHI, TOP_PAIR_COS_PHI_ERROR);
  check_cos_phi(DILEPTON_CARD "; set spinmode none", 0, 0);
  return 0;
}
