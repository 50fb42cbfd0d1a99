// /HEPEVT/ in the standard convention, showered or not, and every way in which it can be refused.
#include <fenv.h>

#include <functional>
#include <string>

#include "hepevt.hpp"

namespace {

const std::string ON_SHELL = DILEPTON_CARD "; set spinmode onshell";
std::string data;
Hepeup event;
Hepevt h, other;

void read_first(const std::string &name) {
  FILE *file = open_events((data + "/" + name + ".hepevt").c_str());
  CHECK(h.read(file));
  fclose(file);
}

template <class Record>
void check_all_decayed(const Record &record, double precision) {
  for (int i = 0; i < record.nhep; i++) {
    if (!is_one_of(std::abs(record.idhep[i]), {6, 23, 24})) continue;
    CHECK(record.jdahep[i][0] > 0);
    if (record.isthep[i] == 2) record.check_decay(i, precision);
  }
}

// A product's momentum in the rest frame of its parent's last copy.
Four at_rest(const Hepevt &record, int product, int parent) {
  Four p = record.momentum(record.find(product));
  boost_to_rest(p.data(), record.phep[record.find(parent)]);
  return p;
}

// Gives each final entry a copy that has recoiled, with its mass scaled.
void shower(Hepevt &record, int old_status, double mass_scale = 1) {
  const double frame[4] = {0.3, -0.2, 0.1, 1};
  for (int i = 0, end = record.nhep; i < end; i++) {
    if (record.isthep[i] != 1) continue;
    double p[5];
    for (int k = 0; k < 5; k++) p[k] = mass_scale * record.phep[i][k];
    boost_to_rest(p, frame);
    record.isthep[i] = old_status;
    record.add(1, record.idhep[i], i + 1, 0, p);
  }
}

template <class Record>
void decays_at_any_capacity_and_precision(double precision) {
  static Record record;
  spindecay::Decayer decayer(DILEPTON_CARD);
  Mean mean{};
  for_each_event(event, 4000, [&] {
    record.fill(event);
    double weight = event.xwgtup, factor = 0;
    spindecay::check(record.decay(decayer, &weight, &factor));
    CHECK(record.nhep == event.nup + 8 && weight == event.xwgtup * factor && factor < 0.02);
    check_all_decayed(record, precision);
    auto p = [&](int pdg) { return record.momentum(record.find(pdg)); };
    add_to_mean(&mean, cos_phi(p(6).data(), p(-6).data(), p(-11).data(), p(13).data()), weight);
  });
  CHECK_NEAR(mean_value(&mean), TOP_PAIR_COS_PHI, 3 * std::hypot(mean_error(&mean), TOP_PAIR_COS_PHI_ERROR));
}

void decays_follow_the_last_copy() {
  spindecay::Decayer hard(ON_SHELL), showered(DILEPTON_CARD);
  for_each_event(event, 200, [&] {
    h.fill(event);
    other = h;
    shower(other, 22);
    shower(other, 44);
    const Four last_top = other.momentum(other.find(6));
    spindecay::check(h.decay(hard));
    spindecay::check(other.decay(showered));
    CHECK(other.momentum(other.find(6)) == last_top && other.isthep[other.find(6)] == 2);
    check_all_decayed(other, 1e-11);
    for (int product : {5, -11, 12}) check_equal(at_rest(other, product, 6), at_rest(h, product, 6), 1e-7);
    for (int product : {-5, 13, -14}) check_equal(at_rest(other, product, -6), at_rest(h, product, -6), 1e-7);
  });
}

void products_fit_a_copy_of_another_mass() {
  spindecay::Decayer decayer("set product_masses herwig");
  for (double scale : {1.02, 0.9, 0.3}) {
    for_each_event(event, 50, [&] {
      h.fill(event);
      shower(h, 3, scale);
      spindecay::check(h.decay(decayer));
      check_all_decayed(h, 1e-11);
    });
  }
}

// The W's of tops that the host has decayed after their shower see the same process as before it.
void a_showered_decay_chain_is_taken_back() {
  const std::string tops = "set spinmode onshell; decay t > w+ b; decay t~ > w- b~";
  spindecay::Decayer showered_tops(tops), bosons("decay w+ > e+ ve; decay w- > mu- vm~");
  Mean mean{};
  for_each_event(event, 5000, [&] {
    h.fill(event);
    shower(h, 22);
    spindecay::check(h.decay(showered_tops));
    shower(h, 23);
    spindecay::check(h.decay(bosons));
    CHECK(h.isthep[h.find(24)] == 2);
    h.check_decay(h.find(24), 1e-11);
    // Of the angle between the positron and the W's flight in the top's rest frame.
    int w = h.jdahep[h.find(6)][1] - 1;
    Four lepton = at_rest(h, -11, 24), top = h.momentum(h.find(6));
    boost_to_rest(top.data(), h.phep[w]);
    add_to_mean(&mean, -cosine(lepton.data(), top.data()), 1);
  });
  // Half the fraction of left-handed W's, 0.30.
  CHECK_NEAR(mean_value(&mean), -0.15, 3 * mean_error(&mean));
}

// Pythia 6 lists the beams, and the partons before and after their shower, ahead of the hard process.
void documentation_lines_are_passed_over() {
  spindecay::Decayer bare(ON_SHELL), documented(ON_SHELL);
  for_each_event(event, 20, [&] {
    const double beam[5] = {0, 0, 7000, 7000, 0};
    other.nhep = 0;
    while (other.nhep < 2) other.add(3, 2212, 0, 0, beam);
    for (int side : {0, 1}) other.add(3, 21, 1 + side, 0, beam);
    for (int side : {0, 1}) other.add(3, event.idup[side], 3 + side, 0, event.pup[side]);
    for (int i = 2; i < event.nup; i++) other.add(3, event.idup[i], 5, 6, event.pup[i]);
    for (int i = 2; i < event.nup; i++) other.add(1, event.idup[i], 5 + i, 0, event.pup[i]);
    other.add(1, 2101, 1, 0, beam);
    h.fill(event);
    spindecay::check(h.decay(bare));
    spindecay::check(other.decay(documented));
    check_equal(other.momentum(other.find(-11)), h.momentum(h.find(-11)), 1e-7);
  });
}

void mothers_may_be_missing() {
  spindecay::Decayer linked(ON_SHELL), unlinked(ON_SHELL);
  for_each_event(event, 20, [&] {
    h.fill(event);
    other = h;
    for (int i = 2; i < event.nup; i++) other.jmohep[i][0] = other.jmohep[i][1] = 0;
    spindecay::check(h.decay(linked));
    spindecay::check(other.decay(unlinked));
    CHECK(other.momentum(other.find(-11)) == h.momentum(h.find(-11)));
  });
}

void one_mother_is_enough() {
  spindecay::Decayer both(ON_SHELL), one(ON_SHELL);
  for_each_event(event, 20, [&] {
    const double beam[5] = {0, 0, 7000, 7000, 0};
    other.nhep = 0;
    while (other.nhep < 2) other.add(3, 2212, 0, 0, beam);
    for (int side : {0, 1}) other.add(3, event.idup[side], 1, 2, event.pup[side]);
    for (int i = 2; i < event.nup; i++) other.add(1, event.idup[i], 3, 0, event.pup[i]);
    h.fill(event);
    spindecay::check(h.decay(both));
    spindecay::check(other.decay(one));
    CHECK(other.momentum(other.find(-11)) == h.momentum(h.find(-11)));
  });
}

// The charged leptons of H > W W fly together.
void a_lone_ancestor_decays() {
  spindecay::Decayer decayer("decay w+ > e+ ve; decay w- > mu- vm~");
  const double e = std::hypot(80, 2), higgs[5] = {0, 0, 0, 2 * e, 2 * e};
  const double plus[5] = {0, 0, 2, e, 80}, minus[5] = {0, 0, -2, e, 80};
  Mean mean{};
  for (int i = 0; i < 2000; i++) {
    h.nhep = 0;
    h.add(2, 25, 0, 0, higgs);
    h.add(1, 24, 1, 0, plus);
    h.add(1, -24, 1, 0, minus);
    spindecay::check(h.decay(decayer));
    add_to_mean(&mean, cosine(at_rest(h, -11, 24).data(), at_rest(h, 13, -24).data()), 1);
  }
  // Its value at threshold.
  CHECK_NEAR(mean_value(&mean), 0.5, 3 * mean_error(&mean));
}

void old_decays_stay_unless_redecayed() {
  spindecay::Decayer first("decay t > w+ b, w+ > u d~; decay t~ > w- b~, w- > ta- vt~"), plain(ON_SHELL),
      again(ON_SHELL + "; set redecay true");
  for_each_event(event, 20, [&] {
    const double photon[5] = {0, 0, 1, 1, 0};
    h.fill(event);
    spindecay::check(h.decay(first));
    // A bystander after the old products has to move up.
    h.add(1, 22, h.add(2, 111, 0, 0, photon), 0, photon);
    other = h;
    spindecay::check(h.decay(plain));
    CHECK(std::memcmp(&h, &other, sizeof h) == 0);
    spindecay::check(h.decay(again));
    CHECK(h.nhep == other.nhep && h.find(-11) > h.find(22) && h.find(111) == event.nup);
    CHECK(h.jdahep[h.find(111)][0] == h.find(22) + 1 && h.jmohep[h.find(22)][0] == h.find(111) + 1);
    check_all_decayed(h, 1e-11);
  });
  CHECK(plain.count("unchanged") == 20);
}

// `h` is refused with this status and these words, and stays as it is.
void check_refused(int status, const char *words, int nmxhep = 4000, int real_bytes = 8, const std::string &card = "") {
  spindecay::Decayer decayer(card);
  other = h;
  double weight = 3;
  int returned = spindecay_decay_hepevt(decayer.handle(), &h, nmxhep, real_bytes, &weight, nullptr);
  printf("%2d %s\n", returned, spindecay_last_error());
  CHECK(returned == status && std::strstr(spindecay_last_error(), words));
  CHECK(std::memcmp(&h, &other, sizeof h) == 0 && weight == 3 && decayer.count("events") == 0);
  read_first("ttbar_hard");
  spindecay::check(h.decay(decayer));
}

void bad_records_are_refused() {
  for_each_event(event, 1, [] {});
  const auto standard = [] {
    std::memset(&h, 0, sizeof h);
    h.fill(event);
  };
  const auto herwigs = [] { read_first("ttbar_showered"); };
  for (const std::function<void()> &fill : {std::function<void()>(standard), std::function<void()>(herwigs)}) {
    for (int nmxhep : {500, 2000, 3990, 3999, 4001, 4010, 10000}) {
      fill();
      check_refused(SPINDECAY_ERROR_LAYOUT, "is NMXHEP really", nmxhep);
    }
    fill();
    check_refused(SPINDECAY_ERROR_LAYOUT, "4 bytes", 4000, 4);
    fill();
    check_refused(SPINDECAY_ERROR_ARGUMENT, "4 or 8", 4000, 16);
    fill();
    check_refused(SPINDECAY_ERROR_ARGUMENT, "NMXHEP", 0);
    for (int nhep : {-1, 4001}) {
      fill();
      h.nhep = nhep;
      check_refused(SPINDECAY_ERROR_COUNT, "NHEP");
    }
    fill();
    h.phep[h.find(6)][0] = NAN;
    check_refused(SPINDECAY_ERROR_NOT_FINITE, "not finite");
    fill();
    h.jmohep[h.find(6)][0] = 77;
    check_refused(SPINDECAY_ERROR_MOTHER, "mother 77");
    fill();
    h.jmohep[h.find(6)][0] = h.find(-6) + 1;
    h.jmohep[h.find(-6)][0] = h.find(6) + 1;
    check_refused(SPINDECAY_ERROR_MOTHER, "cycle");
    fill();
    h.phep[h.find(6)][3] = 1;
    check_refused(SPINDECAY_ERROR_KINEMATICS, "no rest frame");
    fill();
    h.add(1, 23, 0, 0, event.pup[2]);
    check_refused(SPINDECAY_ERROR_NO_HARD_PROCESS, "no copy or decay product");
  }
  standard();
  h.jmohep[1][1] = 4;
  check_refused(SPINDECAY_ERROR_MOTHER, "cycle");
  h.nhep = 0;
  for (int i : {2, 3}) h.add(1, event.idup[i], 0, 0, event.pup[i]);
  check_refused(SPINDECAY_ERROR_NO_HARD_PROCESS, "no recognisable hard process");
  standard();
  h.phep[0][2] = h.phep[0][3] = 100;
  check_refused(SPINDECAY_ERROR_KINEMATICS, "do not balance");

  spindecay::Decayer decayer;
  standard();
  spindecay::check(h.decay(decayer));
  shower(h, 2);
  check_refused(SPINDECAY_ERROR_LIMIT, "has been showered", 4000, 8, "set redecay true");
  herwigs();
  spindecay::check(h.decay(decayer));
  check_refused(SPINDECAY_ERROR_LIMIT, "HERWIG", 4000, 8, "set redecay true");
  CHECK(spindecay_decay_hepevt(decayer.handle(), nullptr, 4000, 8, nullptr, nullptr) == SPINDECAY_ERROR_NULL);
}

// Each record fits a block of NMXHEP entries exactly, once decayed.
template <int NMXHEP>
void needs_just_this_room(const std::string &name) {
  static Block<NMXHEP, double> exact;
  static Block<NMXHEP - 1, double> full, copy;
  spindecay::Decayer decayer;
  FILE *file = open_events((data + "/" + name + ".hepevt").c_str());
  CHECK(exact.read(file));
  spindecay::check(exact.decay(decayer));
  CHECK(exact.nhep == NMXHEP);
  rewind(file);
  if (name != "ww_decayed") {
    CHECK(full.read(file));
    copy = full;
    CHECK(full.decay(decayer) == SPINDECAY_ERROR_NO_ROOM && std::memcmp(&full, &copy, sizeof full) == 0);
  }
  fclose(file);
}

void an_empty_block_is_not_an_event() {
  spindecay::Decayer decayer;
  double factor = 0;
  h.nhep = 0;
  CHECK(h.decay(decayer, nullptr, &factor) == SPINDECAY_OK && factor == 1 && decayer.count("events") == 0);
}

}  // namespace

int main(int argc, char **argv) {
  CHECK(argc == 2);
  data = argv[1];
  feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
  decays_at_any_capacity_and_precision<Hepevt>(1e-11);
  decays_at_any_capacity_and_precision<Block<10000, float>>(1e-6);
  decays_at_any_capacity_and_precision<Block<13, double>>(1e-11);
  decays_follow_the_last_copy();
  products_fit_a_copy_of_another_mass();
  a_showered_decay_chain_is_taken_back();
  documentation_lines_are_passed_over();
  mothers_may_be_missing();
  one_mother_is_enough();
  a_lone_ancestor_decays();
  old_decays_stay_unless_redecayed();
  bad_records_are_refused();
  needs_just_this_room<18>("ttbar_hard");
  needs_just_this_room<46>("ttbar_showered");
  needs_just_this_room<28>("ww_decayed");
  an_empty_block_is_not_an_event();
}
