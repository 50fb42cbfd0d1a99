/* Checks on the Fortran programs' own /HEPEUP/. */
#include "check.h"
#include "physics.h"

extern Hepeup hepeup_;
static Mean mean;

/* The event is a dileptonic top pair. */
void chkevt_(void) {
  check_decayed(&hepeup_);
  add_to_mean(&mean, event_cos_phi(&hepeup_), hepeup_.xwgtup);
}

/* The events so far have the right correlation. */
void chkrun_(void) {
  printf("cos phi %+.4f +- %.4f\n", mean_value(&mean), mean_error(&mean));
  CHECK_NEAR(mean_value(&mean), TOP_PAIR_COS_PHI, MAX_PULL * hypot(mean_error(&mean), TOP_PAIR_COS_PHI_ERROR));
  CHECK(mean_value(&mean) > MAX_PULL * mean_error(&mean));
}
