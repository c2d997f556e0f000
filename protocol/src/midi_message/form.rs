//! The tables by which system-exclusive commands are recognised.

use haasbox_unit::{Address, Command, Request};

use super::fields::Fields;
use crate::Invalid;

/// What a valid message turned out to be.
pub(crate) enum Meaning {
    /// A request, and the name that its specification gives it.
    Request(&'static str, Request),
    /// Something of this name, which asks nothing of the unit.
    Other(&'static str),
}

type Read = fn(&mut Fields<'_>) -> Result<Command, Invalid>;

/// One command of a table.
pub(crate) struct Form {
    name: &'static str,
    /// The bytes by which it is known.
    code: &'static [u8],
    /// Reads the bytes after those.
    read: Read,
}

pub(crate) const fn form(name: &'static str, code: &'static [u8], read: Read) -> Form {
    Form { name, code, read }
}

/// Commands that share a header.
pub(crate) struct CommandTable {
    pub(crate) name: &'static str,
    /// How many bytes of a whole message are neither code nor data.
    pub(crate) overhead: usize,
    /// Whether zeros may follow the last field.
    pub(crate) padded: bool,
    pub(crate) forms: &'static [Form],
}

impl CommandTable {
    /// Reads a code and its data.
    pub(crate) fn read(
        &self,
        bytes: &[u8],
        address: Address,
    ) -> Result<(&'static str, Request), Invalid> {
        let length = self.overhead + bytes.len();
        let Some(form) = self.forms.iter().find(|form| bytes.starts_with(form.code)) else {
            return Err(self.unknown(bytes, length));
        };
        let mut fields = Fields::new(form.name, length, &bytes[form.code.len()..]);
        let command = (form.read)(&mut fields)?;
        fields.finish(self.padded)?;
        Ok((form.name, Request { command, address, receipt: None }))
    }

    /// Names the bytes up to the first that no code has in its place.
    fn unknown(&self, bytes: &[u8], length: usize) -> Invalid {
        let shared = |form: &Form| form.code.iter().zip(bytes).take_while(|(a, b)| a == b).count();
        match bytes.get(..=self.forms.iter().map(shared).max().unwrap_or(0)) {
            Some(code) => Invalid::Unknown {
                dialect: self.name,
                code: code.iter().fold(0, |code, &byte| code << 8 | u32::from(byte)),
            },
            None => Invalid::Length { command: self.name, length },
        }
    }
}
