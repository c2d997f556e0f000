//! What words mean, in figures worked out by hand.

use haasbox_unit::clock::{ClockCommand, FrameRate, Timecode};
use haasbox_unit::eq::{EqCommand, FilterKind, Hertz};
use haasbox_unit::mixer::{DelayMove, MixCommand};
use haasbox_unit::reverb::{Knob, ReverbChange, ReverbCommand};
use haasbox_unit::show::{AllOffActions, ResetActions, ShowCommand};
use haasbox_unit::{Channels, Command, Decibels, Delay, Engine, Fade, Side, Strips, Time};

use crate::{error, parse};

fn delay(ticks: u64) -> Delay {
    Delay::new(Time::from_ticks(ticks)).unwrap()
}

#[test]
fn channels_count_from_one_and_inputs_come_before_outputs() {
    let expected = MixCommand::CrosspointDelay {
        inputs: Channels::from_bits(0b1),
        outputs: Channels::from_bits(0b1000),
        delay: delay(8_820_000),
        time: Time::from_millis(2000),
        style: DelayMove::Glide,
    };
    assert_eq!(parse("crosspoint 1 4 delay 12.5 ms over 2 s"), expected.into());
}

#[test]
fn a_level_may_be_typed_as_a_word_processor_or_a_european_would() {
    let strips = Strips::on(Side::Input, Channels::from_bits(0b1_0000_0111 | 1 << 63));
    let fade = Fade::over(Time::from_millis(1500));
    let expected = Command::from(MixCommand::Level { strips, level: Decibels(-6.5).into(), fade });
    for text in [
        "input 1-3,9,64 level -6.5 dB over 1.5 s",
        "Input 1–3, 9 and 64 level −6,5\u{A0}dB over 1,5 s",
        "\tinput 1..3 + 9 + 0x40 level -65e-1 over 1500ms ",
    ] {
        assert_eq!(parse(text), expected, "{text}");
    }
}

#[test]
fn a_distance_is_the_time_that_sound_takes() {
    for (text, millis) in [("343 m", 1000), ("17.15 metres", 50), ("1125.33 ft", 1000), ("40", 40)]
    {
        let Command::Mix(MixCommand::Delay { delay, .. }) = parse(&format!("input 1 delay {text}"))
        else {
            panic!("{text}")
        };
        assert_eq!(delay.time().units(100_000), millis * 100, "{text}");
    }
}

#[test]
fn a_unit_covers_the_bare_numbers_before_it_but_a_fade_time_does_not() {
    let row = |millis: &[u64], time| MixCommand::RowDelays {
        inputs: Channels::from_bits(1),
        delays: millis.iter().map(|millis| delay(millis * 705_600)).collect(),
        time,
    };
    assert_eq!(
        parse("crosspoint 1 delays 1 2x 2 s 3 4 ms"),
        row(&[1000, 2000, 2000, 3, 4], Time::ZERO).into()
    );
    assert_eq!(
        parse("crosspoint 1 delays 1 2 over 2 s"),
        row(&[1, 2], Time::from_millis(2000)).into()
    );
}

#[test]
fn a_q_of_root_two_is_one_octave() {
    let Command::Eq(EqCommand::Set { band, .. }) = parse("input 1 eq 1 peak 1.2k Q 1.41421 +3 dB")
    else {
        panic!("not EQ")
    };
    let design = band.design.unwrap();
    assert_eq!((design.kind, design.frequency), (FilterKind::Bell, Hertz(1200.0)));
    assert_eq!(design.gain, Decibels(3.0));
    assert!((design.width.0 - 1.0).abs() < 1e-4);
}

#[test]
fn percentages_timecodes_and_actions_have_their_values() {
    let damping = ReverbCommand::Change(Engine::FIRST, ReverbChange::Knob(Knob::Damping(0.35)));
    assert_eq!(parse("reverb 1 damping 35%"), damping.into());
    let timecode = Timecode::new([1, 2, 3, 24, 50], FrameRate::Fps25).unwrap();
    assert_eq!(
        parse("generator run 1:02:03:24.50 25fps"),
        ClockCommand::RunGenerator(timecode).into()
    );
    let all_off = AllOffActions::NOTES_OFF | AllOffActions::MUTE_OUTPUTS;
    assert_eq!(
        parse("all off does notes off and mute outputs"),
        ShowCommand::AllOffActions(all_off).into()
    );
    let reset = ResetActions::REOPEN_SHOW | ResetActions::CLEAR_EQ;
    assert_eq!(parse("reset does reopen show clear eq"), ShowCommand::ResetActions(reset).into());
}

#[test]
fn what_could_mean_two_things_is_refused() {
    for (text, reason) in [
        ("input levels -6,5 -3", "write a point for decimals"),
        ("input 3 move to -4,2,3", "write a point for decimals"),
        ("input 1 eq 1 notch 1,000 Hz", "either 1000 or 1.000"),
        ("input 1 eq 1 notch 1.000.5 Hz", "one decimal point"),
        ("input 1 output 4 level 0", "found \"output\""),
        ("crosspoint 1 level -6", "found \"level\""),
        ("mute input 2 1", "found \"1\""),
        ("input 3 width 25", "\"%\""),
    ] {
        assert!(error(text).contains(reason), "{text}: {}", error(text));
    }
}

#[test]
fn errors_say_what_is_wrong_and_offer_the_near_word() {
    for (text, reason) in [
        ("input 3 levle -6", "did you mean \"level\"?"),
        ("input 3 level -6 ovr 2 s", "did you mean \"over\"?"),
        ("reverb 1 preset chruch", "did you mean \"church\"?"),
        ("input 3 level", "a level in dB"),
        ("input 0 mute", "from 1 to 64"),
        ("group 33 mute", "from 1 to 32"),
        ("input 8-1 mute", "as in 1-8"),
        ("input 1 level 0 over -2 s", "cannot be negative"),
        ("input 1 level 1e99", "too large"),
        ("input levels 65x 0", "at most 64 values"),
        ("input 1 sources 0 0", "needs 3 values, not 2"),
        ("name \"Stage", "closing \" is missing"),
        ("name \"seventeen letters\"", "at most 16 bytes"),
        ("clock set 01:00:00:25 at 25 fps", "23:59:59:24"),
        ("transmit midi port 1 F0 7", "each byte takes two"),
        ("", "expected a command"),
    ] {
        assert!(error(text).contains(reason), "{text}: {}", error(text));
    }
}

#[test]
fn a_file_is_called_by_a_name_of_up_to_255_bytes() {
    let load = |bytes| format!("playback 1 load \"{}\"", "x".repeat(bytes));
    parse(&load(255));
    assert!(error(&load(256)).contains("255"), "{}", error(&load(256)));
}
