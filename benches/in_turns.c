/* Times one sample in several builds or settings of the library, through /HEPEUP/, one event a call.
 *
 *   in_turns SAMPLE.lhe SECONDS LIBRARY CARD [LIBRARY CARD]...
 *
 * A shared machine's speed drifts, so the contestants take short turns. Each gets a line: the median of its events
 * a second, the median of that over the first one's in the same round, the seconds to its first decayed event, and
 * the megabytes that this event added to the peak memory. One that fails gets the word "refused". */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <spindecay.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "les_houches.h"

enum { MAX_ROWS = 12, MAX_EVENTS = 3000, MAX_ROUNDS = 2000, MAX_CONTESTANTS = 8 };
static const double TURN_SECONDS = 0.01;

typedef struct {
  int nup, idprup, idup[MAX_ROWS], istup[MAX_ROWS], mothup[MAX_ROWS][2], icolup[MAX_ROWS][2];
  double scalup, aqcdup, pup[MAX_ROWS][5], spinup[MAX_ROWS];
} Stored;

typedef struct {
  spindecay_handle *handle;
  __typeof__(spindecay_decay_hepeup) *decay;
  double rates[MAX_ROUNDS], ratios[MAX_ROUNDS], start[2];
} Contestant;

static Stored events[MAX_EVENTS];
static int event_count;
static Hepeup block;

#define COPY_EVENT(to, from)                                                   \
  (to).nup = (from).nup, (to).idprup = (from).idprup;                          \
  (to).scalup = (from).scalup, (to).aqcdup = (from).aqcdup;                    \
  memcpy((to).idup, (from).idup, sizeof events->idup);                         \
  memcpy((to).istup, (from).istup, sizeof events->istup);                      \
  memcpy((to).mothup, (from).mothup, sizeof events->mothup);                   \
  memcpy((to).icolup, (from).icolup, sizeof events->icolup);                   \
  memcpy((to).pup, (from).pup, sizeof events->pup[0] * (size_t)(from).nup);    \
  memcpy((to).spinup, (from).spinup, sizeof events->spinup)

static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double peak_megabytes(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return (double)usage.ru_maxrss / 1000;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, int count) {
  qsort(values, (size_t)count, sizeof *values, ascending);
  return values[count / 2];
}

static int decay(Contestant *own, long first, long count) {
  for (long index = first; index < first + count; index++) {
    COPY_EVENT(block, events[index % event_count]);
    if (own->decay(own->handle, &block, MAXNUP, NULL) != SPINDECAY_OK) return 0;
  }
  return 1;
}

/* Returns whether it decays the first event. */
static int enter(Contestant *own, const char *path, const char *header, const char *card) {
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (!library) fputs(dlerror(), stderr), exit(1);
  __typeof__(spindecay_new_with_header) *create;
  *(void **)&create = dlsym(library, "spindecay_new_with_header");
  *(void **)&own->decay = dlsym(library, "spindecay_decay_hepeup");
  return create(header, card, &own->handle) == SPINDECAY_OK && decay(own, 0, 1);
}

/* In a process of its own, whose peak memory no other contestant has raised. */
static int measure_start(Contestant *own, const char *path, const char *header, const char *card) {
  int ends[2];
  if (pipe(ends)) exit(1);
  if (fork() == 0) {
    const double before[2] = {cpu_seconds(), peak_megabytes()};
    const int works = enter(own, path, header, card);
    const double cost[2] = {cpu_seconds() - before[0], peak_megabytes() - before[1]};
    _exit(works && write(ends[1], cost, sizeof cost) < 0);
  }
  close(ends[1]);
  wait(NULL);
  return read(ends[0], own->start, sizeof own->start) > 0;
}

int main(int argc, char **argv) {
  static Contestant all[MAX_CONTESTANTS];
  const int count = (argc - 3) / 2;
  if (count < 1 || count > MAX_CONTESTANTS) return 2;
  FILE *file = open_events(argv[1]);
  const char *header = read_header(file);
  while (event_count < MAX_EVENTS && read_event(file, &block) && block.nup <= MAX_ROWS) {
    COPY_EVENT(events[event_count], block);
    event_count++;
  }
  int works[MAX_CONTESTANTS];
  for (int at = 0; at < count; at++) works[at] = measure_start(&all[at], argv[3 + 2 * at], header, argv[4 + 2 * at]);

  /* A first pass plans the subprocesses, and shows how many events make a turn. */
  const double seconds = atof(argv[2]);
  double slowest = 0;
  for (int at = 0; at < count; at++) {
    works[at] = works[at] && enter(&all[at], argv[3 + 2 * at], header, argv[4 + 2 * at]);
    const double start = cpu_seconds();
    long done = 0;
    while (works[at] && done < event_count && (done < 2 || cpu_seconds() < start + seconds))
      works[at] = decay(&all[at], done++, 1);
    const double each = works[at] ? (cpu_seconds() - start) / (double)done : 0;
    slowest = each > slowest ? each : slowest;
  }
  const long turn = slowest > 0 ? 1 + (long)(TURN_SECONDS / slowest) : 1;
  int rounds = 0;
  for (const double end = cpu_seconds() + seconds; rounds < MAX_ROUNDS && (rounds < 3 || cpu_seconds() < end); rounds++)
    for (int at = 0; at < count; at++) {
      const double start = cpu_seconds();
      works[at] = works[at] && decay(&all[at], rounds * turn, turn);
      all[at].rates[rounds] = (double)turn / (cpu_seconds() - start);
      all[at].ratios[rounds] = works[0] ? all[at].rates[rounds] / all[0].rates[rounds] : 0;
    }
  for (int at = 0; at < count; at++) {
    Contestant *own = &all[at];
    if (!works[at]) puts("refused");
    else printf("%.6g %.3f %.4f %.1f\n", median(own->rates, rounds), median(own->ratios, rounds), own->start[0], own->start[1]);
  }
  return 0;
}
