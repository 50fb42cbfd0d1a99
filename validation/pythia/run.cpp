// Runs Pythia with the given settings, and prints how many events it made and how many it lost.
//   run EVENTS OUTPUT SETTING...
// OUTPUT is a HepMC3 file, or "none".
#include <Pythia8Plugins/HepMC3.h>

int main(int count, char** arguments) {
  if (count < 3) return 2;
  Pythia8::Pythia pythia("", false);
  pythia.readString("Print:quiet = on");
  for (int at = 3; at < count; ++at) {
    if (!pythia.readString(arguments[at])) return 2;
  }
  if (!pythia.init()) return 1;
  std::unique_ptr<Pythia8::Pythia8ToHepMC> writer;
  if (std::string(arguments[2]) != "none") {
    writer.reset(new Pythia8::Pythia8ToHepMC(arguments[2]));
    writer->set_free_parton_warnings(false);
  }
  int made = 0, lost = 0;
  while (made + lost < std::stoi(arguments[1])) {
    if (pythia.next()) {
      ++made;
      if (writer) writer->writeNextEvent(pythia);
    } else if (pythia.info.atEndOfFile()) {
      break;
    } else {
      ++lost;
    }
  }
  // It passes over a Les Houches event that it cannot shower, without failing.
  if (pythia.info.isLHA()) lost = std::max<long>(lost, pythia.info.nSelected() - made);
  std::cout << made << ' ' << lost << std::endl;
}
