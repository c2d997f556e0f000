//! The numbers by which cues, lists and paths are known.

use std::fmt;

/// A cue list, from 1 to 127.
pub type ListNumber = crate::Index<127>;

/// A path within a list, from 1 to [`PathNumber::MAX`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PathNumber(u16);

impl PathNumber {
    /// The path of a cue that names none.
    pub const FIRST: Self = Self(1);
    /// The highest number.
    pub const MAX: u16 = 2047;

    /// Makes a path number, if `number` is from 1 to [`PathNumber::MAX`].
    pub fn new(number: impl TryInto<u16>) -> Option<Self> {
        number.try_into().ok().filter(|number| (1..=Self::MAX).contains(number)).map(Self)
    }

    /// The number, counted from 1.
    pub const fn get(self) -> u16 {
        self.0
    }
}

impl fmt::Display for PathNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Up to five whole numbers with points between them, such as 316.12.2.
///
/// Each part counts as a whole number, so 1.9 comes before 1.10. Zeros at the end mean nothing:
/// 35.0 is cue 35.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CueNumber(pub [u16; 5]);

impl CueNumber {
    /// A number without points.
    pub const fn whole(number: u16) -> Self {
        Self([number, 0, 0, 0, 0])
    }

    /// Reads ASCII digits and points. Points in a row count as one, as MIDI Show Control asks.
    pub fn parse(text: impl AsRef<[u8]>) -> Option<Self> {
        let mut parts = text.as_ref().split(|&byte| byte == b'.').filter(|part| !part.is_empty());
        let mut number = Self::whole(whole_number(parts.next()?)?);
        for (place, part) in parts.enumerate() {
            *number.0.get_mut(place + 1)? = whole_number(part)?;
        }
        Some(number)
    }

    /// The part before the first point.
    pub const fn parent(self) -> u16 {
        self.0[0]
    }
}

fn whole_number(digits: &[u8]) -> Option<u16> {
    digits.iter().try_fold(0_u16, |number, &digit| {
        number.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)? as u16)
    })
}

impl fmt::Display for CueNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let last = self.0.iter().rposition(|&part| part != 0).unwrap_or(0);
        write!(f, "{}", self.parent())?;
        for part in &self.0[1..=last] {
            write!(f, ".{part}")?;
        }
        Ok(())
    }
}

/// Which cues a command means. What it leaves out, the command chooses: the cue in standby for a
/// GO, every running cue for a STOP, and every open list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CueRef {
    /// The cue.
    pub number: Option<CueNumber>,
    /// The cue that is meant if the show has no cue `number`.
    pub or: Option<CueNumber>,
    /// The list.
    pub list: Option<ListNumber>,
    /// The path.
    pub path: Option<PathNumber>,
}

impl CueRef {
    /// The reference that names no cue, list or path.
    pub const ANY: Self = Self { number: None, or: None, list: None, path: None };

    /// Reads the cue field of a MIDI Show Control message, in which nothing and zero both name no
    /// cue. A grandMA pads to three decimals, so its 37.200 may be cue 37.2.
    pub fn from_msc(text: &[u8]) -> Option<Self> {
        if text.is_empty() {
            return Some(Self::ANY);
        }
        let number = CueNumber::parse(text)?;
        let unpadded = match text {
            [.., b'.', _, b'0', b'0'] => &text[..text.len() - 2],
            [.., b'.', _, _, b'0'] => &text[..text.len() - 1],
            _ => text,
        };
        let has_one_point = text.iter().filter(|&&byte| byte == b'.').count() == 1;
        Some(Self {
            number: Some(number).filter(|&number| number != CueNumber::whole(0)),
            or: CueNumber::parse(unpadded).filter(|&other| has_one_point && other != number),
            ..Self::ANY
        })
    }
}

impl From<CueNumber> for CueRef {
    fn from(number: CueNumber) -> Self {
        Self { number: Some(number), ..Self::ANY }
    }
}
