//! What holds for every datagram. The seeds are fixed.

use fastrand::Rng;
use haasbox_protocol::words::{self, Words};
use haasbox_protocol::{Diagnostics, Invalid, timax};
use haasbox_unit::eq::{Band, EqCommand};
use haasbox_unit::reverb::{ReverbChange, ReverbCommand};
use haasbox_unit::{Command, Control, Origin, Query, Snapshot};

use crate::chart::{self, Row};
use crate::rig::{RATE, bytes};
use crate::status::STRUCTS;

#[derive(Clone, Copy)]
struct Field {
    width: usize,
    value: u32,
    is_constant: bool,
}

impl Field {
    fn bytes(self) -> Vec<u8> {
        self.value.to_be_bytes()[4 - self.width..].into()
    }
}

/// Fields of any value, laid out as the manual says.
fn fields(layout: &str, rng: &mut Rng) -> Vec<Field> {
    let values = [0, rng.u32(..2), rng.u32(..128), rng.u32(..1200), rng.u32(..)];
    let mut fields = Vec::new();
    for item in layout.split_whitespace() {
        let count = match item.split_once('×') {
            Some((_, count)) => count.parse().unwrap(),
            None if item.ends_with('…') => rng.usize(..9),
            None => 1,
        };
        let (width, constant) = match &item[..1] {
            "B" => (1, None),
            "S" => (2, None),
            "L" | "N" => (4, None),
            _ => (item.len() / 2, Some(u32::from_str_radix(item, 16).unwrap())),
        };
        for _ in 0..count {
            let value = constant.unwrap_or_else(|| rng.choice(values).unwrap());
            fields.push(Field { width, value, is_constant: constant.is_some() });
        }
    }
    fields
}

/// A random command of one kind. A field that is out of range is drawn again from the range that
/// the error names.
fn command(row: &Row, layout: &str, rng: &mut Rng) -> Option<Command> {
    let code = bytes(&row.code.replace("cc", &format!("{:02X}", rng.u8(..64))));
    let mut fields = fields(layout, rng);
    for _ in 0..100 {
        let body = fields.iter().flat_map(|field| field.bytes());
        match timax::decode(&code.iter().copied().chain(body).collect::<Vec<_>>(), RATE) {
            Ok(request) => return Some(request.command),
            Err(Invalid::Range { command, value, min, max, .. }) => {
                assert_eq!(command, row.name);
                for field in fields.iter_mut().filter(|field| !field.is_constant) {
                    if field.bytes() == (Field { value: value as u32, ..*field }).bytes()
                        && rng.bool()
                    {
                        field.value = rng.i64(min..=max) as u32;
                    }
                }
            }
            Err(_) => break,
        }
    }
    None
}

/// A few valid commands in each layout of each row of the chart.
fn commands() -> Vec<Command> {
    let mut rng = Rng::with_seed(59_331);
    let mut commands = Vec::new();
    for row in chart::rows() {
        for layout in &row.layouts {
            let valid: Vec<_> =
                (0..2000).filter_map(|_| command(&row, layout, &mut rng)).take(12).collect();
            assert!(!valid.is_empty(), "{} never came as {layout}", row.name);
            commands.extend(valid);
        }
    }
    commands
}

fn band(command: &Command) -> Option<&Band> {
    match command {
        Command::Eq(EqCommand::Set { band, .. })
        | Command::Reverb(ReverbCommand::Change(_, ReverbChange::Prefilter { band, .. })) => {
            Some(band)
        }
        _ => None,
    }
}

#[test]
fn whatever_is_decoded_is_encoded_to_the_same_command() {
    // A band that is unstable is not sent, and one without coefficients is given them.
    let is_whole = |band: &Band| band.check().is_ok() && band.coefficients.is_some();
    for command in commands().into_iter().filter(|command| band(command).is_none_or(is_whole)) {
        let datagram = timax::encode(&command, RATE).unwrap_or_else(|| panic!("{command:?}"));
        assert_eq!(timax::decode(&datagram, RATE).unwrap().command, command);
    }
}

#[test]
fn whatever_is_decoded_can_be_said_in_words() {
    for command in commands() {
        let text = Words(&command).to_string();
        assert_eq!(words::parse(&text).ok(), Some(command), "{text}");
    }
}

#[test]
fn whatever_state_commands_leave_is_answered_and_explained() {
    let (mut control, mut snapshot) = (Control::default(), Snapshot::default());
    let mut commands = commands();
    Rng::with_seed(1).shuffle(&mut commands);
    for batch in commands.chunks(200) {
        for command in batch {
            control.apply(command, Origin::Local);
        }
        control.capture(&mut snapshot);
        let replies =
            timax::answer(Query::Updates { everything: true }, &snapshot, &Diagnostics::default());
        assert_eq!(replies.iter().filter_map(|reply| timax::explain_reply(reply)).count(), 57);
    }
}

#[test]
fn arbitrary_bytes_are_a_command_or_an_error_that_names_the_command() {
    let mut rng = Rng::with_seed(2);
    for row in chart::rows() {
        for length in (0..48).chain([267, 268, 284, 285, 1032, 65_000]) {
            let mut datagram = bytes(&row.code.replace("cc", &format!("{:02X}", rng.u8(..))));
            let mask = rng.choice([0x01, 0x0F, 0xFF]).unwrap();
            datagram.extend((0..length.min(2000)).map(|_| rng.u8(..) & mask));
            datagram.resize(4 + length, 0);
            if let Err(invalid) = timax::decode(&datagram, RATE) {
                assert!(invalid.to_string().starts_with(row.name), "{invalid}");
            }
        }
    }
}

#[test]
fn a_reply_full_of_arbitrary_bytes_is_still_explained() {
    let mut rng = Rng::with_seed(3);
    for (request, size) in STRUCTS {
        for floor in [0, 0, 0, 0x80, 0xFF] {
            let mut reply = bytes(&request[..8]);
            reply.extend((4..size).map(|_| rng.u8(floor..)));
            let words = timax::explain_reply(&reply).unwrap();
            assert!(words.chars().all(|letter| letter == '\n' || !letter.is_control()));
            assert_eq!(timax::explain_reply(&reply[..size / 2]), None);
        }
    }
}
