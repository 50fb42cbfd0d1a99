/* The Les Houches common blocks, and a reader that fills one from a plain, well-formed file. */
#ifndef LES_HOUCHES_H
#define LES_HOUCHES_H

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MAXNUP = 500, MAXPUP = 100 };

typedef struct {
  int nup, idprup;
  double xwgtup, scalup, aqedup, aqcdup;
  int idup[MAXNUP], istup[MAXNUP], mothup[MAXNUP][2], icolup[MAXNUP][2];
  double pup[MAXNUP][5], vtimup[MAXNUP], spinup[MAXNUP];
} Hepeup;

typedef struct {
  int idbmup[2];
  double ebmup[2];
  int pdfgup[2], pdfsup[2], idwtup, nprup;
  double xsecup[MAXPUP], xerrup[MAXPUP], xmaxup[MAXPUP];
  int lprup[MAXPUP];
} Heprup;

/* Ends the program if the file cannot be opened. */
FILE *open_events(const char *path);

/* Returns 0 at the end of the file. */
int read_event(FILE *file, Hepeup *event);

/* The text before <init>, which the caller frees. */
char *read_header(FILE *file);

#ifdef __cplusplus
}
#endif

#endif
