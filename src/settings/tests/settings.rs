use super::{assert_refused, card};
use crate::model::{Ckm, Input, ProductMasses, Source};
use crate::settings::card::reader::imported_file;
use crate::settings::{Helicities, Method, SpinMode, Uncorrelated};

#[test]
fn each_setting_reaches_its_field() {
    let settings = card(
        "set seed 18446744073709551615; set first_event=1e3; set method = hit_and_miss; set spinmode madspin
         set BW_cut 3d1; set g_scale 2.5; set uncorrelated pass; set helicities beams; set redecay True
         set scale_weights .false.; set simd off; set product_masses 'herwig'; set ckm measured
         set mass_t 172.5; set width_w auto; set yukawa_b 4.2; set product_mass_ta 1.777
         set inverse_alpha 128; set fermi_constant 1.1-5",
    );
    assert_eq!((settings.options.seed, settings.options.first_event), (u64::MAX, 1000));
    assert_eq!((settings.options.method, settings.options.spin_mode), (Method::HitAndMiss, SpinMode::Full));
    assert_eq!((settings.options.bw_cut, settings.options.g_scale), (30.0, 2.5));
    assert_eq!(
        (settings.options.uncorrelated, settings.options.helicities),
        (Uncorrelated::Pass, Helicities::Beams)
    );
    assert!(settings.options.redecay && !settings.options.scale_weights && !settings.options.simd);
    assert_eq!(settings.values.product_masses, ProductMasses::Herwig);
    assert_eq!(settings.values.inputs.ckm(), (Ckm::Measured, Source::Card));
    for (input, value) in [
        (Input::Mass(6), 172.5),
        (Input::Width(24), 0.0),
        (Input::Yukawa(5), 4.2),
        (Input::ShowerMass(15), 1.777),
        (Input::InverseAlpha, 128.0),
        (Input::FermiConstant, 1.1e-5),
    ] {
        assert_eq!(settings.values.inputs.get(input), Some((value, Source::Card)));
    }
}

#[test]
fn settings_choose_diagrams() {
    let diagrams = card(
        "set qcd_order 0; set qed_order==2; set require_s_channel w+ | w-
         set forbid_s_channel z a; set forbid_propagator t",
    )
    .sample
    .diagrams;
    let limits: Vec<_> =
        diagrams.orders.iter().map(|limit| (limit.name.as_str(), limit.least, limit.most)).collect();
    assert_eq!(limits, [("qcd", 0, 0), ("qed", 2, 2)]);
    assert_eq!(diagrams.required_s_channels, [[24, -24]]);
    assert_eq!((diagrams.forbidden_s_channels, diagrams.forbidden_propagators), (vec![22, 23], vec![6]));
}

#[test]
fn measured_ratios_are_kept_for_the_positive_w() {
    let settings = card(
        "set branching_ratio w- > l- vl~ 0.2134\nset branching_ratio z > e+ e- = 0.0336; decay w+ > e+ ve; decay z > e+ e-",
    );
    let channels = crate::setup::Setup::new(&settings).unwrap().channels;
    assert!(
        channels
            .all
            .iter()
            .zip([0.1067, 0.0336])
            .all(|(channel, ratio)| (channel.ratio - ratio).abs() < 1e-12)
    );
    let leptons = "set branching_ratio w+ > l+ vl 0.6\n";
    assert_refused(&format!("{leptons}set branching_ratio w+ > e+ ve 0.1"), &["line 2", "from line 1"]);
    assert_refused(&format!("{leptons}set branching_ratio w+ > j j 0.6"), &["add to 1.2"]);
    assert_refused("set branching_ratio w+ > e+ ve 10.7", &["between 0 and 1"]);
}

#[test]
fn a_stand_alone_card_names_its_file_and_its_idle_options() {
    let text = "import model sm\nIMPORT Events/Run_01/events.lhe.gz\nset ms_dir ./Grid\n\
                set Nevents_for_max_weigth 75\nset fixed_order False\nlaunch";
    let settings = card(text);
    assert_eq!(imported_file(text).as_deref(), Some("Events/Run_01/events.lhe.gz"));
    assert_eq!((settings.options.import, settings.options.launch), (imported_file(text), true));
    assert_eq!(settings.remarks.notes.len(), 2);
    assert!(settings.remarks.notes[1].contains("`Nevents_for_max_weigth`"));
    assert_eq!(settings.options.card_text, format!("{text}\n"));
    assert_eq!(imported_file("decay z > undefined undefined"), None);
}

#[test]
fn a_wrong_setting_gets_its_line_and_the_nearest_spelling() {
    assert_refused("# comment\nset BWcut 15", &["line 2 (`set BWcut 15`)", "`BW_cut`?"]);
    assert_refused("set spinmode onshel", &["`onshell`?", "auto, onshell, PA"]);
    assert_refused("set mass_top 173", &["`mass_t`?"]);
    assert_refused("seed 7", &["`set seed 7`?"]);
    assert_refused("set seed", &["missing"]);
    assert_refused("set seed -1", &["whole number"]);
    assert_refused("set seed 1.5", &["whole number"]);
    assert_refused("set mass_t nan", &["not a number"]);
    assert_refused("set mass_t 172,5", &["not a number"]);
    assert_refused("set width_t -1", &["negative"]);
    assert_refused("set inverse_alpha 0.0078125", &["128.000"]);
    assert_refused("set new_wgt BR", &["not supported"]);
    assert_refused("import a.lhe\nimport b.lhe", &["already imports"]);
    assert_refused("launch\nlaunch", &["one run"]);
}
