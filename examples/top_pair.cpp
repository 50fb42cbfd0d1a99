// Decays one top pair and prints it.
// Build: c++ -o top_pair top_pair.cpp $(pkg-config --cflags --libs spindecay)
#include <iostream>
#include <spindecay.hpp>

int main() {
  try {
    spindecay::Decayer decayer("set mass_t 175; decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > j j");
    spindecay::Event event = {{21, -1, {{0, 0, 185, 185, 0}}},
                              {21, -1, {{0, 0, -185, 185, 0}}},
                              {6, 1, {{36, 0, 48, 185, 175}}},
                              {-6, 1, {{-36, 0, -48, 185, 175}}}};
    const double branching_factor = decayer.decay(event);

    for (const spindecay::Particle& row : event) std::cout << row.pdg << ": " << row.momentum[3] << " GeV\n";
    std::cout << "branching factor " << branching_factor << '\n' << decayer.summary();
  } catch (const spindecay::Error& error) {
    std::cerr << "spindecay: " << error.what() << '\n';
    return error.status();
  }
}
