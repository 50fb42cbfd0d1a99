//! Makes a header's `<slha>` say what a run used. A line that says it already stays as it is.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::elements::elements;
use super::record::start_of_stamp;
use crate::formats::lhef::markup::lines_before;
use crate::formats::numbers::fields::newline_of;
use crate::formats::numbers::patch::Patch;
use crate::setup::used::{UsedParameters, UsedRow, UsedValue, WIDTHS};
use crate::text::number::fortran_number;
use crate::text::{COMPUTED, SlhaKey};

/// A table's ratios are rounded, and brought to a sum of 1 before they are used.
const RATIO_TOLERANCE: f64 = 2e-4;

pub(in crate::formats) fn with_used_parameters(head: Vec<u8>, used: &UsedParameters) -> Vec<u8> {
    let newline = newline_of(&head);
    let is_filled = |content: &Range<usize>| !head[content.clone()].trim_ascii().is_empty();
    let find = |name| elements(&head, &[name]).into_iter().map(|element| element.content).find(is_filled);
    let mut out = Patch::room_for(&head);
    let mut patch = Patch::new(&head, &mut out);
    if let Some(content) = find("slha").or_else(|| find("mgparamcard")) {
        let card = updated(&head[content.clone()], used, newline);
        patch.replace(content).extend_from_slice(&card);
    } else if used.are_set_by_card {
        let card = updated(newline.as_bytes(), used, newline);
        let at = Some(start_of_stamp(&head)).filter(|&at| at > 0);
        let at = at
            .or_else(|| memchr::memmem::rfind(&head, b"</header"))
            .or_else(|| memchr::memmem::rfind(&head, b"<init"));
        let out = lines_before(&head, at.unwrap_or(0), newline, &mut patch);
        out.extend([b"<slha>", &card[..], b"</slha>", newline.as_bytes()].concat());
    }
    patch.finish();
    out
}

/// A line of a card, without its comment.
struct Line<'a> {
    /// With its line end.
    span: Range<usize>,
    words: Vec<&'a [u8]>,
    /// Where its text ends, before any comment of ours. That reaches to `text_end`.
    mark_start: usize,
    text_end: usize,
}

impl Line<'_> {
    fn word(&self, index: usize) -> String {
        String::from_utf8_lossy(self.words.get(index).copied().unwrap_or_default()).to_ascii_lowercase()
    }

    fn starts_section(&self) -> bool {
        ["block", WIDTHS, "xsection"].contains(&&*self.word(0))
    }

    fn has_numbers(&self) -> bool {
        fortran_number(&self.word(0)).is_some()
    }

    /// The ratio and the sorted products of a decay table's row.
    fn channel(&self) -> Option<(f64, Vec<i32>)> {
        let count: usize = self.word(1).parse().ok()?;
        let mut products = (2..count.checked_add(2)?)
            .map(|index| self.word(index).parse().ok())
            .collect::<Option<Vec<i32>>>()?;
        products.sort_unstable();
        Some((fortran_number(&self.word(0))?, products))
    }

    /// The key of an entry of this block, whose value is the last word.
    fn key(&self, block: &str) -> Option<SlhaKey> {
        let indices = (0..self.words.len().checked_sub(1)?).map(|index| self.word(index).parse().ok());
        Some(SlhaKey::new(block, &indices.collect::<Option<Vec<i32>>>()?))
    }
}

fn lines(card: &[u8]) -> Vec<Line<'_>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    let line_end = if card.contains(&b'\n') { b'\n' } else { b'\r' };
    for text in card.split_inclusive(|&byte| byte == line_end) {
        let content = text.split(|byte| b"#!]".contains(byte)).next().unwrap_or_default();
        let words = content.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
        let before_mark = &text[..memchr::memmem::find(text, COMPUTED.as_bytes()).unwrap_or(text.len())];
        let [mark_start, text_end] = [before_mark, text].map(|part| start + part.trim_ascii_end().len());
        lines.push(Line { span: start..start + text.len(), words, mark_start, text_end });
        start += text.len();
    }
    lines
}

/// A card in which lines are replaced, removed and added.
struct Editor<'a> {
    card: &'a [u8],
    used: &'a UsedParameters,
    newline: &'a str,
    /// What stands in place of each span. An empty span is a place to insert at.
    edits: Vec<(Range<usize>, String)>,
    /// The entries that the card has.
    found: BTreeSet<SlhaKey>,
    /// Where each block's last entry ends.
    block_ends: BTreeMap<String, usize>,
}

fn updated(card: &[u8], used: &UsedParameters, newline: &str) -> Vec<u8> {
    let mut editor = Editor {
        card,
        used,
        newline,
        edits: Vec::new(),
        found: BTreeSet::new(),
        block_ends: BTreeMap::new(),
    };
    let lines = lines(card);
    for section in lines.chunk_by(|_, next| !next.starts_section()) {
        let (opening, rows) =
            (&section[0], Vec::from_iter(section[1..].iter().filter(|line| line.has_numbers())));
        match (&*opening.word(0), opening.word(1).parse()) {
            ("block", _) => editor.update_block(opening, &rows),
            (WIDTHS, Ok(code)) => editor.update_decay(code, opening, &rows),
            _ => {}
        }
    }
    let last_line = lines.iter().rfind(|line| line.starts_section() || line.has_numbers());
    editor.add_missing(last_line.map_or(card.len(), |line| line.span.end));
    editor.finish()
}

impl Editor<'_> {
    fn update_block(&mut self, opening: &Line, rows: &[&Line]) {
        let block = opening.word(1);
        for row in rows {
            if let Some(key) = row.key(&block) {
                self.update_value(key, row, row.words.len() - 1);
            }
        }
        self.block_ends.insert(block, rows.last().unwrap_or(&opening).span.end);
    }

    fn update_decay(&mut self, code: i32, opening: &Line, rows: &[&Line]) {
        self.update_value(SlhaKey::new(WIDTHS, &[code.saturating_abs()]), opening, 2);
        let table = self.used.tables.get(&code).map_or(&[][..], Vec::as_slice);
        // The rows that an earlier run computed for a particle that this one leaves alone hold while the parameters do.
        let keeps_computed = !self.used.are_set_by_card && table.iter().all(|row| !row.is_computed);
        let compared = rows.iter().filter(|row| !keeps_computed || row.mark_start == row.text_end);
        let stated = summed(compared.filter_map(|row| row.channel()));
        let used = summed(table.iter().map(|row| (row.ratio, row.products.clone())));
        let agree = |(first, second): (&f64, &f64)| (first / second - 1.0).abs() < RATIO_TOLERANCE;
        if !stated.keys().eq(used.keys()) || !stated.values().zip(used.values()).all(agree) {
            self.edits.extend(rows.iter().map(|row| (row.span.clone(), String::new())));
            let at = rows.first().map_or(opening.span.end, |row| row.span.start);
            self.edits.push((at..at, table_text(table, self.newline)));
        }
    }

    /// Replaces a line's word if it is not the value that was used.
    fn update_value(&mut self, key: SlhaKey, line: &Line, index: usize) {
        if let (Some(used), Some(word)) = (self.used.values.get(&key), line.words.get(index))
            && !fortran_number(&line.word(index)).is_some_and(|stated| used.agrees_with(stated))
        {
            let start = word.as_ptr().addr() - self.card.as_ptr().addr();
            let comment = String::from_utf8_lossy(&self.card[start + word.len()..line.mark_start]);
            self.edits.push((start..line.text_end, with_mark(used.value, &comment, used.is_computed)));
        }
        self.found.insert(key);
    }

    /// A block's missing entries go to its end, and new blocks and widths to the card's `end`.
    fn add_missing(&mut self, end: usize) {
        let (used, newline) = (self.used, self.newline);
        let is_wanted = |key: &SlhaKey, value: &UsedValue| value.is_worth_adding && !self.found.contains(key);
        let (widths, entries): (Vec<_>, Vec<_>) = used
            .values
            .iter()
            .filter(|(key, value)| is_wanted(key, value))
            .partition(|(key, _)| key.block == WIDTHS);
        let mut appended = String::new();
        for block in entries.chunk_by(|(first, _), (second, _)| first.block == second.block) {
            let line = |(key, used): &(&SlhaKey, &UsedValue)| {
                format!("{} {}{newline}", integers(&key.indices), real(used.value))
            };
            let text: String = block.iter().map(line).collect();
            let (SlhaKey { block: name, .. }, _) = block[0];
            match self.block_ends.get(name) {
                Some(&at) => self.edits.push((at..at, text)),
                None => appended += &format!("BLOCK {}{newline}{text}", name.to_uppercase()),
            }
        }
        for (key, width) in widths {
            appended += &format!(
                "DECAY{} {}{newline}",
                integers(&key.indices),
                with_mark(width.value, "", width.is_computed)
            );
            appended.extend(
                key.indices
                    .iter()
                    .filter_map(|code| used.tables.get(code))
                    .map(|table| table_text(table, newline)),
            );
        }
        self.edits.push((end..end, appended));
    }

    fn finish(mut self) -> Vec<u8> {
        self.edits.sort_by_key(|(span, _)| (span.start, span.end));
        let mut out = Vec::new();
        let mut patch = Patch::new(self.card, &mut out);
        for (span, text) in self.edits {
            let is_new_line = span.is_empty() && !text.is_empty();
            let out = patch.replace(span);
            if is_new_line && !matches!(out.last(), Some(b'\n' | b'\r')) {
                out.extend_from_slice(self.newline.as_bytes());
            }
            out.extend_from_slice(text.as_bytes());
        }
        patch.finish();
        out
    }
}

/// The ratio of each open channel.
fn summed(rows: impl Iterator<Item = (f64, Vec<i32>)>) -> BTreeMap<Vec<i32>, f64> {
    let mut ratios = BTreeMap::new();
    rows.filter(|&(ratio, _)| ratio != 0.0)
        .for_each(|(ratio, products)| *ratios.entry(products).or_default() += ratio);
    ratios
}

fn table_text(table: &[UsedRow], newline: &str) -> String {
    let line = |row: &UsedRow| {
        let products = format!(" {}{}", row.products.len(), integers(&row.products));
        format!("  {}{newline}", with_mark(row.ratio, &products, row.is_computed))
    };
    table.iter().map(line).collect()
}

/// A value and the rest of its line, with the comment by which a later run knows that the value was computed.
fn with_mark(value: f64, rest: &str, is_computed: bool) -> String {
    let value = real(value);
    if is_computed { format!("{value}{rest} {COMPUTED}{value}") } else { value + rest }
}

fn integers(values: &[i32]) -> String {
    values.iter().map(|value| format!(" {value}")).collect()
}

/// The shortest text that gives the same number back.
fn real(value: f64) -> String {
    if value == 0.0 || (1e-4..1e6).contains(&value.abs()) {
        format!("{value:?}")
    } else {
        format!("{value:e}")
    }
}
