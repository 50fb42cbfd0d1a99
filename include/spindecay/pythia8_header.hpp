// Finds what Pythia 8 knows of how its events were made. Part of pythia8.hpp.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef SPINDECAY_PYTHIA8_HEADER_HPP
#define SPINDECAY_PYTHIA8_HEADER_HPP

#include <Pythia8/Pythia.h>

#include <locale>
#include <sstream>
#include <string>

#include "../spindecay.hpp"

namespace spindecay {
namespace detail {

/// The masses and widths with which Pythia makes its internal processes, as a header.
inline std::string pythias_parameters(const Pythia8::ParticleData& particles) {
  std::ostringstream slha;
  slha.imbue(std::locale::classic());
  slha.precision(17);
  slha << "BLOCK MASS\n";
  for (int id : {6, 23, 24, 25}) slha << id << ' ' << particles.m0(id) << '\n';
  for (int id : {6, 23, 24, 25}) slha << "DECAY " << id << ' ' << particles.mWidth(id) << '\n';
  return slha.str();
}

/// Puts the header's elements together again, from the keys under which Pythia keeps their text. A key is the names of
/// nested elements, joined by dots.
inline std::string header_from_keys(const Pythia8::Info& info) {
  std::string header;
  for (const std::string& key : info.headerKeys()) {
    std::string opening, closing;
    std::istringstream names(key);
    for (std::string name; std::getline(names, name, '.');) {
      opening += "<" + name + ">\n";
      closing = "</" + name + ">\n" + closing;
    }
    header += opening + info.header(key) + "\n" + closing;
  }
  return header;
}

/// Whether a card has an `import FILE`.
inline bool imports_events(const std::string& card) {
  std::istringstream lines(Pythia8::toLower(card));
  for (std::string line; std::getline(lines, line);) {
    std::istringstream statements(line.substr(0, line.find('#')));
    for (std::string statement; std::getline(statements, statement, ';');) {
      std::string command, name;
      if (std::istringstream(statement) >> command >> name && command == "import" && name != "model") return true;
    }
  }
  return false;
}

/// A decayer for the events that Pythia makes or reads.
inline Decayer decayer_for(const std::string& card, const Pythia8::Info& info) {
  enum { from_file = 4 };
  Pythia8::Settings& settings = *info.settingsPtr;
  const int source = settings.mode("Beams:frameType");
  if (source < from_file) return Decayer(card, pythias_parameters(*info.particleDataPtr));
  if (source == from_file) {
    const std::string apart = settings.word("Beams:LHEFheader");
    try {
      return Decayer(card, EventFile(apart == "void" ? settings.word("Beams:LHEF") : apart));
    } catch (const Error& error) {
      // A pipe cannot be read a second time.
      if (error.status() != SPINDECAY_ERROR_FILE) throw;
    }
  }
  // Pythia keeps the header whole only from version 2 of the format on. Its keys lack all that is in CDATA sections, so
  // a file that the card imports is the better source.
  if (!info.getHeaderBlock().empty()) return Decayer(card, info.getHeaderBlock());
  return Decayer(card, imports_events(card) ? "" : header_from_keys(info));
}

}  // namespace detail
}  // namespace spindecay

#endif
