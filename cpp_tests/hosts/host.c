/* C, with /HEPEUP/ and the event file's name. */
#include <string.h>

#include "../c/handles.h"
#include "exchange.h"

static Hepeup event;

int main(void) {
  char card[4096] = "";
  CHECK(fread(card, 1, sizeof card - 1, open_events("card")) > 0);
  spindecay_handle *decayer;
  CHECK_OK(spindecay_new_for_file("events.lhe", card, "card", &decayer));
  for (int place; read_member_(&event, &place), event.nup > 0;) {
    int count;
    const double *weights;
    double ratios[20], correction, spin_weight;
    CHECK_OK(spindecay_set_group(decayer, place));
    CHECK_OK(spindecay_decay_hepeup(decayer, &event, MAXNUP, NULL));
    CHECK_OK(spindecay_weights(decayer, &count, &weights));
    memcpy(ratios, weights, count * sizeof *ratios);
    CHECK_OK(spindecay_weight_correction(decayer, "input", &correction));
    CHECK_OK(spindecay_weigh(decayer, &spin_weight, NULL));
    CHECK_OK(spindecay_load_hepeup(decayer, &event, MAXNUP));
    CHECK_OK(spindecay_reweight(decayer));
    CHECK_OK(spindecay_weights(decayer, &count, &weights));
    print_member_(&event, &correction, &spin_weight, &count, ratios, weights);
  }
  spindecay_free(decayer);
  return 0;
}
