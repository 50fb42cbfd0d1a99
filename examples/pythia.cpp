// Pythia's own top pairs, with correlated dileptonic decays.
// Build: c++ -o pythia pythia.cpp $(pythia8-config --cxxflags --libs) $(pkg-config --cflags --libs spindecay)
#include <spindecay/pythia8.hpp>

int main() {
  Pythia8::Pythia pythia;
  pythia.readString("Top:gg2ttbar = on");
  pythia.readString("Top:qqbar2ttbar = on");
  auto hook = std::make_shared<spindecay::PythiaHook>("decay t > w+ b, w+ > l+ vl; decay t~ > w- b~, w- > l- vl~");
  pythia.addUserHooksPtr(hook);
  if (!pythia.init()) return 1;

  double sum_of_weights = 0;
  for (int i = 0; i < 10; ++i) {
    if (!pythia.next()) continue;
    sum_of_weights += pythia.info.weight() * hook->branching_factor();
  }
  const double cross_section = pythia.info.sigmaGen() * sum_of_weights / pythia.info.weightSum();
  std::cout << hook->decayer().summary() << cross_section << " mb, which is " << cross_section / pythia.info.sigmaGen()
            << " of all top pairs\n";
}
