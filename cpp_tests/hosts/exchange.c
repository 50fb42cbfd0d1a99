#include "exchange.h"

#include <string.h>

enum { NO_GROUP, FIRST, LATER };

void read_member_(Hepeup *event, int *place) {
  static FILE *file;
  static int next_place = NO_GROUP;
  char line[256];
  if (!file) file = open_events("events.lhe");
  event->nup = 0;
  for (long start = ftell(file); fgets(line, sizeof line, file); start = ftell(file)) {
    if (strstr(line, "<eventgroup>")) next_place = FIRST;
    if (strstr(line, "</eventgroup>")) next_place = NO_GROUP;
    if (!strstr(line, "<event>")) continue;
    fseek(file, start, SEEK_SET);
    read_event(file, event);
    *place = next_place;
    if (next_place == FIRST) next_place = LATER;
    return;
  }
}

void print_member_(const Hepeup *e, const double *correction, const double *spin_weight, const int *count,
                   const double *ratios, const double *reweighted) {
  printf("{\"weight\": %.17g, \"correction\": %.17g, \"spin_weight\": %.17g, \"ratios\": [", e->xwgtup, *correction,
         *spin_weight);
  for (int i = 0; i < *count; i++) printf("%s%.17g", i ? ", " : "", ratios[i]);
  printf("], \"reweighted\": [");
  for (int i = 0; i < *count; i++) printf("%s%.17g", i ? ", " : "", reweighted[i]);
  printf("], \"rows\": [");
  for (int i = 0; i < e->nup; i++) {
    printf("%s[%d, %d, %d, %d, %d, %d", i ? ", " : "", e->idup[i], e->istup[i], e->mothup[i][0], e->mothup[i][1],
           e->icolup[i][0], e->icolup[i][1]);
    for (int k = 0; k < 5; k++) printf(", %.17g", e->pup[i][k]);
    printf(", %.17g, %.17g]", e->vtimup[i], e->spinup[i]);
  }
  printf("]}\n");
}
