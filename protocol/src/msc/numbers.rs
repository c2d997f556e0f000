//! Cue, list and path numbers, which travel as ASCII with zeros between them.

use haasbox_unit::clock::Clock;
use haasbox_unit::show::{CueRef, ListNumber, PathNumber};

use crate::Invalid;
use crate::midi_message::fields::Fields;

const DELIMITER: u8 = 0x00;
/// The list number that stands for an AudioBox's timecode generator.
pub(super) const GENERATOR: u32 = 128;

/// The rest of the message as `N` texts, of which any may be empty.
fn texts<'a, const N: usize>(f: &Fields<'_>, data: &'a [u8]) -> Result<[&'a [u8]; N], Invalid> {
    let mut texts = data.split(|&byte| byte == DELIMITER);
    let wanted = std::array::from_fn(|_| texts.next().unwrap_or_default());
    texts.all(<[u8]>::is_empty).then_some(wanted).ok_or(f.malformed("it has too many numbers"))
}

/// The numbers in a text, with points between them or, from a grandMA, a space.
fn parts(f: &Fields<'_>, text: &[u8]) -> Result<[Option<u32>; 2], Invalid> {
    let mut parts = [None; 2];
    let digits = text.split(|byte| b". ".contains(byte)).filter(|digits| !digits.is_empty());
    for (place, digits) in digits.enumerate() {
        let number = digits.iter().try_fold(0_u32, |number, &digit| {
            Some(number.saturating_mul(10).saturating_add(char::from(digit).to_digit(10)?))
        });
        let number =
            number.ok_or(f.malformed("a list or path is not made of digits and points"))?;
        if let Some(part) = parts.get_mut(place) {
            *part = Some(number);
        }
    }
    Ok(parts)
}

/// A cue, a list and a path, each of which may be missing. List 36.6 is list 36.
pub(super) fn cue(f: &mut Fields<'_>) -> Result<CueRef, Invalid> {
    let data = f.rest();
    let [cue, in_list, in_path] = texts(f, data)?;
    let problem = "a cue is up to five numbers below 65536, with points between them";
    Ok(CueRef {
        list: parts(f, in_list)?[0].map(|number| list(f, number)).transpose()?,
        path: parts(f, in_path)?[0].map(|number| path(f, number)).transpose()?,
        ..CueRef::from_msc(cue).ok_or(f.malformed(problem))?
    })
}

/// The one or two numbers of a command that takes no cue. Show Cue System still sends the
/// delimiter that would follow one.
pub(super) fn pair(f: &mut Fields<'_>) -> Result<[Option<u32>; 2], Invalid> {
    let data = f.rest();
    let delimiters = data.iter().take_while(|&&byte| byte == DELIMITER).count();
    let [first, second] = texts(f, &data[delimiters..])?;
    let [first, after_point] = parts(f, first)?;
    Ok([first, parts(f, second)?[0].or(after_point)])
}

pub(super) fn optional_list(f: &mut Fields<'_>) -> Result<Option<ListNumber>, Invalid> {
    pair(f)?[0].map(|number| list(f, number)).transpose()
}

pub(super) fn clock(f: &mut Fields<'_>) -> Result<Clock, Invalid> {
    match pair(f)?[0] {
        None => Ok(Clock::All),
        Some(GENERATOR) => Ok(Clock::EnabledGenerator),
        Some(number) => list(f, number).map(Clock::List),
    }
}

pub(super) fn list(f: &Fields<'_>, number: u32) -> Result<ListNumber, Invalid> {
    ListNumber::numbered(number).ok_or(f.out_of_range("the list", number, 1, 127))
}

pub(super) fn path(f: &Fields<'_>, number: u32) -> Result<PathNumber, Invalid> {
    PathNumber::new(number).ok_or(f.out_of_range("the path", number, 1, PathNumber::MAX.into()))
}
