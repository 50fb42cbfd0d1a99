/* Assertions that NDEBUG cannot turn off. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A statistical comparison fails beyond this many standard deviations. */
#define MAX_PULL 4.5

#define CHECK(condition) check_that((condition) ? 1 : 0, #condition, __FILE__, __LINE__)
#define CHECK_NEAR(value, expected, tolerance) check_near(value, expected, tolerance, #value, __FILE__, __LINE__)

static inline void check_that(int holds, const char *text, const char *file, int line) {
  if (holds) return;
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
  exit(1);
}

static inline void check_near(double value, double expected, double tolerance, const char *text, const char *file,
                              int line) {
  if (fabs(value - expected) <= tolerance) return;
  fprintf(stderr, "%s:%d: %s is %.12g, not %.12g +- %.3g\n", file, line, text, value, expected, tolerance);
  exit(1);
}

#endif
