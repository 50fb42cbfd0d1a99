//! `spindecay settings`: the card's settings, from the table that the parser uses.

use crate::settings::setting_table;

pub(super) fn text() -> String {
    let mut rows = vec![["SETTING", "DEFAULT", "MEANING"].map(String::from)];
    rows.extend(setting_table());
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let (names, defaults) = (width(0), width(1));
    let line =
        |[name, default, meaning]: &[String; 3]| format!("{name:names$}  {default:defaults$}  {meaning}\n");
    let table: String = rows.iter().map(line).collect();
    format!("{table}\nGive one as `set NAME VALUE` in a card, or as `--set NAME=VALUE`.\n")
}
