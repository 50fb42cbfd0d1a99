//! Gives each element of a header to its reader.

use super::elements::Header;
use crate::model::{Input, Source, pdg};
use crate::settings::Settings;
use crate::text::record::earlier_cards;
use crate::text::statements::{lines, without_comment};
use crate::text::values::not_negative;
use crate::text::{Parsed, Slha, quoted};

const PARAMETERS: &[&str] = &["slha", "mgparamcard"];

impl Settings {
    /// Takes a header, once the model is chosen.
    pub(crate) fn read_elements(&mut self, header: &Header) -> Parsed<()> {
        self.sample.madgraph_version = header.madgraph_version();
        self.check_elements(header);
        self.take_slha(match header.first(PARAMETERS) {
            Some(card) => Slha::read(&card)?,
            None => Slha::find_in(&header.free_text().replace('<', "\n<").replace(['>', '['], "\n"))?,
        })?;
        self.read_shower_masses(&header.first(&["montecarlomasses"]).unwrap_or_default())?;
        self.read_process_card(header);
        self.read_run_card(&header.first(&["mgruncard"]).unwrap_or_default())?;
        header.contents(&["initrwgt"]).for_each(|declarations| self.read_declared_weights(declarations));
        self.sample.earlier_cards = earlier_cards(
            &header.outline.texts(header.text, "madspin"),
            &header.outline.texts(header.text, "spindecay"),
        );
        Ok(())
    }

    /// Accounts for the elements that no reader will see.
    fn check_elements(&mut self, header: &Header) {
        for name in &header.outline.broken {
            let warning =
                format!("the header's <{name}> lacks its opening or closing tag, so it is not read as such");
            self.remarks.not_understood(format!("<{name}>"), warning);
        }
        for names in [PARAMETERS, &["mg5proccard"], &["mgruncard"], &["montecarlomasses"]] {
            let mut contents = header.contents(names);
            let first = contents.next().unwrap_or_default();
            if contents.any(|later| !later.split_whitespace().eq(first.split_whitespace())) {
                let warning =
                    format!("the header has several <{}> that differ, and only the first is read", names[0]);
                self.remarks.not_understood(format!("a second <{}>", names[0]), warning);
            }
        }
        for name in &header.outline.others {
            self.remarks.harmless(format!("<{name}>"), "says nothing of the model or the diagrams");
        }
        if header.outline.others.contains("mgproccard") && header.first(&["mg5proccard"]).is_none() {
            self.remarks.note(
                "MadGraph 4's <MGProcCard> is not read; a `generate` line in the card gives the process",
            );
        }
    }

    fn read_shower_masses(&mut self, table: &str) -> Parsed<()> {
        for line in lines(table).map(|line| without_comment(line).trim()).filter(|line| !line.is_empty()) {
            let place = format!("<MonteCarloMasses> line {}", quoted(line));
            let words: Vec<&str> = line.split_whitespace().collect();
            let code = words[0].parse().ok().filter(|&code| code > 0 && pdg::is_standard(code));
            if let Some(code) = code {
                let mass =
                    not_negative(words.get(1).unwrap_or(&"")).map_err(|fault| format!("{place}: {fault}"))?;
                self.values.inputs.set(Input::ShowerMass(code), mass, Source::Header);
            }
            if code.is_none() || words.len() > 2 {
                let warning = format!("the header's {place} is not just a Standard Model code and a mass");
                self.remarks.not_understood(line, warning);
            }
        }
        Ok(())
    }
}
