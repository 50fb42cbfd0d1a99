// Pythia's stock HepMC3 writer behind the hook, with no code of the user's for weights or cross sections.
//   writer EVENTS CARD OUTPUT
#include <Pythia8Plugins/HepMC3.h>

#include <spindecay/pythia8.hpp>

int main(int count, char** arguments) {
  if (count != 4) return 2;
  Pythia8::Pythia pythia("", false);
  for (auto line : {"Print:quiet = on", "Beams:frameType = 4", "PartonLevel:MPI = off", "HadronLevel:all = off"}) {
    pythia.readString(line);
  }
  pythia.readString(std::string("Beams:LHEF = ") + arguments[1]);
  pythia.addUserHooksPtr(std::make_shared<spindecay::PythiaHook>(arguments[2], spindecay::PythiaHook::scale_weights));
  if (!pythia.init()) return 1;
  Pythia8::Pythia8ToHepMC writer(arguments[3]);
  writer.set_free_parton_warnings(false);
  while (pythia.next()) writer.writeNextEvent(pythia);
  return !pythia.info.atEndOfFile();
}
