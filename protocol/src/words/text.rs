//! Names, addresses and raw bytes.

use std::fmt::Write;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::str::FromStr;

use arrayvec::{ArrayString, ArrayVec};

use super::grammar::Form;
use super::{Reader, Term, Writer, hex};
use crate::printable::needs_escape;

/// Begins the one escape there is. Any other backslash is itself, as a Windows path needs.
const ESCAPE: &str = "\\u{";
const QUOTES: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’'), ('„', '“')];

impl<'a> Reader<'a> {
    /// Everything up to the next space or comment.
    pub(super) fn word(&mut self) -> Option<&'a str> {
        self.run(|c| !c.is_whitespace() && c != '#')
    }

    fn parsed<T: FromStr>(&mut self, what: &'static str) -> Option<T> {
        self.value(what, |reader| reader.word()?.parse().ok())
    }

    /// Text in quotes, or one word without them.
    fn text(&mut self) -> Option<String> {
        let Some(&(open, close)) = QUOTES.iter().find(|(open, _)| self.rest().starts_with(*open))
        else {
            return self.value("a name in quotes", Self::word).map(str::to_owned);
        };
        let Some((inside, after)) = self.rest()[open.len_utf8()..].split_once(close) else {
            self.advance(self.rest().len());
            return self.reject(format!("the closing {close} is missing"));
        };
        self.advance(self.rest().len() - after.len());
        unescape(inside).or_else(|| self.reject("an escape is written as \\u{22}"))
    }
}

fn unescape(text: &str) -> Option<String> {
    let mut parts = text.split(ESCAPE);
    let mut plain = parts.next()?.to_owned();
    for part in parts {
        let (code, rest) = part.split_once('}')?;
        plain.push(char::from_u32(u32::from_str_radix(code, 16).ok()?)?);
        plain += rest;
    }
    Some(plain)
}

pub(super) fn write_quoted(text: &str, writer: &mut Writer) {
    let mut quoted = String::new();
    for (index, c) in text.char_indices() {
        if c == '"' || needs_escape(c) || text[index..].starts_with(ESCAPE) {
            write!(quoted, "{}", c.escape_unicode()).expect("a string has room");
        } else {
            quoted.push(c);
        }
    }
    writer.word(format_args!("\"{quoted}\""));
}

impl<const N: usize> Term for ArrayString<N> {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let text = Self::from(&reader.text()?).ok();
        text.or_else(|| reader.reject(format!("this name can be at most {N} bytes long")))
    }

    fn write(&self, writer: &mut Writer) {
        write_quoted(self, writer);
    }
}

impl Term for Ipv4Addr {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.parsed("an address such as 192.168.1.20")
    }

    fn write(&self, writer: &mut Writer) {
        writer.word(self);
    }
}

impl Term for SocketAddrV4 {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.parsed("an address and port such as 192.168.1.20:53000")
    }

    fn write(&self, writer: &mut Writer) {
        writer.word(self);
    }
}

/// The rest of the command, as bytes in hex.
pub(super) struct Bytes;

impl<const N: usize> Form<ArrayVec<u8, N>> for Bytes {
    fn read(&self, reader: &mut Reader<'_>) -> Option<ArrayVec<u8, N>> {
        if reader.skip("none") {
            return Some(ArrayVec::new());
        }
        match hex::parse(reader.value("bytes in hex", |reader| reader.run(|c| c != '#'))?) {
            Ok(bytes) => (bytes.as_slice().try_into().ok())
                .or_else(|| reader.reject(format!("at most {N} bytes can be sent"))),
            Err(error) => reader.reject(error.to_string()),
        }
    }

    fn write(&self, bytes: &ArrayVec<u8, N>, writer: &mut Writer) {
        if bytes.is_empty() { writer.word("none") } else { writer.word(hex::Hex(bytes)) }
    }
}
