/* Each failure has its own status and message, leaves the record byte for byte as it was, and has no effect on the
 * events that follow. */
#include <string.h>

#include "handles.h"
#include "physics.h"

#define CHECK_FAILS(call, status, words) check_fails(call, status, words, __LINE__)
#define CHECK_REFUSED(status, words) check_refused(status, words, __LINE__)

static const int top_pair[] = {21, 21, 6, -6, 0}, loop_induced[] = {21, 21, 24, -24, 0};
/* `spared` never meets a failure. */
static spindecay_handle *handle, *spared;
static Hepeup event, copy;
static uint64_t state = 1;

static void check_fails(int status, int expected, const char *words, int line) {
  printf("%2d %s\n", status, spindecay_last_error());
  check_that(status == expected && strstr(spindecay_last_error(), words), words, __FILE__, line);
}

/* Also leaves a sound event in the block. */
static void check_handle_works(void) {
  make_event(&event, top_pair, 600, &state);
  copy = event;
  decay(handle, &event);
  decay(spared, &copy);
  CHECK(memcmp(&event, &copy, sizeof event) == 0);
  CHECK(count_of(handle, "events") == count_of(spared, "events"));
  make_event(&event, top_pair, 600, &state);
}

static void check_refused(int expected, const char *words, int line) {
  double factor = -1;
  copy = event;
  check_fails(spindecay_decay_hepeup(handle, &event, MAXNUP, &factor), expected, words, line);
  check_that(memcmp(&event, &copy, sizeof event) == 0 && factor == -1, "untouched", __FILE__, line);
  check_handle_works();
}

static void check_null_pointers(void) {
  spindecay_handle *made = NULL;
  double value;
  uint64_t count;
  CHECK_FAILS(spindecay_new(NULL, &made), SPINDECAY_ERROR_NULL, "card");
  CHECK_FAILS(spindecay_new("", NULL), SPINDECAY_ERROR_NULL, "handle");
  CHECK_FAILS(spindecay_new_with_header(NULL, "", &made), SPINDECAY_ERROR_NULL, "header");
  CHECK_FAILS(spindecay_decay_hepeup(NULL, &event, MAXNUP, NULL), SPINDECAY_ERROR_NULL, "handle");
  CHECK_FAILS(spindecay_decay_hepeup(handle, NULL, MAXNUP, NULL), SPINDECAY_ERROR_NULL, "hepeup");
  CHECK_FAILS(spindecay_decay_arrays(handle, &event.nup, MAXNUP, event.idup, event.istup, &event.mothup[0][0], NULL,
                                     NULL, NULL, 0, 0, NULL),
              SPINDECAY_ERROR_NULL, "momenta");
  CHECK_FAILS(spindecay_set_born(handle, 4, NULL, &event.pup[0][0]), SPINDECAY_ERROR_NULL, "pdg");
  CHECK_FAILS(spindecay_count(handle, NULL, &count), SPINDECAY_ERROR_NULL, "name");
  CHECK_FAILS(spindecay_parameter(NULL, "mass_t", &value), SPINDECAY_ERROR_NULL, "handle");
  CHECK_FAILS(spindecay_summary(handle, NULL), SPINDECAY_ERROR_NULL, "summary");
  CHECK(made == NULL);
  spindecay_free(NULL);
}

static void check_arguments(void) {
  spindecay_handle *made = NULL;
  double value;
  uint64_t count;
  CHECK_FAILS(spindecay_new("set seed 1\ndekay t > w+ b", &made), SPINDECAY_ERROR_CARD, "line 2");
  CHECK(made == NULL && strstr(spindecay_last_error(), "decay"));
  CHECK_FAILS(spindecay_decay_hepeup(handle, &event, 0, NULL), SPINDECAY_ERROR_ARGUMENT, "MAXNUP");
  CHECK_FAILS(spindecay_set_label(handle, 3), SPINDECAY_ERROR_ARGUMENT, "label");
  CHECK_FAILS(spindecay_set_g(handle, NAN), SPINDECAY_ERROR_ARGUMENT, "G is NaN");
  CHECK_FAILS(spindecay_set_born(handle, 2, event.idup, &event.pup[0][0]), SPINDECAY_ERROR_COUNT, "Born");
  CHECK_FAILS(spindecay_count(handle, "evnts", &count), SPINDECAY_ERROR_ARGUMENT, "events");
  CHECK_FAILS(spindecay_parameter(handle, "mtop", &value), SPINDECAY_ERROR_ARGUMENT, "mass_t");
  copy = event;
  CHECK_FAILS(spindecay_decay_hepeup(handle, &event, 200, NULL), SPINDECAY_ERROR_LAYOUT, "capacity");
  CHECK(memcmp(&event, &copy, sizeof event) == 0);
}

static void check_records(void) {
  event.nup = MAXNUP + 1;
  CHECK_REFUSED(SPINDECAY_ERROR_COUNT, "NUP is 501");
  event.nup = -1;
  CHECK_REFUSED(SPINDECAY_ERROR_COUNT, "NUP is -1");
  /* Rows for documentation leave room for all products but one. */
  while (event.nup < MAXNUP - 7) event.istup[event.nup++] = 3;
  CHECK_REFUSED(SPINDECAY_ERROR_NO_ROOM, "no room");
  event.pup[2][0] = NAN;
  CHECK_REFUSED(SPINDECAY_ERROR_NOT_FINITE, "row 3");
  event.pup[0][3] = INFINITY;
  CHECK_REFUSED(SPINDECAY_ERROR_NOT_FINITE, "row 1");
  event.mothup[3][1] = 5;
  CHECK_REFUSED(SPINDECAY_ERROR_MOTHER, "mother 5");
  event.mothup[3][0] = -1;
  CHECK_REFUSED(SPINDECAY_ERROR_MOTHER, "mother -1");
  event.mothup[0][0] = 3;
  CHECK_REFUSED(SPINDECAY_ERROR_MOTHER, "cycle");
  event.istup[0] = event.istup[1] = 3;
  CHECK_REFUSED(SPINDECAY_ERROR_NO_HARD_PROCESS, "no hard process");
  event.pup[0][2] = event.pup[0][3] = 400;
  CHECK_REFUSED(SPINDECAY_ERROR_KINEMATICS, "do not balance");
  make_event(&event, loop_induced, 600, &state);
  CHECK_REFUSED(SPINDECAY_ERROR_NO_AMPLITUDE, "g g > w+ w-");
}

static void check_born_points(void) {
  static Hepeup born;
  make_event(&born, loop_induced, 600, &state);
  CHECK_OK(spindecay_set_born(handle, born.nup, born.idup, &born.pup[0][0]));
  CHECK_REFUSED(SPINDECAY_ERROR_NO_HARD_PROCESS, "Born point");
  born.pup[3][1] = NAN;
  CHECK_FAILS(spindecay_set_born(handle, born.nup, born.idup, &born.pup[0][0]), SPINDECAY_ERROR_NOT_FINITE, "row 4");
}

/* Each gives what its context holds for it. */
static double first_value(int count, const int *pdg, const int *mothers, const double *momenta, void *values) {
  (void)count, (void)pdg, (void)mothers, (void)momenta;
  CHECK(spindecay_set_g(handle, 1) == SPINDECAY_ERROR_BUSY);
  return ((double *)values)[0];
}

static double second_value(int count, const int *pdg, const int *mothers, const double *momenta, void *values) {
  return first_value(count, pdg, mothers, momenta, (double *)values + 1);
}

static double random_value(void *value) { return *(double *)value; }

static void check_callback_refused(const char *words, int line) {
  copy = event;
  check_fails(spindecay_decay_hepeup(handle, &event, MAXNUP, NULL), SPINDECAY_ERROR_CALLBACK, words, line);
  CHECK(memcmp(&event, &copy, sizeof event) == 0);
  CHECK_OK(spindecay_set_matrix_elements(handle, NULL, NULL, NULL));
  CHECK_OK(spindecay_set_random(handle, NULL, NULL));
  check_handle_works();
}

static void check_callbacks(void) {
  double values[][2] = {{NAN, 1}, {-1, 1}, {1, NAN}, {1, -1}, {1, INFINITY}}, beyond_one = 1.5;
  for (int i = 0; i < 5; i++) {
    CHECK_OK(spindecay_set_matrix_elements(handle, first_value, second_value, values[i]));
    check_callback_refused(i < 2 ? "host's undecayed" : "host's decayed", __LINE__);
  }
  CHECK_OK(spindecay_set_random(handle, random_value, &beyond_one));
  check_callback_refused("1.5", __LINE__);
  CHECK_FAILS(spindecay_set_matrix_elements(handle, first_value, NULL, NULL), SPINDECAY_ERROR_NULL, "both");
}

static void check_unchanged(const char *card, const int *pdg, const char *count) {
  spindecay_handle *own = new_handle(card);
  make_event(&event, pdg, 600, &state);
  copy = event;
  CHECK(decay(own, &event) == 1 && memcmp(&event, &copy, sizeof event) == 0 && count_of(own, count) == 1);
  spindecay_free(own);
}

int main(void) {
  const int dijet[] = {21, 21, 1, -1, 0};
  CHECK(strcmp(spindecay_version(), SPINDECAY_VERSION) == 0 && strcmp(spindecay_last_error(), "") == 0);
  handle = new_handle(POLES_CARD);
  spared = new_handle(POLES_CARD);
  check_handle_works();
  check_null_pointers();
  check_arguments();
  check_handle_works();
  check_records();
  check_born_points();
  check_callbacks();
  check_unchanged("", dijet, "unchanged");
  check_unchanged("decay z > e+ e-", top_pair, "unchanged");
  check_unchanged("decay w+ > e+ ve; set uncorrelated pass", loop_induced, "passed");
  spindecay_free(handle);
  spindecay_free(spared);
  return 0;
}
