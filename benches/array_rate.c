/* The C side of array_rate.py: a host that copies each event into its own record and decays it there. */
#include <spindecay.h>
#include <string.h>

enum { CAPACITY = 100 };

int decay_all(spindecay_handle *decayer, int events, const int64_t *counts, const int *pdg, const int *status,
              const int *mothers, const int *colours, const double *momenta) {
  int own_pdg[CAPACITY], own_status[CAPACITY], own_mothers[2 * CAPACITY], own_colours[2 * CAPACITY];
  double own_momenta[5 * CAPACITY];
  for (int event = 0, row = 0; event < events; row += counts[event++]) {
    int count = counts[event];
    memcpy(own_pdg, pdg + row, count * sizeof(int));
    memcpy(own_status, status + row, count * sizeof(int));
    memcpy(own_mothers, mothers + 2 * row, 2 * count * sizeof(int));
    memcpy(own_colours, colours + 2 * row, 2 * count * sizeof(int));
    memcpy(own_momenta, momenta + 5 * row, 5 * count * sizeof(double));
    const int result = spindecay_decay_arrays(decayer, &count, CAPACITY, own_pdg, own_status, own_mothers,
                                              own_colours, own_momenta, NULL, 0, 0, NULL);
    if (result != SPINDECAY_OK) return result;
  }
  return SPINDECAY_OK;
}
