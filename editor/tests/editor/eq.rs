//! The EQ view.

use std::f32::consts::TAU;

use egui::{Event, Modifiers, MouseWheelSource, MouseWheelUnit, Pos2, Shape, TouchPhase, vec2};
use haasbox_editor::View;
use haasbox_unit::eq::{Band, Biquad, Coefficients, Design, EqCommand, FilterKind, Hertz, Octaves};
use haasbox_unit::eq::{Slot, StripEq};
use haasbox_unit::{Channel, Decibels, SampleRate, Side, Strips};

use crate::rig::Rig;

fn eq(rig: &Rig, side: Side, number: u8) -> StripEq {
    rig.read(move |it| *it.eq.strip(side, Channel::numbered(number).unwrap()))
}

fn first_band(rig: &Rig) -> Design {
    eq(rig, Side::Input, 1).bands[0].design.unwrap()
}

/// On a graph of 20 Hz to 20 kHz and ±18 dB.
fn place(rig: &Rig, hertz: f32, gain: f32) -> Pos2 {
    rig.place_of("Response").lerp_inside([(hertz / 20.0).log10() / 3.0, 0.5 - gain / 36.0])
}

/// The highest point of each curve, from the back to the front.
fn summits(rig: &Rig) -> Vec<Pos2> {
    let summit = |shape: &Shape| match shape {
        Shape::Path(path) if path.points.len() > 100 => {
            path.points.iter().copied().min_by(|a, b| a.y.total_cmp(&b.y))
        }
        _ => None,
    };
    rig.harness.output().shapes.iter().filter_map(|it| summit(&it.shape)).collect()
}

/// Plays 1 kHz at −6 dB on input 1, and 3150 Hz at −20 dB on input 2.
fn play_tones(rig: &mut Rig) {
    rig.play(128, |_, _| 0.0);
    rig.play(12_000, |channel, frame| {
        let (hertz, amplitude) = [(1000.0, 0.501), (3150.0, 0.1), (0.0, 0.0)][channel.min(2)];
        amplitude * (TAU * (hertz * frame as f64 / 48_000.0).fract() as f32).sin()
    });
}

#[test]
fn a_band_is_added_shaped_typed_switched_out_and_removed_and_each_step_undone() {
    let mut rig = Rig::new(View::Eq, &[]);
    rig.click("Outputs");
    rig.click("Output 3");
    rig.click("Add band 12");
    rig.type_in("Band 12 width", "0.3");
    rig.click("Band 12 shape");
    rig.click("High shelf");
    rig.type_in("Band 12 frequency", "6.3k");
    rig.click("Band 12 in");
    rig.type_in("Band 12 gain", "-4");
    let made = eq(&rig, Side::Output, 3);
    let (frequency, gain, width) = (Hertz(6300.0), Decibels(-4.0), Octaves(0.3));
    assert_eq!(
        made.bands[11],
        Design { kind: FilterKind::HighShelf, frequency, gain, width }.into()
    );
    assert!(made.active.is_empty());

    rig.click("Remove band 12");
    assert_eq!(eq(&rig, Side::Output, 3).bands[11], Band::FLAT);
    rig.click("Undo");
    assert_eq!(eq(&rig, Side::Output, 3), made);
    (0..6).for_each(|_| rig.click("Undo"));
    assert_eq!(eq(&rig, Side::Output, 3), eq(&rig, Side::Output, 4));
}

#[test]
fn a_band_goes_where_it_is_put_on_the_graph_and_one_turn_of_the_wheel_is_one_edit() {
    let mut rig = Rig::new(View::Eq, &[]);
    let (from, to) = (place(&rig, 200.0, -6.0), place(&rig, 2000.0, 9.0));
    rig.click_at(from, 2);
    assert_eq!((first_band(&rig).frequency.0, first_band(&rig).gain.0), (200.0, -6.0));
    rig.drag(from, to - from);
    let dragged = first_band(&rig);
    assert!(
        (dragged.frequency.0 - 2000.0).abs() < 10.0 && (dragged.gain.0 - 9.0).abs() < 0.2,
        "{dragged:?}"
    );
    assert!(summits(&rig).last().unwrap().distance(to) < 2.0);

    for _ in 0..3 {
        rig.harness.event(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, -1.0),
            phase: TouchPhase::Move,
            source: MouseWheelSource::Wheel,
            modifiers: Modifiers::NONE,
        });
    }
    rig.settle();
    assert!((0.5..0.9).contains(&first_band(&rig).width.0), "{:?}", first_band(&rig));
    rig.click("Undo");
    assert_eq!(first_band(&rig), dragged);
}

#[test]
fn bare_coefficients_are_drawn_and_can_be_removed() {
    let mut rig = Rig::new(View::Eq, &[]);
    let biquad = Biquad { feedforward: [2.0, 0.0, 0.0], ..Biquad::FLAT };
    let band = Coefficients { biquad, rate: SampleRate::HZ_48000 }.into();
    let strips = Strips::on(Side::Input, Channel::FIRST);
    rig.bridge.submit(EqCommand::Set { strips, slot: Slot::FIRST, band, switch_in: true }.into());
    rig.settle();
    assert!((summits(&rig)[0].y - place(&rig, 1000.0, 6.02).y).abs() < 0.5);
    assert!(!rig.shows("Band 1 handle"));
    rig.click("Remove band 1");
    assert_eq!(eq(&rig, Side::Input, 1).bands[0], Band::FLAT);
}

#[test]
fn a_paste_replaces_all_of_another_channels_eq() {
    let mut rig = Rig::new(
        View::Eq,
        &[
            "input 1 eq 1 high pass 80 Hz",
            "input 1 eq 2 notch 1 kHz",
            "input 1 eq active 2",
            "output 2 eq 5 low pass 9 kHz",
        ],
    );
    let before = eq(&rig, Side::Output, 2);
    rig.click("Copy");
    rig.click("Outputs");
    rig.click("Output 2");
    rig.click("Paste");
    assert_eq!(eq(&rig, Side::Output, 2), eq(&rig, Side::Input, 1));
    rig.click("Undo");
    assert_eq!(eq(&rig, Side::Output, 2), before);
    rig.click("Clear");
    assert_eq!(eq(&rig, Side::Output, 2), eq(&rig, Side::Output, 3));
}

#[test]
fn the_spectrum_shows_the_chosen_channels_tone_after_its_eq() {
    let mut rig = Rig::new(View::Eq, &["matrix diagonal", "output 2 eq 1 bell 3150 Hz -10 dB"]);
    play_tones(&mut rig);
    assert!(rig.shows("Spectrum peak 1000 Hz"));
    assert!((summits(&rig)[0].x - place(&rig, 1000.0, 0.0).x).abs() < 3.0);
    rig.click("Outputs");
    rig.click("Output 2");
    assert!(!rig.shows("Spectrum peak"));
    play_tones(&mut rig);
    assert!(rig.shows("Spectrum peak 3150 Hz"));
    // −30 dB, on a scale from 0 to −90 dB. Between two bins, Hann's window loses up to 1.42 dB.
    let graph = rig.place_of("Response");
    let level = -90.0 * (summits(&rig)[0].y - graph.top()) / graph.height();
    assert!((-31.5..-29.9).contains(&level), "{level}");
}

#[test]
fn the_unit_stops_handing_out_sound_once_another_view_is_in_front() {
    let mut rig = Rig::new(View::Eq, &[]);
    let is_traced = |rig: &Rig| {
        rig.bridge.inspect(|it| it.trace.of(Side::Input, Channel::FIRST).is_some()).unwrap()
    };
    play_tones(&mut rig);
    assert!(is_traced(&rig));
    rig.click("Mixer");
    rig.play(48_000, |_, _| 0.0);
    assert!(!is_traced(&rig));
}
