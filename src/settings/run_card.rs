//! The lines of MadGraph's run card, and the names that they may have.

use crate::text::statements::lines;

/// The entries that bear on the decays.
pub(super) const RUN_CARD_SETTINGS: [&str; 9] = [
    "polbeam1",
    "polbeam2",
    "bwcutoff",
    "me_frame",
    "cut_decays",
    "parton_shower",
    "pdlabel",
    "pdlabel1",
    "pdlabel2",
];

/// The entries that decide which events there are and what they weigh, but not the spin state of any one of them.
/// A final `*` stands for any ending.
#[rustfmt::skip]
const HARMLESS: [(&str, &[&str]); 5] = [
    ("a cut on the production", &[
        "pt*", "eta*", "dr*", "mm*", "ej*", "eb", "ebmax", "ea*", "el*", "e_m*", "emin4pdg", "emax4pdg", "xpt*", "xetamin",
        "ht*", "iht*", "misset*", "mxx*", "mll*", "pdg_cut", "deltaeta", "cutuse", "auto_ptj_mjj", "dsqrt_shat*", "r0gamma",
        "xn", "epsgamma", "isoem", "jetalgo", "jetradius", "gamma_is_j", "rphreco", "lepphreco", "quarkphreco",
        "maxjetflavor",
    ]),
    ("beams, parton densities and scales", &[
        "lpp*", "ebeam*", "nb_proton*", "nb_neutron*", "mass_ion*", "lhaid*", "lhapdf*", "pdf*", "fixed_ren*", "fixed_fac*",
        "fixed_qes*", "fixed_couplings", "scale*", "dsqrt_q2*", "dynamic*", "mur*", "muf*", "qes*", "ievo_eva", "eva*",
        "photons_from_lepton", "has_bstrahl", "alphascheme", "nlep_run", "nupq_run", "ndnq_run", "w_run", "boost_event",
    ]),
    ("matching and merging", &[
        "ickkw", "highestmult", "ktscheme", "alpsfact", "chcluster", "asrwgtflavor", "clusinfo", "xqcut", "ktdurham",
        "dparameter", "pdgs_for_merging_cut", "shower_scale_factor", "mcatnlo_delta", "folding", "xmtcentral", "d", "istr",
        "str_*",
    ]),
    ("weights and the file's form", &[
        "use_syst", "sys*", "reweight_*", "rw_*", "bias_*", "event_norm", "lhe_version", "fo_lhe_*",
        "time_of_flight", "pineappl", "iappl", "custom_fcts", "frame_id", "run_tag",
    ]),
    ("the integration", &[
        "nevents", "nevt_job", "iseed", "python_seed", "gseed", "gridpack", "gridrun", "issgridfile", "req_acc*", "npoints*",
        "niters*", "nhel", "limhel", "hel*", "sde_strategy", "job_strategy", "hard_survey", "survey_*", "refine_*",
        "second_refine*", "tmin_for_channel", "mc_grouped_subproc", "small_width_treatment", "keep_log", "bypass_check",
        "global_flag", "aloha_flag", "matrix_flag", "vector_size", "vecsize*", "nb_warp", "allow_overshoot_events",
        "floating_type", "cudacpp_*", "hrdcod", "disable_multichannel",
    ]),
];

/// Why an entry has no bearing on the decays, if it is known.
pub(super) fn run_card_excuse(name: &str) -> Option<&'static str> {
    let fits =
        |pattern: &&str| pattern.strip_suffix('*').map_or(name == *pattern, |start| name.starts_with(start));
    HARMLESS.iter().find(|(_, patterns)| patterns.iter().any(fits)).map(|&(reason, _)| reason)
}

/// The name and value of each line like `80.0 = polbeam1 ! comment`. Any other line that is not empty is an error.
pub(crate) fn run_card_lines(card: &str) -> impl Iterator<Item = Result<(&str, &str), &str>> {
    let contents = lines(card).filter_map(|line| line.split(['!', '#']).next()).map(str::trim);
    let entry =
        |line| str::rsplit_once(line, '=').map(|(value, name)| (name.trim(), value.trim())).ok_or(line);
    contents.filter(|line| !line.is_empty()).map(entry)
}
