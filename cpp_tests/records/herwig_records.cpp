// Decays every record in the named files, which HERWIG wrote, and checks momentum, charge and colour pointers.
#include <string>

#include "hepevt.hpp"

namespace {

const double PRECISION = 1e-11;
Hepevt before, h;

// In HERWIG's terms: waiting for the shower, out of it, or waiting for a decay.
bool is_live(int status) { return is_one_of(status, {113, 114, 147, 148, 149, 190}); }

// Momentum and charge, in which a diquark counts by its two digits.
std::pair<Four, int> live_total(const Hepevt &record) {
  std::pair<Four, int> total{};
  for (int i = 0; i < record.nhep; i++) {
    if (!is_live(record.isthep[i])) continue;
    int pdg = record.idhep[i];
    total.first = total.first + record.momentum(i);
    total.second += std::abs(pdg) > 1000 ? charge_in_thirds(pdg / 1000) + charge_in_thirds(pdg / 100 % 10)
                                         : charge_in_thirds(pdg);
  }
  return total;
}

// The copy that stands for an entry of `before` in colour lines now.
int successor(int pointer) {
  return pointer > 0 && h.isthep[pointer - 1] == 3 && before.isthep[pointer - 1] != 3 ? h.jdahep[pointer - 1][0] : pointer;
}

void check_old_entry(int i) {
  CHECK(h.idhep[i] == before.idhep[i] && h.jmohep[i][0] == before.jmohep[i][0]);
  CHECK(h.momentum(i) == before.momentum(i));
  int copy = successor(i + 1) - 1;
  if (copy == i && !is_one_of(h.isthep[i], {111, 112, 113, 114, 147, 148, 149})) return;
  CHECK(h.jmohep[copy][1] == successor(before.jmohep[i][1]));
  if (copy == i) {
    CHECK(h.jdahep[i][1] == successor(before.jdahep[i][1]));
  } else {
    CHECK(h.isthep[copy] == 155 && h.idhep[copy] == h.idhep[i] && h.momentum(copy) == h.momentum(i));
  }
}

void check_partner(int i, int partner) { CHECK(h.jmohep[i][1] == partner + 1 && h.jdahep[i][1] == partner + 1); }

// Returns whether the entry is a decay.
bool check_parent(int i) {
  int first = h.jdahep[i][0] - 1, second = first + 1;
  if (h.isthep[i] == 155) {
    CHECK(std::abs(h.idhep[first]) == 24 && h.isthep[first] == 195 && h.jmohep[first][1] == first + 1);
    CHECK(std::abs(h.idhep[second]) == 5 && h.isthep[second] == 114);
    check_partner(second, i);
  } else if (h.isthep[i] == 195) {
    CHECK(h.isthep[first] == 113 && h.isthep[second] == 114);
    check_partner(first, second);
    check_partner(second, first);
  } else {
    CHECK(!(is_live(h.isthep[i]) && is_one_of(std::abs(h.idhep[i]), {6, 23, 24})));
    return false;
  }
  h.check_decay(i, PRECISION);
  return true;
}

void check_record(spindecay::Decayer &decayer) {
  h = before;
  spindecay::check(h.decay(decayer));
  int decays = 0;
  for (int i = 0; i < h.nhep; i++) decays += check_parent(i);
  CHECK(decays >= 2);
  for (int i = 0; i < before.nhep; i++) {
    int mother = before.jmohep[i][0];
    bool is_replaced = mother > 0 && before.isthep[mother - 1] == 195;
    if (is_replaced) CHECK(h.momentum(i) != before.momentum(i) && h.nhep == before.nhep);
    if (!is_replaced) check_old_entry(i);
  }
  check_equal(live_total(h).first, live_total(before).first, PRECISION * 14000);
  CHECK(live_total(h).second == live_total(before).second);
}

}  // namespace

int main(int argc, char **argv) {
  CHECK(argc > 1);
  for (int argument = 1; argument < argc; argument++) {
    spindecay::Decayer decayer("set product_masses herwig");
    FILE *file = open_events(argv[argument]);
    unsigned records = 0;
    for (; before.read(file); records++) check_record(decayer);
    CHECK(records > 0 && decayer.count("born") + decayer.count("real") + decayer.count("projected") == records);
    printf("%s: %u records\n", argv[argument], records);
    fclose(file);
  }
}
