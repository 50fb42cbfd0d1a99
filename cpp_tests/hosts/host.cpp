// C++, with rows of its own and a card that imports the event file.
#include <fstream>
#include <spindecay.hpp>

#include "exchange.h"

namespace {

Hepeup block;

spindecay::Event rows_of_block() {
  spindecay::Event rows(static_cast<std::size_t>(block.nup));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].pdg = block.idup[i];
    rows[i].status = block.istup[i];
    std::copy_n(block.mothup[i], 2, rows[i].mothers.begin());
    std::copy_n(block.icolup[i], 2, rows[i].colours.begin());
    std::copy_n(block.pup[i], 5, rows[i].momentum.begin());
    rows[i].spin = block.spinup[i];
  }
  return rows;
}

void fill_block(const spindecay::Event& rows, const std::vector<double>& lifetimes) {
  block.nup = static_cast<int>(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    block.idup[i] = rows[i].pdg;
    block.istup[i] = rows[i].status;
    std::copy_n(rows[i].mothers.begin(), 2, block.mothup[i]);
    std::copy_n(rows[i].colours.begin(), 2, block.icolup[i]);
    std::copy_n(rows[i].momentum.begin(), 5, block.pup[i]);
    block.vtimup[i] = lifetimes[i];
    block.spinup[i] = rows[i].spin;
  }
}

}  // namespace

int main() {
  std::ostringstream card;
  card << "import events.lhe\n" << std::ifstream("card").rdbuf();
  spindecay::Decayer decayer(card.str());
  for (int place; read_member_(&block, &place), block.nup > 0;) {
    spindecay::Event event = rows_of_block();
    decayer.set_group(place);
    decayer.set_lifetimes(std::vector<double>(block.vtimup, block.vtimup + block.nup));
    decayer.decay(event, block.idprup, block.aqcdup);
    block.xwgtup *= decayer.weight_factor();
    fill_block(event, decayer.row_details().lifetimes);
    const std::vector<double> ratios = decayer.weights();
    const int count = static_cast<int>(ratios.size());
    const double correction = decayer.weight_correction("input");

    decayer.load(event, block.idprup, block.aqcdup);
    const double spin_weight = decayer.weigh().spin_weight;
    decayer.reweight();
    print_member_(&block, &correction, &spin_weight, &count, ratios.data(), decayer.weights().data());
  }
}
