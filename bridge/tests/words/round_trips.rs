//! Whatever is printed reads back as exactly the same command.

use arrayvec::ArrayString;
use haasbox_protocol::script::{Line, Payload};
use haasbox_protocol::words;
use haasbox_unit::device::DeviceCommand;
use haasbox_unit::eq::{Band, Biquad, Coefficients, Design, EqCommand, FilterKind, Hertz, Octaves};
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::playback::{FileName, FileRef, Loop, PlaybackCommand, Track};
use haasbox_unit::reverb::{Knob, LineFilter, LineSetting, ReverbChange, ReverbCommand};
use haasbox_unit::show::{ShowCommand, ShowRef};
use haasbox_unit::stage::{Place, StageCommand};
use haasbox_unit::{
    Channel, Channels, Command, Control, Decibels, Delay, Fade, FadeCurve, Index, Level, Origin,
    Outcome, SampleRate, Strips, Time,
};
use proptest::array::{uniform2, uniform3, uniform16};
use proptest::collection::vec;
use proptest::num::{f32 as single, f64 as double};
use proptest::option::of;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::seeded;
use crate::{manual, parse, print};

// The strategies are boxed, since their trees would not fit on a test's stack.
fn number() -> BoxedStrategy<f32> {
    let finite = single::POSITIVE | single::NEGATIVE | single::NORMAL | single::SUBNORMAL;
    prop_oneof![finite, -100.0_f32..100.0, Just(0.0), Just(1.0)].boxed()
}

fn decibels() -> BoxedStrategy<Decibels> {
    prop_oneof![number().prop_map(Decibels), Just(Decibels::OFF)].boxed()
}

fn level() -> BoxedStrategy<Level> {
    prop_oneof![decibels().prop_map(Level::from), (0..128_u8).prop_map(Level::Step)].boxed()
}

fn time() -> BoxedStrategy<Time> {
    prop_oneof![any::<u64>(), 0..2_000_000_000_u64, Just(0), Just(u64::MAX)]
        .prop_map(Time::from_ticks)
        .boxed()
}

fn fade() -> BoxedStrategy<Fade> {
    let curve = select(&[FadeCurve::Standard, FadeCurve::Table, FadeCurve::Exponential][..]);
    (time(), curve).prop_map(|(time, curve)| Fade { time, curve }).boxed()
}

fn channels() -> BoxedStrategy<Channels> {
    prop_oneof![any::<u64>(), 0..4_u64, Just(u64::MAX)].prop_map(Channels::from_bits).boxed()
}

fn strips() -> BoxedStrategy<Strips> {
    (channels(), channels()).prop_map(|(inputs, outputs)| Strips { inputs, outputs }).boxed()
}

fn band() -> BoxedStrategy<Band> {
    use FilterKind::{BandPass, Bell, HighPass, HighShelf, LowPass, LowShelf, Notch};
    let kind = select(&[Bell, LowShelf, HighShelf, LowPass, HighPass, Notch, BandPass][..]);
    let design = (kind, number(), decibels(), number()).prop_map(|(kind, hertz, gain, width)| {
        Design { kind, frequency: Hertz(hertz), gain, width: Octaves(width) }
    });
    let value = || double::POSITIVE | double::NEGATIVE | double::NORMAL | double::ZERO;
    let given = (uniform3(value()), uniform2(value()), SampleRate::RANGE).prop_map(
        |(feedforward, feedback, hertz)| Coefficients {
            biquad: Biquad { feedforward, feedback },
            rate: SampleRate::new(hertz).unwrap(),
        },
    );
    (of(design), of(given)).prop_map(|(design, coefficients)| Band { design, coefficients }).boxed()
}

fn line_setting() -> BoxedStrategy<LineSetting> {
    prop_oneof![
        decibels().prop_map(LineSetting::InputGain),
        decibels().prop_map(LineSetting::Feedback),
        time().prop_map(LineSetting::Delay),
        time().prop_map(LineSetting::PostDelay),
        (-1.0..1.0).prop_map(|value| LineSetting::Filter(LineFilter::LowPass, value)),
        (-1.0..1.0).prop_map(|value| LineSetting::Filter(LineFilter::HighPass, value)),
    ]
    .boxed()
}

fn track() -> BoxedStrategy<Track> {
    let name = ".{0,20}x".prop_map(|name| FileRef::Name(FileName::new(&name).unwrap()));
    let repeat = (time(), of(time()), of(any::<u32>()), time())
        .prop_map(|(start, end, jumps, crossfade)| Loop { start, end, jumps, crossfade });
    let file = prop_oneof![name, any::<u32>().prop_map(FileRef::Number)];
    (file, (0..99).prop_map(Channel::new), time(), of(time()), of(repeat))
        .prop_map(|(file, only, start, stop, repeat)| Track { file, only, start, stop, repeat })
        .boxed()
}

fn reverb(change: ReverbChange) -> Command {
    ReverbCommand::Change(Index::LAST, change).into()
}

/// The commands whose values are hardest to write.
fn command() -> impl Strategy<Value = Command> {
    let delays = vec(time().prop_map(Delay::clamped), 0..=64);
    let place = prop_oneof![
        uniform3(of(number())).prop_map(Place::Metres),
        uniform3(of(number())).prop_map(Place::Relative),
        uniform3(of(number())).prop_map(Place::Polar),
    ];
    let awkward = r##"(\\u\{|["'#\\}\n\r\t\x00 a1“]){0,5}"##;
    prop_oneof![
        (strips(), level(), fade()).prop_map(|(strips, level, fade)| MixCommand::Level {
            strips,
            level,
            fade
        }
        .into()),
        (channels(), vec(level(), 0..=64), fade(), any::<bool>()).prop_map(
            |(inputs, levels, fade, except_panned)| {
                let levels = levels.into_iter().collect();
                MixCommand::RowLevels { inputs, levels, fade, except_panned }.into()
            }
        ),
        (channels(), delays, time()).prop_map(|(inputs, delays, time)| {
            MixCommand::RowDelays { inputs, delays: delays.into_iter().collect(), time }.into()
        }),
        (strips(), band(), any::<bool>()).prop_map(|(strips, band, switch_in)| {
            EqCommand::Set { strips, slot: Index::LAST, band, switch_in }.into()
        }),
        uniform16(line_setting()).prop_map(|settings| reverb(ReverbChange::EachLine(settings))),
        number().prop_map(|share| reverb(ReverbChange::Knob(Knob::Damping(share)))),
        track().prop_map(|track| PlaybackCommand::Queue { channel: Index::FIRST, track }.into()),
        (channels(), place, time()).prop_map(|(inputs, to, time)| StageCommand::Move {
            inputs,
            to,
            time
        }
        .into()),
        awkward.prop_map(|name| DeviceCommand::Name(ArrayString::from(&name).unwrap()).into()),
        "[0-9]{0,3}|.{0,60}".prop_map(|name| {
            ShowCommand::OpenShow(ShowRef::File(ArrayString::from(&name).unwrap())).into()
        }),
    ]
}

/// An example from the manual with other digits in it, and perhaps a word from another.
fn mutant() -> impl Strategy<Value = String> {
    let example = || select(manual::examples());
    (example(), example(), any::<u64>()).prop_map(|(example, other, seed)| {
        let mut random = fastrand::Rng::with_seed(seed);
        let changed =
            |c: char| if c.is_ascii_digit() && random.bool() { random.digit(10) } else { c };
        let text: String = example.chars().map(changed).collect();
        let mut words: Vec<_> = text.split(' ').collect();
        let place = random.usize(..words.len());
        match random.u8(..4) {
            0 => words[place] = random.choice(other.split(' ').collect::<Vec<_>>()).unwrap(),
            1 => words.truncate(place + 1),
            _ => {}
        }
        words.join(" ")
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_command_survives_a_line_of_a_script(time in time(), command in command()) {
        let line = Line { time, payload: Payload::Do(Box::new(command)) };
        let text = line.to_string();
        prop_assert!(!text.contains(['\n', '\r']));
        prop_assert_eq!(text.parse(), Ok(line), "{}", text);
    }

    #[test]
    fn whatever_is_read_is_printed_so_as_to_read_the_same(text in mutant()) {
        if let Ok(command) = words::parse(&text) {
            prop_assert_eq!(words::parse(&print(&command)), Ok(command));
        }
    }

    #[test]
    fn any_text_gives_a_command_or_a_one_line_error(
        start in select(manual::examples()),
        cut in 0..60_usize,
        rest in "[-+.,:;x*e0-9 −]{0,12}|\\PC{0,12}",
    ) {
        let text: String = start.chars().take(cut).chain(rest.chars()).collect();
        match words::parse(&text) {
            Ok(command) => prop_assert_eq!(words::parse(&print(&command)), Ok(command)),
            Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
        }
    }
}

#[test]
fn a_full_matrix_is_saved_in_two_lines_for_each_input() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut control = Control::default();
    for input in 1..=64 {
        let mut row = |value: fn(&mut fastrand::Rng) -> f32| -> String {
            (0..64).map(|_| format!(" {}", value(&mut random))).collect()
        };
        let levels = row(|random| f32::from(random.i16(-600..0)) / 10.0);
        let delays = row(|random| f32::from(random.u16(1..4800)) / 48.0);
        for list in [format!("levels{levels}"), format!("delays{delays}")] {
            let command = parse(&format!("crosspoint {input} {list}"));
            assert_eq!(control.apply(&command, Origin::Local), Outcome::Applied);
        }
    }
    let commands = control.state().commands();
    let lines: Vec<_> = commands.iter().map(print).collect();
    assert_eq!(lines.len(), 128);
    assert!(lines.concat().len() < 4096 * 17, "{} bytes", lines.concat().len());
    assert_eq!(lines.iter().map(|line| parse(line)).collect::<Vec<_>>(), commands);
}
