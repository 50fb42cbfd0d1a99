// Steps with several products, long-lived parents and the card's weights, in /HEPEVT/ of both conventions and in HepMC3.
#include "gen_event.hpp"

namespace {

const char *const LONG_LIVED = "set mass_h 125; set width_h 1e-13; decay h > e+ ve mu- vm~";
Hepeup rows;
Hepevt before, h;

void make_boson_and_higgs() {
  const double momenta[4][5] = {{0, 0, 250, 250, 0}, {0, 0, -250, 250, 0}, {0, 120, 160, 264.1504716986, 172.555}, {0, -120, -160, 235.8495283014, 125}};
  const int codes[4] = {2, -2, 23, 25};
  rows.nup = 4;
  for (int i = 0; i < 4; i++) {
    rows.idup[i] = codes[i];
    rows.istup[i] = i < 2 ? -1 : 1;
    rows.mothup[i][0] = i < 2 ? 0 : 1;
    rows.mothup[i][1] = i < 2 ? 0 : 2;
    rows.spinup[i] = 9;
    std::copy_n(momenta[i], 5, rows.pup[i]);
  }
}

void check_standard_record() {
  spindecay::Decayer decayer(LONG_LIVED);
  h.fill(rows);
  h.vhep[3][0] = 7;
  spindecay::check(h.decay(decayer));
  CHECK(h.nhep == 8 && h.jdahep[3][0] == 5 && h.jdahep[3][1] == 8);
  for (int i = 4; i < 8; i++) {
    CHECK(h.jmohep[i][0] == 4 && h.vhep[i][3] > 0 && h.vhep[i][0] == 7);
    CHECK_NEAR(h.vhep[i][2] / h.vhep[i][3], h.phep[3][2] / h.phep[3][3], 1e-12);
  }
  static Block<7, double> small, untouched;
  small.fill(rows);
  untouched = small;
  CHECK(small.decay(decayer) == SPINDECAY_ERROR_NO_ROOM && std::memcmp(&small, &untouched, sizeof small) == 0);
}

// All steps of a chain follow the shower's recoil together, so no product's angle to another changes.
void check_recoil() {
  double products[2] = {};
  for (int is_showered : {0, 1}) {
    spindecay::Decayer decayer("set mass_h 125; set spinmode onshell; decay h > z vm vm~, z > e+ e-");
    h.fill(rows);
    const double copy[5] = {300, 0, 0, 325, 125};
    if (is_showered) h.isthep[3] = 2, h.add(1, 25, 4, 0, copy);
    spindecay::check(h.decay(decayer));
    products[is_showered] = minkowski(h.phep[h.find(11)], h.phep[h.find(14)]);
  }
  CHECK_NEAR(products[1], products[0], 1e-6 * products[0]);
}

void check_hepmc3_vertex() {
  spindecay::HepMC3Decayer decayer(LONG_LIVED);
  double mean = 0;
  for (int i = 0; i < 400; i++) {
    HepMC3::GenEvent record;
    fill(record, rows);
    record.set_units(HepMC3::Units::GEV, HepMC3::Units::CM);
    decayer.decay(record);
    const HepMC3::FourVector flight = record.particles().back()->production_vertex()->position();
    CHECK_NEAR(flight.z() / flight.t(), -160 / rows.pup[3][3], 1e-9);
    mean += flight.m() / 400;
  }
  // ħc over the width, in cm.
  CHECK_NEAR(mean, 0.19733, MAX_PULL * 0.19733 / 20);
}

void check_hepmc3_weights() {
  spindecay::HepMC3Decayer decayer("decay z > e+ e-; set keep_weight_for_polarization_vector [0,T]; set write_density true");
  const auto run = std::make_shared<HepMC3::GenRunInfo>();
  run->set_weight_names({"nominal", "scale"});
  for (int i = 0; i < 2; i++) {
    HepMC3::GenEvent record;
    fill(record, rows);
    record.set_run_info(run);
    record.weights() = {2, 3};
    const double factor = decayer.decay(record);
    CHECK(record.weights().size() == 5 && run->weight_names().size() == 2);
    CHECK_NEAR(record.weight("scale"), 3 * factor, 1e-12);
    CHECK_NEAR(record.weight("ms_pol_23:T"), 2 * factor * decayer.weights()[2], 1e-12);
    CHECK(record.attribute_as_string("spindecay_density").find("1 23 3 ") == 0 && decayer.density().dimension == 3);
  }
}

void read_herwigs(const std::string &path) {
  FILE *file = open_events(path.c_str());
  CHECK(before.read(file));
  fclose(file);
}

int decay_herwigs(const std::string &card) {
  spindecay::Decayer decayer(card);
  h = before;
  spindecay::check(h.decay(decayer));
  return h.nhep - before.nhep;
}

void check_herwigs_records(const std::string &data) {
  read_herwigs(data + "/ttbar_showered.hepevt");
  decay_herwigs("set product_order quark_first");
  static const Hepevt usual = h;
  decay_herwigs("set product_order w_first");
  CHECK(std::memcmp(&h, &usual, offsetof(Hepevt, phep)) == 0);
  for (int i = 0; i < h.nhep; i++) check_equal(h.momentum(i), usual.momentum(i), 1e-8);

  // The colour line runs from the quark through the gluon to the antiquark, and closes.
  read_herwigs(data + "/ww_decayed.hepevt");
  CHECK(decay_herwigs("decay w+ > u d~ g; set spinmode none; set run_card mmjj 20") == 3);
  const int w = h.find(24) + 1, quark = h.find(2) + 1, antiquark = h.find(-1) + 1, gluon = h.find(21) + 1;
  for (int old : before.jdahep[w - 1]) CHECK(h.isthep[old - 1] == 3);
  CHECK(h.isthep[w - 1] == 195 && h.jdahep[w - 1][0] == h.nhep - 2 && h.jdahep[w - 1][1] == h.nhep);
  CHECK(h.isthep[h.nhep - 3] == 113 && h.isthep[h.nhep - 2] == 114 && h.isthep[h.nhep - 1] == 114);
  for (const std::array<int, 2> &line : {std::array<int, 2>{{quark, gluon}}, {{gluon, antiquark}}, {{antiquark, quark}}}) {
    CHECK(h.jmohep[line[0] - 1][1] == line[1] && h.jdahep[line[1] - 1][1] == line[0] && h.jmohep[line[0] - 1][0] == w);
  }
}

}  // namespace

int main(int argc, char **argv) {
  CHECK(argc == 2);
  make_boson_and_higgs();
  check_standard_record();
  check_recoil();
  check_hepmc3_vertex();
  check_hepmc3_weights();
  check_herwigs_records(argv[1]);
}
