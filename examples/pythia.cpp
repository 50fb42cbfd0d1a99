// Pythia's own top pairs, with correlated dileptonic decays.
// Build: c++ -o pythia pythia.cpp $(pythia8-config --cxxflags --libs) $(pkg-config --cflags --libs spindecay)
#include <spindecay/pythia8.hpp>

int main() {
  Pythia8::Pythia pythia;
  pythia.readString("Top:gg2ttbar = on");
  pythia.readString("Top:qqbar2ttbar = on");
  const char* card = "decay t > w+ b, w+ > l+ vl; decay t~ > w- b~, w- > l- vl~";
  auto hook = std::make_shared<spindecay::PythiaHook>(card, spindecay::PythiaHook::scale_weights);
  pythia.addUserHooksPtr(hook);
  if (!pythia.init()) return 1;

  // Each event would have a weight of 1 without the hook.
  double weight = 0;
  for (int i = 0; i < 10; ++i) {
    if (pythia.next()) weight = pythia.info.weight();
  }
  std::cout << hook->decayer().summary() << pythia.info.sigmaGen() << " mb, which is " << weight << " of all top pairs\n";
}
