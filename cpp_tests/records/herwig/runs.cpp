// Runs HERWIG to hadron level with and without spindecay, and compares the lost events and the leptons' angles.
//
//   herwig upevnt EVENTS [FILE]    top pairs from a Les Houches file
//   herwig file EVENTS FILE        any Les Houches file, for the lost events only
//   herwig tops|ww|others EVENTS   HERWIG's own processes
//   herwig taus EVENTS             tau decays, by every route
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <string>

#include "../hepevt.hpp"

enum Route { ALONE, UPEVNT, LAYER, AFTERWARDS };

extern "C" {
extern Hepevt hepevt_;
extern Hepeup hepeup_;
extern Heprup heprup_;
extern Route route_;
void start_herwig_(const int *process, const int *leptonic);
void start_spindecay_(const char *card, size_t length);
void next_event_(const int *layer, int *lost, double *weight);
int final_charge_();
void spindecay_get_count_(const char *name, int *count, int *status, size_t length);
}

namespace {

const int LES_HOUCHES = -1, W_TO_TAU = 1453, TOP_PAIRS = 1706, W_PAIRS = 2800;
const std::string HERWIG_MASSES = "set product_masses herwig; ";
FILE *events;
const char *events_path;

struct Result {
  int lost;
  Mean showered, hard, tau_helicity, tau_lifetime;
};

// The final copy of the electron or muon of this sign that a W gave, and the top or else the W from which it came.
std::array<int, 2> lepton_and_parent(const Hepevt &h, int sign) {
  auto mother = [&](int i) { return h.jmohep[i][0] - 1; };
  int lepton = 0;
  while (!(is_one_of(-sign * h.idhep[lepton], {11, 13}) && h.idhep[mother(lepton)] == 24 * sign)) {
    CHECK(++lepton < h.nhep);
  }
  int parent = mother(lepton), above = parent;
  while (std::abs(h.idhep[above]) == 24) above = mother(above);
  while (h.isthep[lepton] != 1) CHECK((lepton = h.jdahep[lepton][0] - 1) > 0);
  return {{lepton, std::abs(h.idhep[above]) == 6 ? above : parent}};
}

double showered_cos_phi(const Hepevt &h) {
  auto plus = lepton_and_parent(h, 1), minus = lepton_and_parent(h, -1);
  return cos_phi(h.phep[plus[1]], h.phep[minus[1]], h.phep[plus[0]], h.phep[minus[0]]);
}

// The decays that HERWIG was given or, for its own processes, a further decay of the momenta before the shower.
double hard_cos_phi(int process, spindecay::Decayer &decayer) {
  if (process == LES_HOUCHES) return event_cos_phi(&hepeup_);
  static Hepevt hard;
  hard.nhep = 0;
  for (int i : {3, 4}) hard.add(3, hepevt_.idhep[i], 0, 0, hepevt_.phep[i]);
  for (int i : {6, 7}) hard.add(1, hepevt_.idhep[i], 1, 2, hepevt_.phep[i]);
  spindecay::check(hard.decay(decayer));
  int parent = process == TOP_PAIRS ? 6 : 24;
  return cos_phi(hard.phep[hard.find(parent)], hard.phep[hard.find(-parent)], hard.phep[hard.find(-11)],
                 hard.phep[hard.find(13)]);
}

// For each tau- that gave one pion, whose share of the energy shows its helicity.
void add_taus(const Hepevt &h, Result &result) {
  for (int pion = 0; pion < h.nhep; pion++) {
    if (h.idhep[pion] != -211 || h.isthep[pion] != 1) continue;
    int first = pion, tau;
    while ((tau = h.jmohep[first][0] - 1) >= 0 && h.idhep[tau] == -211) first = tau;
    if (tau < 0 || h.idhep[tau] != 15 || h.jdahep[tau][1] != h.jdahep[tau][0] + 1) continue;
    add_to_mean(&result.tau_helicity, 6 * h.phep[pion][3] / h.phep[tau][3] - 3, 1);
    add_to_mean(&result.tau_lifetime, (h.vhep[first][3] - h.vhep[tau][3]) * h.phep[tau][4] / h.phep[tau][3], 1);
  }
}

void check_hadron_level(const Hepevt &h) {
  Four sum{};
  for (int i = 0; i < h.nhep; i++) {
    if (h.isthep[i] != 1) continue;
    CHECK(std::abs(h.idhep[i]) > 10 && !is_one_of(std::abs(h.idhep[i]), {21, 23, 24}));
    sum = sum + h.momentum(i);
  }
  check_equal(sum, h.momentum(0) + h.momentum(1), 0.1);
  CHECK(final_charge_() == 2);
}

// With `leptonic`, each event must have two leptons from W's.
Result generate(int process, int count, Route route, const std::string &card, int leptonic) {
  route_ = route;
  start_spindecay_(card.data(), card.size());
  const int layer = route == AFTERWARDS ? 2 : route == LAYER;
  const int herwigs_leptons = route == AFTERWARDS ? 2 : leptonic && route == ALONE;
  start_herwig_(&process, &herwigs_leptons);
  spindecay::Decayer second(card + "; set seed 2");
  Result result{};
  for (int event = 0; event < count; event++) {
    int error;
    double weight;
    next_event_(&layer, &error, &weight);
    result.lost += error != 0;
    if (error) continue;
    check_hadron_level(hepevt_);
    add_taus(hepevt_, result);
    if (leptonic) add_to_mean(&result.showered, showered_cos_phi(hepevt_), weight);
    if (leptonic && route != ALONE) add_to_mean(&result.hard, hard_cos_phi(process, second), weight);
  }
  int unchanged, status;
  spindecay_get_count_("unchanged", &unchanged, &status, std::strlen("unchanged"));
  CHECK(status == SPINDECAY_OK && unchanged == 0);
  return result;
}

// HERWIG starts once in a process, and prints a lot, so each run is a child with a log of its own.
Result run(const std::string &name, int process, int count, Route route, const std::string &card, bool leptonic) {
  void *shared = mmap(nullptr, sizeof(Result), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  CHECK(shared != MAP_FAILED);
  Result &result = *static_cast<Result *>(shared);
  // HERWIG stops with status 0 when it gives up.
  result.lost = -1;
  fflush(stdout);
  if (fork() == 0) {
    CHECK(freopen(("herwig_" + std::to_string(process) + "_" + name + ".log").c_str(), "w", stdout));
    result = generate(process, count, route, card, leptonic);
    exit(0);
  }
  int status;
  CHECK(wait(&status) > 0 && status == 0 && result.lost >= 0);
  printf("IPROC %5d %-14s lost %3d of %d", process, name.c_str(), result.lost, count);
  if (leptonic) printf("  cos phi %+.4f +- %.4f", mean_value(&result.showered), mean_error(&result.showered));
  if (result.hard.w != 0) printf("  before the shower %+.4f +- %.4f", mean_value(&result.hard), mean_error(&result.hard));
  printf("\n");
  return result;
}

double pull(const Mean &a, const Mean &b) {
  return std::fabs(mean_value(&a) - mean_value(&b)) / std::hypot(mean_error(&a), mean_error(&b));
}

// Both numbers are counts of rare accidents.
void check_losses(const Result &with, const Result &alone) {
  CHECK(with.lost - alone.lost <= 3 * std::sqrt(with.lost + alone.lost));
}

void study_correlations(int process, int count, Route route, const std::string &card) {
  Result alone = run("alone", process, count, ALONE, "", true);
  Result correlated = run("correlated", process, count, route, card, true);
  Result uncorrelated = run("uncorrelated", process, count, route, card + "; set spinmode none", true);
  check_losses(correlated, alone);
  CHECK(pull(correlated.showered, correlated.hard) < 3);
  CHECK(pull(correlated.showered, uncorrelated.showered) > 4);
  // HERWIG has correlations of its own, but none for Les Houches events.
  CHECK(pull(alone.showered, (route == UPEVNT ? uncorrelated : correlated).showered) < 3);
}

void study_all_channels(int process, int count) {
  Result alone = run("all_alone", process, count, ALONE, "", false);
  check_losses(run("all_layer", process, count, LAYER, HERWIG_MASSES, false), alone);
  if (process == LES_HOUCHES) check_losses(run("all_upevnt", process, count, UPEVNT, HERWIG_MASSES, false), alone);
}

// A W gives a left-handed tau-. The laboratory and the tau's mass take a little from that.
void study_taus(int process, int count, Route route, const std::string &lines) {
  const std::string card = HERWIG_MASSES + lines + "decay ta- > vt pi-; decay ta+";
  const Result result = run("taus_" + std::to_string(route), process, count, route, card, false);
  const Mean &helicity = result.tau_helicity, &lifetime = result.tau_lifetime;
  printf("helicity %+.3f +- %.3f, lifetime %.4f mm\n", mean_value(&helicity), mean_error(&helicity), mean_value(&lifetime));
  CHECK(result.lost <= 1 + count / 100 && helicity.w > count / 4);
  CHECK_NEAR(mean_value(&helicity), -1, 0.03 + MAX_PULL * mean_error(&helicity));
  // HERWIG does not read the lifetimes of a Les Houches event.
  if (route != UPEVNT) CHECK_NEAR(mean_value(&lifetime), 0.08703, MAX_PULL * mean_error(&lifetime));
}

}  // namespace

extern "C" {

void upinit_() {
  heprup_ = Heprup{{2212, 2212}, {7000, 7000}, {-1, -1}, {-1, -1}, -4, 1, {1}, {0}, {1}, {0}};
  events = open_events(events_path);
}

// A short file is read again and again; its events then get new decays and showers.
void read_hepeup_() {
  while (!read_event(events, &hepeup_)) rewind(events);
}

// What HERWIG expects of its user.
void hwaend_() {}
void pdfset_() { CHECK(!"no PDF library is linked"); }
void structm_() { pdfset_(); }
}

int main(int argc, char **argv) {
  CHECK(argc >= 3);
  const std::string study = argv[1];
  const int count = std::stoi(argv[2]);
  events_path = argc > 3 ? argv[3] : "quickstart.lhe";
  const std::string top_decays = "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~";
  if (study == "upevnt") {
    // HERWIG alone keeps the tops' masses too. It loses more events once they vary, as in its own processes.
    study_correlations(LES_HOUCHES, count, UPEVNT, HERWIG_MASSES + top_decays + "; set spinmode onshell");
    study_all_channels(LES_HOUCHES, count);
  } else if (study == "file") {
    study_all_channels(LES_HOUCHES, count);
  } else if (study == "tops") {
    study_correlations(TOP_PAIRS, count, LAYER, HERWIG_MASSES + top_decays);
    study_all_channels(TOP_PAIRS, count);
  } else if (study == "ww") {
    study_correlations(W_PAIRS, count, LAYER, HERWIG_MASSES + "decay w+ > e+ ve; decay w- > mu- vm~");
    study_all_channels(W_PAIRS, count);
  } else if (study == "taus") {
    const std::string tops = "decay t > w+ b, w+ > ta+ vt; decay t~ > w- b~, w- > ta- vt~; ";
    study_taus(W_TO_TAU, count, AFTERWARDS, "");
    study_taus(W_TO_TAU, count, LAYER, "");
    // These taus are massless until they are showered.
    study_taus(W_PAIRS, count, AFTERWARDS, "");
    study_taus(W_PAIRS, count, LAYER, "decay w+ > ta+ vt; decay w- > ta- vt~; ");
    study_taus(TOP_PAIRS, count, LAYER, tops);
    study_taus(LES_HOUCHES, count, UPEVNT, tops + "set spinmode onshell; ");
  } else if (study == "general") {
    const std::pair<int, std::string> cases[] = {{TOP_PAIRS, "set closed_forms false; decay t > w+ b, w+ > u d~; decay t~ > b~ mu- vm~"},
                                                 {W_PAIRS, "decay w+ > u d~ g; decay w- > mu- vm~; set spinmode none; set run_card mmjj 20"},
                                                 {2505, "set mass_h 115; set width_h 0.0031; decay h > z vm vm~, z > u u~"},
                                                 {2605, "set mass_h 115; set branching_ratio h > b~ b 0.7; decay h > b b~"}};
    for (const auto &study_case : cases) {
      check_losses(run("general", study_case.first, count, LAYER, HERWIG_MASSES + study_case.second, false),
                   run("all_alone", study_case.first, count, ALONE, "", false));
    }
  } else {
    CHECK(study == "others");
    // Single top, W and Z with a jet, t t~ H, W H, Z H, Z Z and W Z.
    for (int process : {2000, 2100, 2150, 2505, 2605, 2705, 2815, 2820}) study_all_channels(process, count);
  }
}
