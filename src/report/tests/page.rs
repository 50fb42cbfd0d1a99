//! The page, and the files that get none.

use super::*;
use crate::report::page;

fn z_boson(mass: f64) -> Rows {
    Rows::default().boson(23, massive(Vector::X * 30.0, mass), [13, -13], Vector::Y, &RestFrame::default())
}

fn undecayed() -> Rows {
    Rows::default().outgoing(6, massive(Vector::Z, TOP_MASS))
}

#[test]
fn names_and_headers_stay_text() {
    let header = "generate p p > z &lt;script&gt;x()&lt;/script&gt; </pre><b>".into();
    let file = File { header, ..File::of([(1.0, z_boson(91.0)), (1.0, z_boson(92.0))]) };
    let html = page(&[file.read_as("\"><i>&amp;").unwrap()]).unwrap();
    assert!(html.contains("&quot;&gt;&lt;i&gt;&amp;amp;"));
    assert!(html.contains("generate p p &gt; z &lt;script&gt;x()&lt;/script&gt; &lt;/pre&gt;&lt;b&gt;"));
    assert!(!html.contains("<i>") && !html.contains("<script") && !html.contains("<b>"));
}

#[test]
fn only_what_fits_the_files_is_shown() {
    let file = |mass| File::of([(1.0, z_boson(mass)), (1.0, undecayed())]).read_as("z").unwrap();
    let one = page(&[file(91.0)]).unwrap();
    let two = page(&[file(91.0), file(150.0)]).unwrap();
    for html in [&one, &two] {
        assert!(html.contains("id=\"z.cos_theta\"") && html.contains("m [GeV]") && html.contains("1 more"));
        assert!(!html.contains("Top pairs") && !html.contains("id=\"w+.") && !html.contains("NaN"));
    }
    assert!(!one.contains("Ratio") && two.contains("\nRatio\n"));
}

#[test]
fn line_shapes_share_an_axis_that_holds_every_peak() {
    let files = [91.0, 150.0].map(|mass| File::of([(1.0, z_boson(mass))]).read_as("z").unwrap());
    let json: Value = serde_json::from_str(&crate::report::json(&files)).unwrap();
    let [first, second] = [0, 1].map(|index| &json["files"][index]);
    assert_eq!(first["histograms"]["z.mass"]["edges"], second["histograms"]["z.mass"]["edges"]);
    assert_eq!([first, second].map(|file| filled_bins(file, "z.mass")), [[(90.75, 1.0)], [(149.75, 1.0)]]);
}

#[test]
fn a_file_with_nothing_to_show_says_why() {
    let along_beam = [1.0, 2.0, 3.0].map(|energy| massless(Vector::Z * energy));
    let mut orphan = z_boson(91.0);
    orphan.push(21, 1, 99, massless(Vector::X));
    let cases = [
        (vec![], "f has no events"),
        (vec![(1.0, undecayed())], "none of the 1 events of f has a decayed top, W or Z"),
        (vec![(1.0, z_boson(91.0)), (-1.0, z_boson(91.0))], "add up to zero"),
        (vec![(1e200, z_boson(91.0))], "too large"),
        (
            vec![(1.0, Rows::default().top_into(1, along_beam))],
            "the t in row 1, or its pair of fermions, has no rest frame",
        ),
        (vec![(1.0, z_boson(91.0)), (1.0, orphan)], "event 2"),
    ];
    for (events, expected) in cases {
        let message = File::of(events).read_as("f").err().expect(expected);
        assert!(message.contains(expected), "{message}");
    }
}
