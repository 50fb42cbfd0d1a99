/* Calls that are expected to succeed. */
#ifndef HANDLES_H
#define HANDLES_H

#include <spindecay.h>

#include "check.h"
#include "les_houches.h"

#define CHECK_OK(call) check_ok(call, __FILE__, __LINE__)

static inline void check_ok(int status, const char *file, int line) {
  check_that(status == SPINDECAY_OK, spindecay_last_error(), file, line);
}

static inline spindecay_handle *new_handle(const char *card) {
  spindecay_handle *handle;
  CHECK_OK(spindecay_new(card, &handle));
  return handle;
}

/* Returns the branching factor. */
static inline double decay(spindecay_handle *handle, Hepeup *event) {
  double factor;
  CHECK_OK(spindecay_decay_hepeup(handle, event, MAXNUP, &factor));
  return factor;
}

static inline double count_of(spindecay_handle *handle, const char *name) {
  uint64_t count;
  CHECK_OK(spindecay_count(handle, name, &count));
  return (double)count;
}

static inline double parameter(const spindecay_handle *handle, const char *name) {
  double value;
  CHECK_OK(spindecay_parameter(handle, name, &value));
  return value;
}

#endif
