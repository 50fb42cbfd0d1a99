// Decays the events of a HepMC3 file.
#include <HepMC3/ReaderAscii.h>
#include <HepMC3/WriterAscii.h>

#include <iostream>
#include <spindecay/hepmc3.hpp>

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  HepMC3::ReaderAscii reader(argv[1]);
  HepMC3::WriterAscii writer(argv[2]);
  spindecay::HepMC3Decayer decayer("decay w+ > e+ ve; decay w- > mu- vm~");
  HepMC3::GenEvent event;
  while (reader.read_event(event) && !reader.failed()) {
    decayer.decay(event);
    writer.write_event(event);
  }
  std::cout << decayer.summary();
  return decayer.count("events") > decayer.count("unchanged") ? 0 : 1;
}
