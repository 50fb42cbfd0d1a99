#include "les_houches.h"

#include <string.h>

#include "check.h"

enum { LONGEST_LINE = 4096 };

static int opens(const char *line, const char *tag) {
  line += strspn(line, " \t");
  return strncmp(line, tag, strlen(tag)) == 0 && strchr("> ", line[strlen(tag)]);
}

FILE *open_events(const char *path) {
  FILE *file = fopen(path, "r");
  if (!file) {
    perror(path);
    exit(1);
  }
  return file;
}

int read_event(FILE *file, Hepeup *e) {
  char line[LONGEST_LINE];
  do {
    if (!fgets(line, sizeof line, file)) return 0;
  } while (!opens(line, "<event"));
  CHECK(fscanf(file, "%d%d%lf%lf%lf%lf", &e->nup, &e->idprup, &e->xwgtup, &e->scalup, &e->aqedup, &e->aqcdup) == 6);
  CHECK(e->nup <= MAXNUP);
  for (int i = 0; i < e->nup; i++) {
    int *mothers = e->mothup[i], *colours = e->icolup[i];
    double *p = e->pup[i];
    CHECK(fscanf(file, "%d%d%d%d%d%d", e->idup + i, e->istup + i, mothers, mothers + 1, colours, colours + 1) == 6);
    CHECK(fscanf(file, "%lf%lf%lf%lf%lf%lf%lf", p, p + 1, p + 2, p + 3, p + 4, e->vtimup + i, e->spinup + i) == 7);
  }
  return 1;
}

char *read_header(FILE *file) {
  char line[LONGEST_LINE], *header = calloc(1, 1);
  size_t length = 0;
  while (fgets(line, sizeof line, file) && !opens(line, "<init")) {
    CHECK(header = realloc(header, length + strlen(line) + 1));
    strcpy(header + length, line);
    length += strlen(line);
  }
  return header;
}
