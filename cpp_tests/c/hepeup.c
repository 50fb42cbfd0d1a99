/* Decays each event of a generator that fills /HEPEUP/. */
#include <spindecay.h>
#include <stdio.h>

#include "les_houches.h"
#include "physics.h"

static Hepeup hepeup_;

static int fail(void) {
  fprintf(stderr, "spindecay: %s\n", spindecay_last_error());
  return 1;
}

int main(void) {
  FILE *generator = open_events("quickstart.lhe");

  const char *card = "set mass_t 175; decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~";
  spindecay_handle *decayer;
  if (spindecay_new(card, &decayer) != SPINDECAY_OK) return fail();

  while (read_event(generator, &hepeup_)) {
    if (spindecay_decay_hepeup(decayer, &hepeup_, MAXNUP, NULL) != SPINDECAY_OK) return fail();
    check_decayed(&hepeup_);
  }

  const char *summary;
  if (spindecay_summary(decayer, &summary) != SPINDECAY_OK) return fail();
  puts(summary);
  spindecay_free(decayer);

  return fclose(generator);
}
