//! `/haasbox/…`: the parts of the address, and then the arguments, are read as plain words.
//!
//! So every command has an address without a list of them being kept here.

mod reading;

use haasbox_unit::{Query, SampleRate, State};

use self::reading::Reading;
use crate::osc::{self, Message};
use crate::words::{self, TooLong, WordsError};
use crate::{Asking, DecodeError, Decoded, Dialect, Question, Responder, timax};

pub(crate) struct OscWords;

#[derive(Debug, thiserror::Error)]
enum OscWordsError {
    #[error("the address does not begin with /haasbox/")]
    WrongRoot,
    #[error("an argument is a number, a string, true or false")]
    Argument,
    #[error(transparent)]
    TooLong(#[from] TooLong),
    #[error(transparent)]
    Words(#[from] WordsError),
}

impl Dialect for OscWords {
    fn prefix(&self) -> &'static [u8] {
        b"/haasbox"
    }

    fn decode(&self, message: &[u8], _: SampleRate) -> Result<Decoded, DecodeError> {
        osc::decode(message, decode)
    }

    fn explain(&self, message: &[u8], _: SampleRate) -> Result<String, DecodeError> {
        osc::explain(message, decode)
    }

    fn may_stop(&self, message: &[u8]) -> bool {
        let text = osc::read(message).ok().and_then(|message| text(&message).ok());
        text.is_some_and(|text| words::may_stop(&text))
    }

    fn responder(&self) -> Option<Box<dyn Responder>> {
        Some(Box::new(Self))
    }
}

fn decode(message: &Message) -> Result<Decoded, OscWordsError> {
    let text = text(message)?;
    if message.args.is_empty()
        && let Some(read) = reading::asked_by(&text)
    {
        let address = message.address.clone();
        return Ok(Decoded::Question(Box::new(ValueQuestion { address, read })));
    }
    Ok(Decoded::Request(words::parse(&text)?.into()))
}

/// The plain words that a message spells.
fn text(message: &Message) -> Result<String, OscWordsError> {
    let mut text = match &message.path()[..] {
        ["haasbox", "do", path @ ..] | ["haasbox", path @ ..] => path.join(" "),
        _ => return Err(OscWordsError::WrongRoot),
    };
    words::check_length(&text)?;
    for argument in &message.args {
        text.push(' ');
        text += &osc::as_word(argument).ok_or(OscWordsError::Argument)?;
        words::check_length(&text)?;
    }
    Ok(text)
}

/// A message without arguments, to be sent back with them.
struct ValueQuestion {
    address: String,
    read: Reading,
}

impl Question for ValueQuestion {
    fn answer(&self, state: &State) -> Vec<Vec<u8>> {
        vec![osc::write(self.address.clone(), (self.read)(state))]
    }
}

/// A `get` has no value of its own to send back, so it is answered in words.
impl Responder for OscWords {
    fn answer(&mut self, query: Query, asking: &Asking<'_>) -> Vec<Vec<u8>> {
        let in_words = |reply: &Vec<u8>| {
            let text = timax::explain_reply(reply).unwrap_or_default();
            osc::write("/haasbox/reply".into(), vec![text.into()])
        };
        timax::answer(query, asking.snapshot, asking.diagnostics).iter().map(in_words).collect()
    }
}
