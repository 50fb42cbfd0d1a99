/* Decays one top pair that is held in plain arrays.
 * Build: cc -o top_pair top_pair.c $(pkg-config --cflags --libs spindecay)
 */
#include <spindecay.h>
#include <stdio.h>

enum { CAPACITY = 20 };

static int fail(void) {
  fprintf(stderr, "spindecay: %s\n", spindecay_last_error());
  return 1;
}

int main(void) {
  const char *card = "set mass_t 175; decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~";
  spindecay_handle *decayer;
  if (spindecay_new(card, &decayer) != SPINDECAY_OK) return fail();

  int count = 4;
  int pdg[CAPACITY] = {21, 21, 6, -6};
  int status[CAPACITY] = {-1, -1, 1, 1};
  int mothers[CAPACITY][2] = {{0, 0}, {0, 0}, {1, 2}, {1, 2}};
  double momenta[CAPACITY][5] = {
      {0, 0, 185, 185, 0}, {0, 0, -185, 185, 0}, {36, 0, 48, 185, 175}, {-36, 0, -48, 185, 175}};
  double factor;
  if (spindecay_decay_arrays(decayer, &count, CAPACITY, pdg, status, &mothers[0][0], /* colours */ NULL, &momenta[0][0],
                             /* spins */ NULL, /* process */ 0, /* alpha_s */ 0, &factor) != SPINDECAY_OK) {
    return fail();
  }
  for (int row = 0; row < count; ++row) printf("%4d %8.3f GeV\n", pdg[row], momenta[row][3]);
  printf("branching factor %g\n", factor);

  const char *summary;
  if (spindecay_summary(decayer, &summary) != SPINDECAY_OK) return fail();
  puts(summary);
  spindecay_free(decayer);
  return 0;
}
