/* Hand-written matrix elements, as in the paper, give the moments that the built-in amplitudes give. */
#include <string.h>

#include "handles.h"
#include "physics.h"

enum { EVENTS = 20000, MOMENTS = 9 };

typedef struct {
  double mass_t, width_t, mass_w, width_w;
  /* The square of the W's coupling to fermions, g^2 / 2. */
  double coupling;
  /* 1, unless the normalisation is to be wrong. */
  double excess;
} Model;

static Model model_of(const spindecay_handle *decayer) {
  Model m = {parameter(decayer, "mass_t"), parameter(decayer, "width_t"), parameter(decayer, "mass_w"),
             parameter(decayer, "width_w"), 0, 1};
  double sin2_weak = 1 - pow(m.mass_w / parameter(decayer, "mass_z"), 2);
  m.coupling = 2 * acos(-1) / parameter(decayer, "inverse_alpha") / sin2_weak;
  return m;
}

static double breit_wigner(const double *p, double mass, double width) {
  return 1 / (pow(minkowski(p, p) - mass * mass, 2) + pow(mass * width, 2));
}

/* The rows of u b > d t or d~ b > u~ t, and of t > b W, W > nu e+. */
enum { BOTTOM_IN = 1, TOP = 3, BOTTOM = 4, W = 5, NEUTRINO = 6, POSITRON = 7 };
static int up_row(const int *pdg) { return pdg[0] == 2 ? 0 : 2; }
static int down_row(const int *pdg) { return 2 - up_row(pdg); }

/* Everything but the top's line. */
static double production(const Model *m, const int *pdg, const double (*p)[5]) {
  double propagator = 1 / (2 * minkowski(p[0], p[2]) + m->mass_w * m->mass_w);
  return 4 * pow(m->coupling * propagator, 2) * minkowski(p[up_row(pdg)], p[BOTTOM_IN]);
}

static double undecayed(int count, const int *pdg, const int *mothers, const double *momenta, void *model) {
  const double(*p)[5] = (const double(*)[5])momenta;
  CHECK(count == 4 && mothers[2 * TOP] == 1);
  return production(model, pdg, p) * minkowski(p[down_row(pdg)], p[TOP]);
}

static double decayed(int count, const int *pdg, const int *mothers, const double *momenta, void *model) {
  const Model *m = model;
  const double(*p)[5] = (const double(*)[5])momenta;
  CHECK(count == 8 && pdg[POSITRON] == -11 && mothers[2 * POSITRON] == W + 1);
  const double *top = p[TOP], *down = p[down_row(pdg)], *positron = p[POSITRON];
  double top_line =
      2 * minkowski(positron, top) * minkowski(down, top) - minkowski(top, top) * minkowski(positron, down);
  return m->excess * production(m, pdg, p) * 8 * pow(m->coupling, 2) * fmax(top_line, 0) *
         minkowski(p[BOTTOM], p[NEUTRINO]) * breit_wigner(top, m->mass_t, m->width_t) *
         breit_wigner(p[W], m->mass_w, m->width_w);
}

static void add_moments(Mean *means, Hepeup *e) {
  double(*p)[5] = e->pup, top[4], top_mass = p[TOP][4];
  memcpy(top, p[TOP], sizeof top);
  for (int row = 0; row < e->nup; row++) boost_to_rest(p[row], top);
  const double *down = p[down_row(e->idup)];
  double spin = cosine(p[POSITRON], down), beam = cosine(p[POSITRON], p[BOTTOM_IN]);
  double values[MOMENTS] = {spin, spin * spin, beam, cosine(p[NEUTRINO], down), cosine(p[BOTTOM], down),
                            cosine(p[POSITRON], p[BOTTOM]), p[POSITRON][3], fabs(p[W][4] - 80.419) < 3,
                            fabs(top_mass - 175) < 1};
  for (int i = 0; i < MOMENTS; i++) add_to_mean(means + i, values[i], 1);
}

static void run_single_top(spindecay_handle *decayer, int events, Mean *means) {
  static Hepeup event;
  const int processes[2][5] = {{2, 5, 1, 6, 0}, {-1, 5, -2, 6, 0}};
  uint64_t state = 1;
  for (int i = 0; i < events; i++) {
    make_event(&event, processes[i % 2], 220 + 600 * uniform(&state), &state);
    decay(decayer, &event);
    check_decayed(&event);
    add_moments(means, &event);
  }
}

static void check_single_top(const char *card) {
  Mean built_in[MOMENTS] = {{0}}, by_hand[MOMENTS] = {{0}};
  spindecay_handle *decayer = new_handle(card);
  run_single_top(decayer, EVENTS, built_in);
  double trials = count_of(decayer, "trials");

  Model model = model_of(decayer);
  CHECK_OK(spindecay_set_matrix_elements(decayer, undecayed, decayed, &model));
  run_single_top(decayer, EVENTS, by_hand);
  printf("%s: %.2f trials an event\n", card, (count_of(decayer, "trials") - trials) / EVENTS);
  for (int i = 0; i < MOMENTS; i++) {
    double error = hypot(mean_error(built_in + i), mean_error(by_hand + i));
    printf("%+9.4f %+9.4f +- %.4f\n", mean_value(built_in + i), mean_value(by_hand + i), error);
    CHECK_NEAR(mean_value(by_hand + i), mean_value(built_in + i), MAX_PULL * error);
  }
  /* The top is fully polarised along the down quark. */
  CHECK_NEAR(mean_value(by_hand), 1.0 / 3, MAX_PULL * mean_error(by_hand));
  CHECK(count_of(decayer, "overweights") == 0);

  /* So the bound is reached, and a small excess shows. */
  const char *summary;
  model.excess = 1.1;
  run_single_top(decayer, 1000, by_hand);
  CHECK_OK(spindecay_summary(decayer, &summary));
  CHECK(count_of(decayer, "overweights") > 0 && !strstr(summary, " 0 above their bound"));
  spindecay_free(decayer);
}

static double unity(int count, const int *pdg, const int *mothers, const double *momenta, void *model) {
  (void)count, (void)pdg, (void)mothers, (void)momenta, (void)model;
  return 1;
}

/* An unpolarised W+ in row 3, which decays to nu e+. */
static double unpolarised_w(int count, const int *pdg, const int *mothers, const double *momenta, void *model) {
  const Model *m = model;
  const double *w = momenta + 5 * 2;
  CHECK(count == 6 && pdg[2] == 24 && mothers[2 * 5] == 3);
  return 2.0 / 3 * m->coupling * minkowski(w, w) * breit_wigner(w, m->mass_w, m->width_w);
}

static double next_random(void *state) { return uniform(state); }

/* A process without a tree amplitude. A W's spin weight has mean 1 and bound 3, so it takes 3 trials. */
static void check_loop_induced(void) {
  static Hepeup event;
  const int process[] = {21, 21, 24, -24, 0};
  uint64_t state = 1;
  spindecay_handle *decayer = new_handle(POLES_CARD "decay w+ > e+ ve; set spinmode onshell");
  Model model = model_of(decayer);
  CHECK_OK(spindecay_set_matrix_elements(decayer, unity, unpolarised_w, &model));
  CHECK_OK(spindecay_set_random(decayer, next_random, &state));
  for (int i = 0; i < EVENTS; i++) {
    make_event(&event, process, 400, &state);
    decay(decayer, &event);
  }
  CHECK_NEAR(count_of(decayer, "trials") / EVENTS, 3, MAX_PULL * sqrt(6.0 / EVENTS));
  spindecay_free(decayer);
}

#define SINGLE_TOP_CARD POLES_CARD "set product_masses massless; decay t > w+ b, w+ > e+ ve; set spinmode "

int main(void) {
  check_single_top(SINGLE_TOP_CARD "onshell");
  check_single_top(SINGLE_TOP_CARD "PA");
  check_single_top(SINGLE_TOP_CARD "full");
  check_loop_induced();
  return 0;
}
