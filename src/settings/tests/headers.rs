use crate::Settings;
use crate::amplitude::Rules;
use crate::model::{Ckm, Input, Source};
use crate::settings::ProcessLine;

fn header(text: &str) -> Settings {
    let mut settings = Settings::default();
    settings.read_header(text.as_bytes()).unwrap();
    settings
}

fn processes(lines: &str) -> Vec<ProcessLine> {
    let settings = header(&format!("<MG5ProcCard>\n<![CDATA[\n{lines}\n]]>\n</MG5ProcCard>"));
    assert_eq!(settings.remarks.notes, [""; 0]);
    settings.sample.processes
}

fn diagrams(process: &str) -> Rules {
    processes(&format!("generate {process}")).remove(0).rules
}

const SLHA: &str = "Block SMINPUTS # inputs\n 1 1.325070e+02\n 2 1.166390D-05\n 3 0.118\n\
                    BLOCK MASS\r\n\t6\t+1.73E2 # top\n 1000021 600\n 23 91.188\n\
                    Block yukawa Q= 91\n 5 4.2\nBlock wolfenstein\n 1 0.2253\n 2 0.808\n 3 0.132\n 4 0.341\n\
                    DECAY 6 1.4915\n 1.0 2 5 24\nDECAY 23 Auto\nBlock QNUMBERS 82\n 1 0\n";

#[test]
fn slha_blocks_give_inputs_with_or_without_their_tag() {
    for text in [format!("<slha>\n{SLHA}</slha>"), format!("<!-- <x & y\n{SLHA}-->")] {
        let inputs = header(&text).values.inputs;
        for (input, value) in [
            (Input::InverseAlpha, 132.507),
            (Input::FermiConstant, 1.16639e-5),
            (Input::Mass(6), 173.0),
            (Input::Mass(23), 91.188),
            (Input::Yukawa(5), 4.2),
            (Input::Width(6), 1.4915),
        ] {
            assert_eq!(inputs.get(input), Some((value, Source::Header)));
        }
        assert_eq!((inputs.get(Input::Width(23)), inputs.get(Input::Mass(1))), (None, None));
        assert_eq!(inputs.ckm().0, Ckm::Wolfenstein([0.2253, 0.808, 0.132, 0.341]));
    }
}

#[test]
fn the_card_overrides_the_header_and_uses_its_labels() {
    let mut settings = header(&format!(
        "<slha>{SLHA}</slha><MG5ProcCard>define j = j b b~\ndefine lep = e+ e- x1+\ngenerate p p > z</MG5ProcCard>"
    ));
    settings.read_card("set mass_t 170; decay z > j j; decay z > lep lep; generate p p > t t~").unwrap();
    assert_eq!(settings.values.inputs.get(Input::Mass(6)), Some((170.0, Source::Card)));
    assert_eq!(super::finals(&settings).len(), 5 + 1);
    assert_eq!(settings.sample.processes.len(), 1);
    assert_eq!(
        Vec::from_iter(settings.sample.processes[0].outgoing.iter().map(|leg| leg.codes.clone())),
        [[6], [-6]]
    );
}

#[test]
fn other_weights_and_earlier_decays_are_not_read() {
    let settings = header(
        "<initrwgt><weight id='1'>\nBlock mass\n 6 150\n</weight></initrwgt><madspin>\ndecay 6 > 24 5\n</madspin>",
    );
    assert_eq!(
        (settings.values.inputs.get(Input::Mass(6)), settings.values.inputs.get(Input::Width(6))),
        (None, None)
    );
}

#[test]
fn an_unreadable_mass_is_an_error() {
    let error = Settings::default().read_header(b"<slha>\nblock mass\n 6 17x.0\n</slha>").unwrap_err();
    assert!(error.to_string().contains("`6 17x.0`"), "{error}");
}

#[test]
fn process_lines_choose_diagrams() {
    assert_eq!(diagrams("p p > t t~"), Rules::default());
    assert_eq!(diagrams("p p > w+ > t b~ [QCD]").required_s_channels, [[24]]);
    assert_eq!(diagrams("p p > z | a > t t~").required_s_channels, [[23, 22]]);
    assert_eq!(diagrams("p p > t w- b~ / t~ $ z").forbidden_propagators, [-6]);
    assert_eq!(diagrams("p p > t w- b~ $ t~").forbidden_s_channels, [0; 0]);
    assert_eq!(diagrams("p p > t t~ QCD^2==2 NP=1").squared_orders[0].least, 2);
    let t_channel = diagrams("p p > w+ b j $$w+ w- z a QED=3 QCD = 0 [QCD]");
    assert_eq!(
        Vec::from_iter(t_channel.orders.iter().map(|limit| (&*limit.name, limit.most))),
        [("qed", 3), ("qcd", 0)]
    );
    assert_eq!(t_channel.forbidden_s_channels, [-24, 22, 23, 24]);
}

#[test]
fn process_lines_keep_their_labels_legs_and_polarisations() {
    let lines = processes(
        "generate p p > h\ngenerate p p &gt; t t~, (t > w+ b, w+ > l+ vl) @3\n\
         add process p p > w+{0} z 2j [real=QC\\\nD] @ 4\noutput dir",
    );
    assert_eq!(
        lines.iter().map(|line| (line.id, line.nlo)).collect::<Vec<_>>(),
        [(Some(3), false), (Some(4), true)]
    );
    assert_eq!(Vec::from_iter(lines[0].outgoing.iter().map(|leg| leg.codes.clone())), [[6], [-6]]);
    assert_eq!((lines[1].outgoing.len(), lines[1].outgoing[0].helicities.clone()), (4, Some(vec![0])));
    assert!(header("<MG5ProcCard>generate p p t t~</MG5ProcCard>").sample.unread_process.is_some());
}

#[test]
fn shower_masses_and_polarised_beams_are_found() {
    let masses = header("<MonteCarloMasses>\n 5 0.495000E+01\n 21 0.75\n</MonteCarloMasses>").values.inputs;
    assert_eq!(masses.get(Input::ShowerMass(5)), Some((4.95, Source::Header)));
    let run_card =
        |value| format!("<MGRunCard>\n 0.0 = polbeam1 ! beam 1\n {value} = polbeam2\n</MGRunCard>");
    assert_eq!(header(&run_card("0")).sample.beam_polarisations, [0.0; 2]);
    assert_eq!(header(&run_card("-80.0")).sample.beam_polarisations, [0.0, -80.0]);
    assert!(
        header("<MG5ProcCard>generate e+{L} e- > t t~</MG5ProcCard>").sample.processes[0].incoming[0]
            .helicities
            .is_some()
    );
}

#[test]
fn megabytes_that_are_not_xml_are_passed_over() {
    for junk in ["<slha ", "<madspin>", "<mg5proccard/>", "a < b & \u{e9}\n", "<slha></slha>"] {
        let text = format!("<slha>{SLHA}</slha>{}", junk.repeat((2 << 20) / junk.len()));
        assert_eq!(header(&text).values.inputs.get(Input::Mass(6)), Some((173.0, Source::Header)));
    }
}
