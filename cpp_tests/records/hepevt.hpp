// /HEPEVT/ of any capacity and precision, and the sums over its entries. Entries count from 0, pointers from 1.
#ifndef HEPEVT_HPP
#define HEPEVT_HPP

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>
#include <initializer_list>
#include <spindecay.hpp>

#include "check.h"
#include "physics.h"

using Four = std::array<double, 4>;

inline Four operator+(Four p, const Four &q) {
  for (int k = 0; k < 4; k++) p[k] += q[k];
  return p;
}

inline void check_equal(const Four &p, const Four &q, double tolerance) {
  for (int k = 0; k < 4; k++) CHECK_NEAR(p[k], q[k], tolerance);
}

inline bool is_one_of(int value, std::initializer_list<int> values) {
  return std::count(values.begin(), values.end(), value) > 0;
}

// Reads an event of quickstart.lhe into `event` for each call of `test`, and starts again at the file's end.
inline void for_each_event(Hepeup &event, int count, const std::function<void()> &test) {
  FILE *file = open_events("quickstart.lhe");
  for (int i = 0; i < count; i++) {
    while (!read_event(file, &event)) rewind(file);
    test();
  }
  fclose(file);
}

template <int NMXHEP, typename Real>
struct Block {
  int nevhep, nhep;
  int isthep[NMXHEP], idhep[NMXHEP], jmohep[NMXHEP][2], jdahep[NMXHEP][2];
  Real phep[NMXHEP][5], vhep[NMXHEP][4];

  int decay(spindecay::Decayer &decayer, double *weight = nullptr, double *factor = nullptr) {
    return spindecay_decay_hepevt(decayer.handle(), this, NMXHEP, sizeof(Real), weight, factor);
  }

  Four momentum(int i) const { return {{phep[i][0], phep[i][1], phep[i][2], phep[i][3]}}; }

  // The last entry with this code.
  int find(int pdg) const {
    int i = nhep - 1;
    while (i >= 0 && idhep[i] != pdg) i--;
    CHECK(i >= 0);
    return i;
  }

  // Appends an entry and returns its pointer. Its mothers' ranges of daughters grow to hold it.
  int add(int status, int pdg, int mother, int second_mother, const double *p) {
    CHECK(nhep < NMXHEP);
    isthep[nhep] = status;
    idhep[nhep] = pdg;
    jmohep[nhep][0] = mother;
    jmohep[nhep][1] = second_mother;
    jdahep[nhep][0] = jdahep[nhep][1] = 0;
    std::copy(p, p + 5, phep[nhep]);
    nhep++;
    for (int pointer : {mother, second_mother}) {
      if (pointer == 0) continue;
      int *range = jdahep[pointer - 1];
      if (range[0] == 0) range[0] = nhep;
      range[1] = nhep;
    }
    return nhep;
  }

  // In the standard convention.
  void fill(const Hepeup &event) {
    nhep = 0;
    for (int i = 0; i < event.nup; i++) {
      add(event.istup[i] < 0 ? 3 : event.istup[i], event.idup[i], event.mothup[i][0], event.mothup[i][1], event.pup[i]);
    }
  }

  // From a line `E NEVHEP NHEP` and a line for each entry. Returns false at the end of the file.
  bool read(FILE *file) {
    std::memset(this, 0, sizeof *this);
    if (fscanf(file, " E%d%d", &nevhep, &nhep) != 2) return false;
    CHECK(nhep <= NMXHEP);
    for (int i = 0; i < nhep; i++) {
      CHECK(fscanf(file, "%*d%d%d%d%d%d%d", isthep + i, idhep + i, jmohep[i], jmohep[i] + 1, jdahep[i],
                   jdahep[i] + 1) == 6);
      for (Real &component : phep[i]) {
        double value;
        CHECK(fscanf(file, "%lf", &value) == 1);
        component = static_cast<Real>(value);
      }
    }
    return true;
  }

  // Entry `i` has two daughters, which name it and have its momentum and charge, each on its mass shell.
  void check_decay(int i, double precision) const {
    int first = jdahep[i][0] - 1, second = jdahep[i][1] - 1;
    CHECK(first > i && second == first + 1 && second < nhep);
    check_equal(momentum(first) + momentum(second), momentum(i), precision * phep[i][3]);
    CHECK(charge_in_thirds(idhep[first]) + charge_in_thirds(idhep[second]) == charge_in_thirds(idhep[i]));
    for (int daughter : {first, second}) {
      Four p = momentum(daughter);
      CHECK(jmohep[daughter][0] == i + 1);
      CHECK_NEAR(minkowski(p.data(), p.data()), std::pow(phep[daughter][4], 2), precision * std::pow(phep[i][3], 2));
    }
  }
};

using Hepevt = Block<4000, double>;

#endif
