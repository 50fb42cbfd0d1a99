// Decays the heavy particles of a HepMC3 event. For HepMC3 3.1 to 3.3.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef SPINDECAY_HEPMC3_HPP
#define SPINDECAY_HEPMC3_HPP

#include <HepMC3/GenCrossSection.h>
#include <HepMC3/GenEvent.h>
#include <HepMC3/GenParticle.h>
#include <HepMC3/GenRunInfo.h>
#include <HepMC3/GenVertex.h>

#include <cmath>
#include <iterator>
#include <locale>
#include <sstream>

#include "../spindecay.hpp"

namespace spindecay {

/// A decayer that also takes HepMC3 events. It prints each note and warning once, to standard error.
class HepMC3Decayer : public Decayer {
 public:
  explicit HepMC3Decayer(const std::string& card = "", const std::string& header = "") : Decayer(card, header) {}
  HepMC3Decayer(const std::string& card, const EventFile& events) : Decayer(card, events) {}

  HepMC3Decayer(HepMC3Decayer&&) = default;
  HepMC3Decayer& operator=(HepMC3Decayer&&) = default;
  ~HepMC3Decayer() { print_remarks(true); }

  using Decayer::decay;
  using Decayer::load;

  /// Takes the event's hard process in hand, with any decays that it has, for `weigh` and its like.
  void load(const HepMC3::GenEvent& event) { load_rows(rows_of(event), spindecay_load_record, process_id_of(event), alpha_s_of(event)); }

  /// Gives the last copy of each parent status 2 and a decay vertex, and returns the branching factor. Unless the
  /// card says `set scale_weights false`, that multiplies the weights, and its mean so far the cross section. The
  /// card's weights are appended under their names, and its density matrix is the attribute `spindecay_density`.
  double decay(HepMC3::GenEvent& event) {
    const double units_per_gev = units_per_gev_of(event);
    std::vector<HepMC3::GenParticlePtr> particles = event.particles();
    const Event before = rows_of(event);
    Event after;

    const int process_id = process_id_of(event);
    const double alpha_s = alpha_s_of(event);
    std::vector<int> origins;
    double scale = 1, factor = 1;
    decay_rows(before, after, [&](int* count, int capacity, detail::Columns& c) {
      origins.resize(static_cast<std::size_t>(capacity));
      return spindecay_decay_record(handle(), count, capacity, c.pdg.data(), c.status.data(), c.mothers.data(),
                                    c.colours.data(), c.momenta.data(), c.spins.data(), origins.data(), process_id,
                                    alpha_s, &scale, &factor);
    });

    std::vector<HepMC3::GenParticlePtr> kept;
    for (std::size_t row = 0; row < after.size() && origins[row] > 0; ++row) {
      const std::size_t old = static_cast<std::size_t>(origins[row] - 1);
      kept.push_back(std::move(particles[old]));
      kept.back()->set_status(after[row].status);
      if (after[row].momentum != before[old].momentum) set_momentum(*kept.back(), after[row], units_per_gev);
    }
    // What was not moved to `kept` is an old decay under `redecay`.
    for (const HepMC3::GenParticlePtr& old_product : particles) event.remove_particle(old_product);
    while (kept.size() < after.size()) kept.push_back(add_product(event, after[kept.size()], kept, units_per_gev));
    const std::vector<double> lifetimes = row_details().lifetimes;
    for (std::size_t row = 0; row < lifetimes.size(); ++row) {
      if (lifetimes[row] > 0 && kept[row]->end_vertex()) displace(event, *kept[row], lifetimes[row]);
    }
    if (!before.empty()) {
      scale_weights(event, scale);
      add_weights(event);
      add_density(event, after);
    }
    print_remarks();
    return factor;
  }

 private:
  template <class Attribute, class Owner, class Value>
  static Value value(const Owner& owner, const char* name, Value absent) {
    const std::shared_ptr<Attribute> attribute = owner.template attribute<Attribute>(name);
    return attribute ? attribute->value() : absent;
  }

  static int process_id_of(const HepMC3::GenEvent& event) { return value<HepMC3::IntAttribute>(event, "signal_process_id", 0); }
  static double alpha_s_of(const HepMC3::GenEvent& event) { return value<HepMC3::DoubleAttribute>(event, "alphaQCD", 0.0); }
  static double units_per_gev_of(const HepMC3::GenEvent& event) { return event.momentum_unit() == HepMC3::Units::MEV ? 1000 : 1; }

  static Event rows_of(const HepMC3::GenEvent& event) {
    Event rows;
    for (const HepMC3::ConstGenParticlePtr& particle : event.particles()) rows.push_back(as_row(*particle, units_per_gev_of(event)));
    return rows;
  }

  static Particle as_row(const HepMC3::GenParticle& particle, double units_per_gev) {
    const HepMC3::FourVector& p = particle.momentum();
    Particle row(particle.pid(), particle.status(), {{p.px(), p.py(), p.pz(), p.e(), particle.generated_mass()}});
    for (double& component : row.momentum) component /= units_per_gev;
    row.colours = {{value<HepMC3::IntAttribute>(particle, "flow1", 0), value<HepMC3::IntAttribute>(particle, "flow2", 0)}};
    row.spin = value<HepMC3::DoubleAttribute>(particle, "spin", row.spin);
    if (const HepMC3::ConstGenVertexPtr vertex = particle.production_vertex()) {
      // Of more than two mothers, the one that matters is the particle's earlier copy.
      for (const HepMC3::ConstGenParticlePtr& mother : vertex->particles_in()) {
        const bool is_first = row.mothers[0] == 0;
        if (is_first || row.mothers[1] == 0 || mother->pid() == row.pdg) row.mothers[is_first ? 0 : 1] = mother->id();
      }
    }
    return row;
  }

  static void set_momentum(HepMC3::GenParticle& particle, const Particle& row, double units_per_gev) {
    Particle::Momentum p = row.momentum;
    for (double& component : p) component *= units_per_gev;
    particle.set_momentum(HepMC3::FourVector(p[0], p[1], p[2], p[3]));
    particle.set_generated_mass(p[4]);
  }

  static HepMC3::GenParticlePtr add_product(HepMC3::GenEvent& event, const Particle& row,
                                            const std::vector<HepMC3::GenParticlePtr>& earlier, double units_per_gev) {
    const HepMC3::GenParticlePtr& mother = earlier[static_cast<std::size_t>(row.mothers[0] - 1)];
    if (!mother->end_vertex()) {
      const HepMC3::GenVertexPtr vertex = std::make_shared<HepMC3::GenVertex>();
      vertex->add_particle_in(mother);
      event.add_vertex(vertex);
    }
    const HepMC3::GenParticlePtr product = std::make_shared<HepMC3::GenParticle>(HepMC3::FourVector(), row.pdg, row.status);
    set_momentum(*product, row, units_per_gev);
    // Only a particle that is in an event takes attributes.
    mother->end_vertex()->add_particle_out(product);
    if (row.colours[0] != 0 || row.colours[1] != 0) {
      product->add_attribute("flow1", std::make_shared<HepMC3::IntAttribute>(row.colours[0]));
      product->add_attribute("flow2", std::make_shared<HepMC3::IntAttribute>(row.colours[1]));
    }
    if (row.spin != Particle().spin) product->add_attribute("spin", std::make_shared<HepMC3::DoubleAttribute>(row.spin));
    return product;
  }

  static void displace(const HepMC3::GenEvent& event, HepMC3::GenParticle& parent, double lifetime) {
    const double units_per_mm = event.length_unit() == HepMC3::Units::CM ? 0.1 : 1;
    const HepMC3::GenVertexPtr start = parent.production_vertex();
    const HepMC3::FourVector flight = parent.momentum() * (lifetime * units_per_mm / parent.momentum().m());
    parent.end_vertex()->set_position((start ? start->position() : event.event_pos()) + flight);
  }

  /// Corrects the input's weights for other couplings, and appends the card's.
  void add_weights(HepMC3::GenEvent& event) {
    const std::vector<double> ratios = weights();
    std::vector<double> values = event.weights();
    if (event.run_info() != extended_run_ || !extended_run_) {
      given_run_ = event.run_info();
      given_names_ = given_run_ ? given_run_->weight_names() : std::vector<std::string>();
    }
    for (std::size_t i = 0; i < std::min(values.size(), given_names_.size()); ++i) {
      values[i] *= weight_correction(given_names_[i]);
    }
    if (!ratios.empty()) {
      if (values.empty()) values.push_back(1);
      // An event that is filled again may still have the last one's.
      if (event.run_info() == extended_run_ && extended_run_) values.resize(given_names_.size());
      while (given_names_.size() < values.size()) {
        given_names_.push_back(given_names_.empty() ? "Default" : std::to_string(given_names_.size()));
      }
      values.resize(given_names_.size(), values.front());
      const double nominal = values.front();
      for (double ratio : ratios) values.push_back(nominal * ratio);
      event.set_run_info(run_with_new_names());
    }
    event.weights() = values;
  }

  /// A copy, since a generator attaches one object to all its events.
  std::shared_ptr<HepMC3::GenRunInfo> run_with_new_names() {
    std::vector<std::string> names = given_names_;
    for (const std::string& name : weight_names()) names.push_back(name);
    if (!extended_run_ || extended_run_->weight_names() != names) {
      extended_run_ = given_run_ ? std::make_shared<HepMC3::GenRunInfo>(*given_run_) : std::make_shared<HepMC3::GenRunInfo>();
      extended_run_->set_weight_names(names);
    }
    return extended_run_;
  }

  /// As the command writes it.
  void add_density(HepMC3::GenEvent& event, const Event& rows) const {
    int parents = 0;
    const int *numbers = nullptr, *states = nullptr;
    const double* parts = nullptr;
    if (spindecay_density(handle(), &parents, &numbers, &states, &parts) != SPINDECAY_OK) return;
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(10);
    text << parents;
    for (int i = 0; i < parents; ++i) text << ' ' << rows[static_cast<std::size_t>(numbers[i] - 1)].pdg << ' ' << states[i];
    for (const std::complex<double>& entry : density().matrix) text << ' ' << entry.real() << ' ' << entry.imag();
    event.add_attribute("spindecay_density", std::make_shared<HepMC3::StringAttribute>(text.str()));
  }

  void scale_weights(HepMC3::GenEvent& event, double scale) {
    const double nominal = event.weights().empty() ? 1 : event.weights().front();
    if (std::isfinite(nominal)) {
      weights_ += nominal;
      scaled_weights_ += nominal * scale;
    }
    for (double& weight : event.weights()) weight *= scale;
    // Weights of both signs can cancel, exactly or but for rounding.
    const bool cancelled = weights_ == 0 || std::fabs(weights_) <= 1e-6 * std::fabs(nominal);
    const double mean = cancelled ? scale : scaled_weights_ / weights_;
    if (mean != 1) scale_cross_section(event, mean);
  }

  /// Scales a copy, since a generator may attach one object to all its events.
  static void scale_cross_section(HepMC3::GenEvent& event, double scale) {
    // Only the text tells how many values there are: two numbers for each, and two counts of events.
    const std::string text = event.attribute_as_string("GenCrossSection");
    if (text.empty()) return;
    std::istringstream stream(text);
    using Words = std::istream_iterator<std::string>;
    const int values = std::max(static_cast<int>(std::distance(Words(stream), Words())) / 2 - 1, 1);

    const std::shared_ptr<HepMC3::GenCrossSection> scaled = std::make_shared<HepMC3::GenCrossSection>();
    if (values == 1 && event.weights().size() > 1) {
      // HepMC3 3.1 writes beyond its array when an event reads one value for several weights.
      if (!scaled->from_string(text)) return;
    } else if (const std::shared_ptr<HepMC3::GenCrossSection> original = event.cross_section()) {
      *scaled = *original;
    } else {
      return;
    }
    for (int index = 0; index < values; ++index) {
      scaled->set_xsec(index, scaled->xsec(index) * scale);
      scaled->set_xsec_err(index, scaled->xsec_err(index) * scale);
    }
    event.set_cross_section(scaled);
  }

  double weights_ = 0, scaled_weights_ = 0;
  /// The host's run and the names of its weights, and the copy that has ours too.
  std::shared_ptr<HepMC3::GenRunInfo> given_run_, extended_run_;
  std::vector<std::string> given_names_;
};

}  // namespace spindecay

#endif
