/* A host with floating-point traps, its own rounding mode and a 256 KiB stack. */
#define _GNU_SOURCE
#include <fenv.h>
#include <pthread.h>
#include <string.h>

#include "handles.h"
#include "physics.h"

enum { STACK_BYTES = 256 * 1024, TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW };

static const int processes[][9] = {
    {21, 21, 6, -6},         {21, 21, 6, -6, 21, 21}, {21, 21, 6, -6, 6, -6}, {2, -1, 6, -6, 24, 21},
    {2, -2, 24, -24, 23},    {21, 21, 6, -6, 25},     {2, 21, 1, 6, -5},      {2, 1, 1, 1, 24, 23},
    {11, -11, 24, -24, 22},
};
static Hepeup event, relaxed_event;
static int host_traps;

static void be_strict(void) {
  fesetround(FE_UPWARD);
  feclearexcept(FE_ALL_EXCEPT);
  /* Not every processor has traps. */
  feenableexcept(TRAPS);
  host_traps = fegetexcept();
}

/* The arithmetic tries the unit that doubles use, which the functions of fenv.h may not look at. */
static void check_still_strict(void) {
  volatile double one = 1, tiny = 1e-30;
  CHECK(fegetexcept() == host_traps && !fetestexcept(TRAPS) && one + tiny > one);
}

static void relax(void) { fesetenv(FE_DFL_ENV); }

static double strict_random(void *state) {
  check_still_strict();
  return uniform(state);
}

/* The results do not depend on the host's environment either. */
static void run(const char *card) {
  uint64_t state = 1;
  spindecay_handle *relaxed = new_handle(card);
  be_strict();
  spindecay_handle *strict = new_handle(card);
  for (size_t i = 0; i < 3 * sizeof processes / sizeof *processes; i++) {
    relax();
    make_event(&event, processes[i / 3], 1500, &state);
    relaxed_event = event;
    decay(relaxed, &relaxed_event);
    check_decayed(&relaxed_event);
    be_strict();
    decay(strict, &event);
    check_still_strict();
    CHECK(memcmp(&event, &relaxed_event, sizeof event) == 0);
  }
  const char *summary;
  CHECK_OK(spindecay_summary(strict, &summary));
  spindecay_free(strict);
  spindecay_free(relaxed);
  relax();
}

static void run_failures(void) {
  const uint64_t signalling_nan = 0x7ff0000000000001u;
  uint64_t state = 1;
  spindecay_handle *handle;
  make_event(&event, processes[0], 500, &state);
  relaxed_event = event;
  be_strict();
  CHECK(spindecay_new("set mass_t 1e999", &handle) == SPINDECAY_ERROR_CARD);
  handle = new_handle("");
  memcpy(event.pup[2], &signalling_nan, sizeof signalling_nan);
  CHECK(spindecay_decay_hepeup(handle, &event, MAXNUP, NULL) == SPINDECAY_ERROR_NOT_FINITE);
  memset(event.pup, 0, sizeof event.pup);
  CHECK(spindecay_decay_hepeup(handle, &event, MAXNUP, NULL) == SPINDECAY_ERROR_KINEMATICS);
  CHECK_OK(spindecay_set_random(handle, strict_random, &state));
  decay(handle, &relaxed_event);
  check_still_strict();
  spindecay_free(handle);
}

static void *host(void *nothing) {
  run(POLES_CARD);
  run(POLES_CARD "set spinmode full; set simd false");
  run(POLES_CARD "set method hit_and_miss");
  run_failures();
  return nothing;
}

int main(void) {
  pthread_attr_t attributes;
  pthread_t thread;
  CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0);
  CHECK(pthread_create(&thread, &attributes, host, NULL) == 0 && pthread_join(thread, NULL) == 0);
  return 0;
}
