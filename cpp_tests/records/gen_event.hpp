// Les Houches events as HepMC3's, and the checks on a decayed one.
#ifndef GEN_EVENT_HPP
#define GEN_EVENT_HPP

#include <spindecay/hepmc3.hpp>

#include "hepevt.hpp"

inline Four momentum(const HepMC3::ConstGenParticlePtr &particle) {
  const HepMC3::FourVector &p = particle->momentum();
  return {{p.px(), p.py(), p.pz(), p.e()}};
}

inline int flow(const HepMC3::ConstGenParticlePtr &particle, int side) {
  const auto tag = particle->attribute<HepMC3::IntAttribute>(side == 0 ? "flow1" : "flow2");
  return tag ? tag->value() : 0;
}

// The last particle with this code.
inline HepMC3::GenParticlePtr find(HepMC3::GenEvent &event, int pdg) {
  HepMC3::GenParticlePtr found;
  for (const auto &particle : event.particles()) found = particle->pid() == pdg ? particle : found;
  CHECK(found);
  return found;
}

// For an event without decays.
inline void fill(HepMC3::GenEvent &event, const Hepeup &rows) {
  event.clear();
  event.set_units(HepMC3::Units::GEV, HepMC3::Units::MM);
  const auto vertex = std::make_shared<HepMC3::GenVertex>();
  event.add_vertex(vertex);
  for (int i = 0; i < rows.nup; i++) {
    const double *p = rows.pup[i];
    const bool is_incoming = rows.istup[i] < 0;
    const auto particle = std::make_shared<HepMC3::GenParticle>(HepMC3::FourVector(p[0], p[1], p[2], p[3]), rows.idup[i],
                                                                is_incoming ? 4 : 1);
    particle->set_generated_mass(p[4]);
    is_incoming ? vertex->add_particle_in(particle) : vertex->add_particle_out(particle);
    particle->add_attribute("flow1", std::make_shared<HepMC3::IntAttribute>(rows.icolup[i][0]));
    particle->add_attribute("flow2", std::make_shared<HepMC3::IntAttribute>(rows.icolup[i][1]));
  }
  event.weights() = {rows.xwgtup};
  event.add_attribute("alphaQCD", std::make_shared<HepMC3::DoubleAttribute>(rows.aqcdup));
  event.add_attribute("signal_process_id", std::make_shared<HepMC3::IntAttribute>(rows.idprup));
}

// No top, W or Z is left, and each one of status 2 has two products with its momentum, charge and colour.
inline void check_decayed(const HepMC3::GenEvent &event, double precision = 1e-11) {
  for (const auto &parent : event.particles()) {
    if (!is_one_of(std::abs(parent->pid()), {6, 23, 24})) continue;
    CHECK(parent->status() != 1 && parent->end_vertex());
    if (parent->status() != 2) continue;
    const auto products = parent->end_vertex()->particles_out();
    CHECK(products.size() == 2 && parent->end_vertex()->particles_in().size() == 1);
    check_equal(momentum(products[0]) + momentum(products[1]), momentum(parent), precision * parent->momentum().e());
    CHECK(charge_in_thirds(products[0]->pid()) + charge_in_thirds(products[1]->pid()) == charge_in_thirds(parent->pid()));
    if (std::abs(parent->pid()) == 6) {
      for (int side : {0, 1}) CHECK(flow(products[0], side) == flow(parent, side) && flow(products[1], side) == 0);
    } else if (products[0]->pid() < 10) {
      const int tag = flow(products[0], 0);
      int ends = 0;
      for (const auto &other : event.particles()) ends += (flow(other, 0) == tag) + (flow(other, 1) == tag);
      CHECK(flow(products[1], 1) == tag && ends == 2);
    }
  }
}

#endif
