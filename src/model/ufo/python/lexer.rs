//! Python's tokens, one at a time.

use std::borrow::Cow;

use crate::error::Result;
use crate::model::ufo::fault::broken;
use crate::text::quoted;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A name, a keyword or an operator.
    Word(&'a str),
    Real(f64),
    Imaginary(f64),
    Text(Cow<'a, str>),
    /// The start of a logical line, with its indentation.
    Break(usize),
    End,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    rest: &'a str,
    pub line: u32,
    /// Inside brackets a line goes on.
    brackets: usize,
    is_at_start: bool,
}

pub(super) fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

impl<'a> Lexer<'a> {
    /// Lines must end in a line feed alone.
    pub fn of_module(text: &'a str) -> Self {
        Self { rest: text, line: 1, brackets: 0, is_at_start: true }
    }

    pub fn of_expression(text: &'a str) -> Self {
        Self { rest: text, line: 1, brackets: 1, is_at_start: false }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn span(&self, belongs: impl Fn(char) -> bool) -> usize {
        self.rest.find(|character| !belongs(character)).unwrap_or(self.rest.len())
    }

    pub fn token(&mut self) -> Result<Token<'a>> {
        let mut indentation = std::mem::take(&mut self.is_at_start).then_some(0);
        loop {
            let length = match self.rest.as_bytes() {
                [] => return Ok(Token::End),
                [b' ', ..] => {
                    let spaces = self.rest.bytes().take_while(|&byte| byte == b' ').count();
                    indentation = indentation.map(|column| column + spaces);
                    spaces
                }
                [b'\t', ..] => {
                    indentation = indentation.map(|column| column / 8 * 8 + 8);
                    1
                }
                [b'\x0c' | b'\r', ..] => 1,
                [b'#', ..] => self.span(|character| character != '\n'),
                [b'\\', b'\n', ..] => {
                    self.line += 1;
                    2
                }
                [b'\n', ..] => {
                    self.line += 1;
                    indentation = (self.brackets == 0).then_some(0);
                    1
                }
                _ => return indentation.map_or_else(|| self.visible(), |column| Ok(Token::Break(column))),
            };
            self.take(length);
        }
    }

    fn visible(&mut self) -> Result<Token<'a>> {
        let length = match self.rest.as_bytes() {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return self.number(),
            [b'\'' | b'"', ..] => return self.text(false),
            [prefix @ (b'r' | b'R' | b'u' | b'U' | b'b'), b'\'' | b'"', ..] => {
                self.take(1);
                return self.text(prefix.eq_ignore_ascii_case(&b'r'));
            }
            [b'(' | b'[' | b'{', ..] => {
                self.brackets += 1;
                1
            }
            [b')' | b']' | b'}', ..] => {
                self.brackets = self.brackets.saturating_sub(1);
                1
            }
            [b'*', b'*', ..] | [b'<', b'>', ..] => 2,
            [b'=' | b'!' | b'<' | b'>' | b'+' | b'-' | b'*' | b'/', b'=', ..] => 2,
            _ if self.rest.starts_with(starts_name) => self.span(|c| c.is_alphanumeric() || c == '_'),
            _ => self.rest.chars().next().map_or(0, char::len_utf8),
        };
        Ok(Token::Word(self.take(length)))
    }

    fn number(&mut self) -> Result<Token<'a>> {
        let mut length = self.span(|character| character.is_ascii_digit() || character == '.');
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] =
            self.rest.as_bytes()[length..]
        {
            length += 2 + self.rest[length + 2..].bytes().take_while(u8::is_ascii_digit).count();
        }
        let digits = self.take(length);
        let number = digits.parse().map_err(|_| broken(format!("{} is not a number", quoted(digits))))?;
        let suffix = self.take(self.rest.starts_with(['j', 'J', 'l', 'L']).into());
        Ok(if suffix.eq_ignore_ascii_case("j") { Token::Imaginary(number) } else { Token::Real(number) })
    }

    fn text(&mut self, is_raw: bool) -> Result<Token<'a>> {
        let is_long = self.rest.starts_with("'''") || self.rest.starts_with("\"\"\"");
        let quote = self.take(if is_long { 3 } else { 1 }).as_bytes();
        let (bytes, mut length) = (self.rest.as_bytes(), 0);
        loop {
            match bytes.get(length) {
                Some(b'\\') => length += 2,
                Some(&byte) if byte == quote[0] && bytes[length..].starts_with(quote) => break,
                Some(&byte) if is_long || byte != b'\n' => length += 1,
                _ => return Err(broken("a string is not closed")),
            }
        }
        let content = self.take(length);
        self.take(quote.len());
        self.line += content.matches('\n').count() as u32;
        Ok(Token::Text(if is_raw || !content.contains('\\') {
            content.into()
        } else {
            unescaped(content).into()
        }))
    }
}

/// Numeric escapes are left alone, since they occur only in TeX names.
fn unescaped(content: &str) -> String {
    let (mut text, mut characters) = (String::new(), content.chars());
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => text.push(character),
            Some('\n') => {}
            Some('n') => text.push('\n'),
            Some('t') => text.push('\t'),
            Some(plain @ ('\\' | '\'' | '"')) => text.push(plain),
            Some(other) => text.extend(['\\', other]),
        }
    }
    text
}
