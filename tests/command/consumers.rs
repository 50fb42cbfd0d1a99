//! What showers and analyses take from a file: cross sections, beams, scales and groups.

use crate::folder::{Folder, assert_close, assert_mentions, assert_refused, decay};
use crate::output::{events, numbers_after};
use crate::sample::{DILEPTON, TOP_PAIR, file};

pub fn fault(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/data/faults/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The branching factor is 0.01.
fn flags() -> String {
    format!("{DILEPTON} --set 'branching_ratio w+ > l+ vl 0.2'")
}

#[test]
fn a_headers_decay_table_gives_the_ratios() {
    let text = decay(fault("header_decay_table.lhe"), DILEPTON).text;
    assert_close(numbers_after(&text, " -4 1\n")[0], 1.0, 1e-10);
    assert_close(events(&text)[0].weight, 1.0, 1e-10);
}

#[test]
fn a_model_that_is_not_at_hand_is_refused_by_name() {
    assert_refused(fault("new_physics_model.lhe"), DILEPTON, &["`right_handed_contact_UFO`"]);
}

#[test]
fn weights_in_comments_and_headers_are_scaled_and_denominators_are_not() {
    let info = "<MGGenerationInfo>\n# Number of Events : 2\n# Integrated weight (pb) : 490\n</MGGenerationInfo>\n<init>";
    let text = decay(fault("powheg_newweight.lhe").replace("<init>", info), &flags()).text;
    assert_close(numbers_after(&text, "pdf2")[0], 4.41087, 1e-10);
    assert_close(numbers_after(&text, "(pb) :")[0], 4.9, 1e-10);
    assert_mentions(&text, &["Events : 2\n", "#rwgt 1 1 490.097 "]);
}

#[test]
fn a_round_trip_keeps_the_cross_section_and_has_beams() {
    let folder = Folder::with(fault("unit_weights.lhe"));
    let hepmc = folder.decay("out.hepmc", &flags()).text;
    assert_mentions(&hepmc, &["\nP 1 0 2212 ", "\nP 2 0 2212 ", "\nP 3 1 2 ", "\nP 4 2 21 "]);
    for event in events(&Folder::with(hepmc).decay("out.lhe", "").text) {
        assert_close(event.weight, 4.900971, 1e-10);
    }
}

#[test]
fn the_first_beams_parton_comes_first() {
    let text = Folder::with(fault("beam_order.hepmc")).decay("out.lhe", "").text;
    assert_eq!(numbers_after(&text, "<init>")[..2], [2212.0, -2212.0]);
    let first = &events(&text)[0].rows[0];
    assert_eq!((first.code, first.momentum[2]), (2, 200.0));
}

#[test]
fn merging_scales_follow_the_rows_and_starting_scales_stay() {
    let once = decay(fault("scale_line.lhe"), DILEPTON).text;
    for text in [&decay(&once, "--set redecay=true").text, &once] {
        assert_eq!(numbers_after(text, "\n#  "), [&[53.3][..], &[13600.0; 6]].concat());
    }
    let unchanged = "<scales pt_start_3=\"20\" pt_start_4=\"20\" pt_start_5=\"10\"></scales>";
    assert_mentions(&decay(fault("pt_start.lhe"), DILEPTON).text, &[unchanged]);
}

#[test]
fn salvaging_keeps_whole_groups() {
    let text = file(&format!("<eventgroup>\n{}</eventgroup>\n", TOP_PAIR.events(3)).repeat(200));
    let salvaged = decay(&text[..text.rfind("<event>").unwrap()], "--salvage").text;
    assert_eq!([salvaged.matches("<event>").count(), salvaged.matches("</eventgroup>").count()], [597, 199]);
    let hepmc = Folder::with(text).decay("out.hepmc", "").text;
    assert!((0..200).all(|group| hepmc.matches(&format!("\nE {} ", 3 * group + 1)).count() == 3));
}

#[test]
fn xz_and_zstd_are_read_joined_and_written_and_their_truncation_is_named() {
    let text = TOP_PAIR.file(300);
    let expected = decay(&text, "").bytes;
    for (name, extension) in [("xz", "xz"), ("zstd", "zst")] {
        let xz = name == "xz";
        let pack =
            |text: &[u8]| if xz { liblzma::encode_all(text, 1) } else { zstd::encode_all(text, 1) }.unwrap();
        let joined: Vec<u8> = text.as_bytes().chunks(50_000).flat_map(pack).collect();
        let packed = &Folder::with(&joined).decay(&format!("out.lhe.{extension}"), "").bytes[..];
        assert!(if xz { liblzma::decode_all(packed) } else { zstd::decode_all(packed) }.unwrap() == expected);
        assert_refused(&joined[..joined.len() - 9], "", &[&format!("{name} stream is truncated")]);
    }
}
