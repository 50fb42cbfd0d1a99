//! What MadGraph, HepMC3, Herwig and CMS's software need of a decayed file.

use crate::folder::{Folder, assert_mentions, decay};
use crate::output::{events, numbers_after};
use crate::sample::{DILEPTON, TOP_PAIR, W_PAIR, event, file, real};

const POLARISED: &str = "--set 'keep_weight_for_polarization_fermion=[+,-]'";

#[test]
fn no_fast_particle_falls_short_of_its_mass() {
    // Top pairs of several TeV, whose b quarks, τ's and muons are rounded by far more than their masses allow.
    let boosted = |index: usize| {
        let (size, mass) = (2000.0 + index as f64, 175.0_f64);
        let [x, z, e] = [0.6 * size, 0.8 * size, size.hypot(mass)].map(real);
        event(&[
            format!("21 -1 0 0 501 502 0 0 {e} {e} 0 0 9"),
            format!("21 -1 0 0 502 503 0 0 -{e} {e} 0 0 9"),
            format!("6 1 1 2 501 0 {x} 0 {z} {e} 175 0 9"),
            format!("-6 1 1 2 0 503 -{x} 0 -{z} {e} 175 0 9"),
        ])
    };
    let flags =
        "--decay 't > w+ b, w+ > ta+ vt' --decay 't~ > w- b~, w- > mu- vm~' --set product_mass_mu=0.105658";
    for event in events(&decay(file(&(0..300).map(boosted).collect::<String>()), flags).text) {
        event.assert_decayed();
        for row in event.rows.iter().filter(|row| row.status == 1 && row.mass > 0.0) {
            let [x, y, z, e] = row.momentum;
            assert!((e * e - x * x - y * y - z * z).sqrt() > row.mass * (1.0 - 1e-6), "{row:?}");
        }
    }
}

#[test]
fn new_weights_go_into_the_list_or_into_tags_but_not_both() {
    let declared =
        "<initrwgt>\n<weight id='1'>up</weight>\n<weight id='2'>down</weight>\n</initrwgt>\n</header>";
    let text = TOP_PAIR
        .file(1)
        .replace("</header>", declared)
        .replace("</event>", "<weights>1.1 0.9</weights>\n</event>");
    let decayed = decay(text, POLARISED).text;
    assert_eq!(numbers_after(&decayed, "<weights>").len(), decayed.matches("<weight id").count());
    assert!(!decayed.contains("<wgt"));
    assert!(!decay(decayed, "").messages.contains("warning"));
}

#[test]
fn a_card_can_name_the_weights_group() {
    let named = decay(TOP_PAIR.file(1), &format!("{POLARISED} --set weight_group=EFT_mg_reweighting")).text;
    assert_mentions(&named, &["\n<weightgroup name=\"EFT_mg_reweighting\">\n<weight id="]);
    assert_mentions(
        &decay(TOP_PAIR.file(1), POLARISED).text,
        &["<weightgroup name=\"spindecay\" combine=\"none\">"],
    );
}

#[test]
fn the_density_can_stand_in_an_attribute() {
    let flags = "--set write_density=true --set redecay=true";
    let text = decay(W_PAIR.file(1), flags).text;
    let attribute = decay(W_PAIR.file(1), &format!("{flags} --set density_form=attribute")).text;
    assert_eq!(
        numbers_after(&attribute, "\n<spindecay_density matrix="),
        numbers_after(&text, "\n<spindecay_density>")
    );
    assert_mentions(&attribute, &["\"/>\n</event>"]);
    assert_eq!(decay(attribute, flags).text.matches("<spindecay_density").count(), 1);
}

#[test]
fn each_outgoing_row_and_no_other_has_a_merging_scale() {
    let text = TOP_PAIR
        .file(1)
        .replace("</event>", "<scales pt_clust_3=\"30\" pt_clust_4=\"40\"></scales>\n</event>");
    let once = decay(text, DILEPTON).text;
    for text in [&decay(&once, "--set redecay=true").text, &once] {
        let outgoing = (1..)
            .zip(&events(text)[0].rows)
            .filter(|(_, row)| row.status == 1)
            .map(|(number, _)| number)
            .collect::<Vec<_>>();
        let scales: String = outgoing
            .iter()
            .map(|&row| format!(" pt_clust_{row}=\"{}\"", if row <= 8 { 30 } else { 40 }))
            .collect();
        assert_mentions(text, &[&format!("<scales{scales}></scales>")]);
    }
}

#[test]
fn a_weights_name_survives_its_way_through_hepmc3() {
    let text =
        TOP_PAIR.file(1).replace("</event>", "<rwgt>\n<wgt id=\"a&amp;b\"> 6 </wgt>\n</rwgt>\n</event>");
    let hepmc = Folder::with(text).decay("out.hepmc", "").text;
    assert_mentions(&hepmc, &["\nW Default\\|a&b\n"]);
    assert_mentions(&Folder::with(hepmc).decay("out.lhe", "").text, &["<wgt id=\"a&amp;b\">"]);
}
