//! The command line.

use std::num::NonZero;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, value_parser};

const MOST_THREADS: i64 = 1024;
const SETTINGS: &str =
    "`spindecay settings` lists what a card or --set can set, such as spinmode and mass_t.";

/// Spin-correlated decays of top quarks, bosons and new particles in collider events.
#[derive(Parser)]
#[command(name = "spindecay", version, args_conflicts_with_subcommands = true)]
#[command(after_help = SETTINGS)]
pub(super) struct Arguments {
    /// A MadSpin card with `import FILE`, to run on its own; the output is FILE_decayed.lhe.gz [default: standard input]
    pub card: Option<PathBuf>,
    #[command(flatten)]
    pub run: RunOptions,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Decay the tops, W's and Z's of an event file, or any particles that a card names
    #[command(after_help = SETTINGS)]
    Decay(Decay),
    /// Add a card's weights and density matrices to events that are already decayed
    #[command(after_help = SETTINGS)]
    Reweight(Decay),
    /// Print the spin weight and squared production amplitude of each decayed event
    #[command(after_help = SETTINGS)]
    Weigh(Weigh),
    /// Compare the angular distributions and line shapes of decayed files on one page
    Plot(Plot),
    /// Give the polarisations, spin correlations and entanglement of a sample
    #[command(after_help = SETTINGS)]
    Spin(SpinAnalysis),
    /// Cut an event file into pieces for batch jobs, whose decays are those of one whole run
    Split(Split),
    /// Join decayed pieces, or independent runs of one process, with the right cross section
    Merge(Merge),
    /// Take MadSpin's place in an installation of MadGraph, or give it back
    #[command(subcommand)]
    Madgraph(MadGraph),
    /// Try a card on one event, and fill the folder OUT.work with all that batch jobs need
    Prepare(Prepare),
    /// List the settings of a card, with their defaults
    Settings,
}

#[derive(Subcommand)]
pub(super) enum MadGraph {
    /// Make madspin=ON run spindecay: at leading order, at NLO and in gridpacks
    Enable {
        /// MadGraph's folder, which holds VERSION and MadSpin
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Restore the installation, so that it runs MadSpin again
    Disable {
        /// MadGraph's folder, which holds VERSION and MadSpin
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}

// What `decay` and a card on its own both take.
#[derive(Args)]
pub(super) struct RunOptions {
    /// The seed of the random numbers [default: 1]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Decay and write only the first N events, at the cross section of the whole sample
    #[arg(long, value_name = "N")]
    pub events: Option<NonZero<u64>>,
    /// The output is the same for any number [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MOST_THREADS))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub verbosity: Verbosity,
}

#[derive(Args)]
pub(super) struct Verbosity {
    /// List every subprocess, channel and parameter in the summary
    #[arg(short, long)]
    pub verbose: bool,
    /// Print only warnings and errors
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
}

#[derive(Args)]
pub(super) struct Decay {
    /// A Les Houches or HepMC3 file, plain or in gzip, xz or zstd; `-` is standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Ending in .lhe or .hepmc, with .gz, .xz or .zst to compress; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// A card of `decay`, `define` and `set` lines, such as MadSpin's
    #[arg(long, value_name = "FILE")]
    pub card: Option<PathBuf>,
    /// A further `decay` line, such as 't > w+ b, w+ > e+ ve'
    #[arg(long = "decay", value_name = "LINE", allow_hyphen_values = true)]
    pub decays: Vec<String>,
    /// A setting, which overrides the card's
    #[arg(long = "set", value_name = "NAME=VALUE")]
    pub settings: Vec<String>,
    /// The number of the input's first event in the sample that it is a piece of [default: 1]
    #[arg(long, value_name = "N")]
    pub first_event: Option<u64>,
    /// Keep the whole events of a truncated input
    #[arg(long)]
    pub salvage: bool,
    /// Write the summary as JSON too; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    #[command(flatten)]
    pub run: RunOptions,
}

#[derive(Args)]
pub(super) struct Weigh {
    /// A file of decayed events; `-` is standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// A card, for its `set` and `generate` lines
    #[arg(long, value_name = "FILE")]
    pub card: Option<PathBuf>,
    /// A setting, such as qed_order=2
    #[arg(long = "set", value_name = "NAME=VALUE")]
    pub settings: Vec<String>,
}

#[derive(Args)]
pub(super) struct Split {
    /// A Les Houches or HepMC3 file
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// The number of pieces
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub pieces: u32,
    /// The folder for piece_001.lhe.gz and the others, which is made if need be
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
}

#[derive(Args)]
pub(super) struct Prepare {
    /// A Les Houches or HepMC3 file
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// The file that the decayed pieces are to be merged into
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The card of every job
    #[arg(long, value_name = "FILE")]
    pub card: PathBuf,
    /// The number of pieces
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub pieces: u32,
}

#[derive(Args)]
pub(super) struct Merge {
    /// In any order; each may be several files that were joined with `cat`
    #[arg(value_name = "PIECES", required = true)]
    pub inputs: Vec<PathBuf>,
    /// In the inputs' format, with .gz, .xz or .zst to compress; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
}

#[derive(Args)]
pub(super) struct Plot {
    /// Files of decayed events; ratios are to the first; `-` is standard input
    #[arg(value_name = "IN", required = true)]
    pub inputs: Vec<PathBuf>,
    /// The page, which needs no other file; `-` is standard output
    #[arg(short, long, value_name = "REPORT.html", required_unless_present = "json")]
    pub output: Option<PathBuf>,
    /// Write the same numbers as JSON; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// A name for the legend, once for each input [default: the file's name]
    #[arg(long = "label", value_name = "TEXT")]
    pub labels: Vec<String>,
    /// A weight to take in place of the events' own, once for all inputs or once for each; `nominal` is their own
    #[arg(long = "weight", value_name = "NAME")]
    pub weights: Vec<String>,
}

#[derive(Args)]
pub(super) struct SpinAnalysis {
    /// A file of events, decayed or not; `-` is standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Draw the results on a page, which needs no other file
    #[arg(short, long, value_name = "REPORT.html")]
    pub output: Option<PathBuf>,
    /// Write all results as JSON, with their bins [default: standard output]
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    pub json: Option<PathBuf>,
    /// A card, whose `decay` lines choose the parents [default: every t, W and Z]
    #[arg(long, value_name = "FILE")]
    pub card: Option<PathBuf>,
    /// A further `decay` line, such as 'z > e+ e-'
    #[arg(long = "decay", value_name = "LINE", allow_hyphen_values = true)]
    pub decays: Vec<String>,
    /// A setting, such as polarization_frame=lab
    #[arg(long = "set", value_name = "NAME=VALUE")]
    pub settings: Vec<String>,
    /// Give the state of the sample that this weight of the events stands for
    #[arg(long, value_name = "NAME")]
    pub weight: Option<String>,
    /// Where the bins of a pair's mass part, in GeV, such as 380,400,500 [default: by its threshold]
    #[arg(long, value_name = "MASSES", value_delimiter = ',')]
    pub mass_cuts: Vec<f64>,
    /// The output is the same for any number [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MOST_THREADS))]
    pub threads: Option<u16>,
}
