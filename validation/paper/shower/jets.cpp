// Turns showered events into Les Houches events of a top, its products and kT jets, so that `spindecay plot`
// analyses both levels with the same code.
//
// Standard input holds doubles: an event's weight and its number of particles, then each one's PDG code, px, py, pz
// and E. The particles are the top as it decays, the two leptons of its W, and the stable hadrons and photons.

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <vector>

#include <fastjet/ClusterSequence.hh>

namespace {

using fastjet::PseudoJet;

constexpr double D_CUT = 100.0;  // GeV²
constexpr int BOTTOM = 5, TOP = 6, GLUON = 21, W = 24;
constexpr int OUTGOING = 1, DECAYED = 2;

struct Row {
    int code, status, mother;
    PseudoJet momentum;
};

int code_of(const PseudoJet &particle) { return particle.user_index(); }

bool is_lepton(int code) { return std::abs(code) >= 11 && std::abs(code) <= 16; }

bool has_bottom(const PseudoJet &hadron) {
    const int code = std::abs(code_of(hadron));
    return code / 100 % 10 == BOTTOM || code / 1000 % 10 == BOTTOM;
}

// The b stands for itself and all that the decay radiates. It is marked as decayed, since the jets hold its hadrons.
std::vector<Row> decay_rows(const std::vector<PseudoJet> &tops, const std::vector<PseudoJet> &leptons) {
    if (tops.size() != 1 || leptons.size() != 2) throw std::runtime_error("an event is not one top and two leptons");
    const int sign = code_of(tops[0]) > 0 ? 1 : -1;
    const PseudoJet w = leptons[0] + leptons[1];
    return {{sign * TOP, DECAYED, 0, tops[0]},
            {sign * W, DECAYED, 1, w},
            {sign * BOTTOM, DECAYED, 1, tops[0] - w},
            {code_of(leptons[0]), OUTGOING, 2, leptons[0]},
            {code_of(leptons[1]), OUTGOING, 2, leptons[1]}};
}

void add_jets(const std::vector<PseudoJet> &hadrons, std::vector<Row> &rows) {
    const fastjet::ClusterSequence sequence(hadrons, fastjet::JetDefinition(fastjet::kt_algorithm, 1.0));
    for (const PseudoJet &jet : sequence.exclusive_jets(D_CUT)) {
        const std::vector<PseudoJet> parts = jet.constituents();
        rows.push_back({std::any_of(parts.begin(), parts.end(), has_bottom) ? BOTTOM : GLUON, OUTGOING, 0, jet});
    }
}

void write_event(double weight, const std::vector<Row> &rows) {
    std::printf("<event>\n%zu 1 %.9g 0 0 0\n", rows.size(), weight);
    for (const Row &row : rows) {
        const PseudoJet &p = row.momentum;
        std::printf("%d %d %d %d 0 0 %.9g %.9g %.9g %.9g %.9g 0 9\n", row.code, row.status, row.mother, row.mother,
                    p.px(), p.py(), p.pz(), p.e(), std::max(p.m(), 0.0));
    }
    std::puts("</event>");
}

template <std::size_t N> bool read(std::array<double, N> &numbers) {
    return std::fread(numbers.data(), sizeof(double), N, stdin) == N;
}

}  // namespace

int main() {
    fastjet::ClusterSequence::set_fastjet_banner_stream(nullptr);
    for (std::array<double, 2> head; read(head);) {
        std::vector<PseudoJet> tops, leptons, hadrons;
        for (int left = static_cast<int>(head[1]); left > 0; --left) {
            std::array<double, 5> numbers;
            if (!read(numbers)) throw std::runtime_error("the input ends inside an event");
            const int code = static_cast<int>(numbers[0]);
            PseudoJet particle(numbers[1], numbers[2], numbers[3], numbers[4]);
            particle.set_user_index(code);
            (std::abs(code) == TOP ? tops : is_lepton(code) ? leptons : hadrons).push_back(particle);
        }
        std::vector<Row> rows = decay_rows(tops, leptons);
        add_jets(hadrons, rows);
        write_event(head[0], rows);
    }
}
