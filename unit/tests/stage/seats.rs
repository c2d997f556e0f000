//! Arrival times and levels, from the impulse that leaves each loudspeaker.

use haasbox_unit::stage::PannerSetting;

use crate::*;

type Places = [[f32; 3]; 3];

/// For each rig, places for a source and seats for a listener.
const HOUSES: [(Rig, Places, Places); 6] = [
    (Rig::Stereo, STUDIO_SOURCES, STUDIO_SEATS),
    (Rig::Surround51, STUDIO_SOURCES, STUDIO_SEATS),
    (Rig::Surround714, STUDIO_SOURCES, STUDIO_SEATS),
    (
        Rig::Proscenium,
        [[-4.0, 7.5, 1.5], [4.8, 7.0, 1.5], [0.5, 12.0, 1.5]],
        [[-6.0, 3.0, 0.0], [0.0, -4.0, 0.0], [7.0, -12.0, 0.5]],
    ),
    (
        Rig::InTheRound,
        [[0.3, 2.5, 0.5], [-2.5, -0.5, 0.5], [2.0, -2.2, 0.5]],
        [[0.0, 6.0, 0.0], [-8.0, -3.0, 0.5], [7.0, -7.0, 1.0]],
    ),
    (
        Rig::Ring,
        [[0.1, 7.0, 0.0], [-5.0, -2.0, 0.0], [9.0, -6.0, 0.0]],
        [[0.0, 0.0, 0.0], [3.0, 3.0, 0.0], [-2.0, -5.0, 0.0]],
    ),
];
const STUDIO_SOURCES: Places = [[-1.2, 2.6, 0.0], [2.0, 4.0, 0.5], [1.4, -0.9, 0.0]];
const STUDIO_SEATS: Places = [[0.0, 0.0, 0.0], [-1.0, -0.5, 0.0], [1.0, 0.8, 0.0]];
const HALF_A_SAMPLE: f32 = 0.6 / 48_000.0;

/// An impulse as it leaves one loudspeaker.
struct Departure {
    from: Point,
    seconds: f32,
    gain: f32,
}

fn departures(mut control: Control, source: Point) -> Vec<Departure> {
    apply(&mut control, move_to(source, 0));
    let speakers = control.state().stage.speakers;
    let mut channels = vec![vec![0.0; 4800]; CHANNELS];
    channels[0][0] = 1.0;
    Unit::new(control, SampleRate::HZ_48000).process(&mut channels, 0..4800);
    let departure = |(from, channel): (Option<Point>, Vec<f32>)| {
        let frame = channel.iter().position(|&sample| sample != 0.0);
        assert_eq!(frame.is_some(), from.is_some(), "only loudspeakers sound, and all of them");
        Some(Departure { from: from?, seconds: frame? as f32 / 48_000.0, gain: channel[frame?] })
    };
    speakers.into_iter().zip(channels).filter_map(departure).collect()
}

fn least<T>(items: &[T], by: impl Fn(&T) -> f32) -> &T {
    items.iter().min_by(|a, b| by(a).total_cmp(&by(b))).unwrap()
}

#[test]
fn in_every_rig_the_nearest_loudspeaker_leads_and_the_powers_add_to_one() {
    for (rig, sources, _) in HOUSES {
        for source in sources.map(Point::from) {
            let sounds = departures(rigged(rig), source);
            for sound in &sounds {
                let expected = source.distance(sound.from) / SPEED_OF_SOUND;
                assert!((sound.seconds - expected).abs() < 2.0 * HALF_A_SAMPLE, "{rig:?}");
            }
            let nearest = least(&sounds, |sound| source.distance(sound.from));
            let loudest = least(&sounds, |sound| -sound.gain);
            assert!(nearest.gain > 0.9 * loudest.gain, "{rig:?} at {source:?}");
            let power: f32 = sounds.iter().map(|sound| sound.gain * sound.gain).sum();
            assert!((power - 1.0).abs() < 1e-4, "{rig:?} at {source:?}: {power}");
        }
    }
}

#[test]
fn at_every_seat_the_voice_comes_first_and_then_the_loudspeaker_most_in_line_with_it() {
    let offset = Delay::clamped(Time::from_millis(8));
    for (rig, sources, seats) in HOUSES {
        for source in sources.map(Point::from) {
            let mut control = rigged(rig);
            apply(&mut control, StageCommand::Panner(PannerSetting::Offset(offset)));
            let sounds = departures(control, source);
            for seat in seats.map(Point::from) {
                let arrival =
                    |sound: &Departure| sound.seconds + sound.from.distance(seat) / SPEED_OF_SOUND;
                let detour =
                    |sound: &Departure| source.distance(sound.from) + sound.from.distance(seat);
                let first = least(&sounds, arrival);
                let voice = source.distance(seat) / SPEED_OF_SOUND;
                assert!(arrival(first) > voice + 0.008 - 2.0 * HALF_A_SAMPLE, "{rig:?} {seat:?}");
                assert!(detour(first) < detour(least(&sounds, detour)) + 0.02, "{rig:?} {seat:?}");

                // Precedence holds until a later sound is about 10 dB louder than all before it.
                let power = |sound: &Departure| (sound.gain / sound.from.distance(seat)).powi(2);
                for late in sounds.iter().filter(|sound| arrival(sound) > arrival(first) + 0.001) {
                    let earlier = sounds.iter().filter(|sound| arrival(sound) < arrival(late));
                    let excess = 10.0 * (power(late) / earlier.map(power).sum::<f32>()).log10();
                    assert!(excess < 10.0, "{rig:?}, {source:?} from {seat:?}: {excess} dB");
                }
            }
        }
    }
}

fn stereo_with(command: StageCommand, source: [f32; 3]) -> [(f32, f32); 2] {
    let mut control = rigged(Rig::Stereo);
    apply(&mut control, command);
    let row = row_at(control, source);
    [row[0], row[1]]
}

/// Between the stereo pair, at a third of the way from the left: 1 m from one and 2 m from the other.
const A_THIRD: [f32; 3] = [-0.5, 2.6, 0.0];

#[test]
fn the_roll_off_is_the_loss_for_twice_the_distance() {
    let mut control = rigged(Rig::Stereo);
    apply(&mut control, StageCommand::Panner(PannerSetting::RollOff(Decibels(9.0))));
    // 0.6 m from the left and 2.4 m from the right: twice doubled.
    let row = row_at(control, [-0.9, 2.6, 0.0]);
    assert!((20.0 * (row[0].0 / row[1].0).log10() - 18.0).abs() < 0.05);
}

#[test]
fn the_delay_amount_scales_the_delays_down_to_level_only() {
    let [full, half, none] = [1.0, 0.5, 0.0].map(|amount| {
        stereo_with(StageCommand::Panner(PannerSetting::DelayAmount(amount)), A_THIRD)
    });
    assert!((full[1].1 - 2.0 / SPEED_OF_SOUND).abs() < 1e-5);
    assert!((half[1].1 - 1.0 / SPEED_OF_SOUND).abs() < 1e-5);
    assert_eq!(none, [(full[0].0, 0.0), (full[1].0, 0.0)]);
}

#[test]
fn sound_is_slower_in_cold_air() {
    let [_, right] = stereo_with(StageCommand::Panner(PannerSetting::Celsius(0.0)), A_THIRD);
    assert!((right.1 - 2.0 / 331.3).abs() < 1e-6);
}

#[test]
fn a_source_of_full_width_is_as_loud_everywhere() {
    let wide = StageCommand::Width { inputs: SOURCE.into(), width: 1.0 };
    let [left, right] = stereo_with(wide, [-1.5, 2.6, 0.0]);
    assert!((1.0..1.13).contains(&(left.0 / right.0)));
}

#[test]
fn a_subset_gets_all_of_the_power() {
    let right_only = StageCommand::Subset { inputs: SOURCE.into(), outputs: Set::from_bits(2) };
    assert_eq!(stereo_with(right_only, A_THIRD).map(|(gain, _)| gain), [0.0, 1.0]);
}

#[test]
fn far_beyond_the_edge_a_source_keeps_its_side_and_tells_its_distance() {
    let row = row_at(rigged(Rig::Stereo), [-101.5, 2.6, 0.0]);
    assert!(row[0].0 > 4.0 * row[1].0);
    assert!((row[0].1 - 100.0 / SPEED_OF_SOUND).abs() < 1e-4);
}

#[test]
fn behind_a_line_of_loudspeakers_levels_follow_the_true_distances() {
    // 0.5 m behind the left one, and so 3.04 m from the right.
    let row = row_at(rigged(Rig::Stereo), [-1.5, 3.1, 0.0]);
    assert!((row[0].0 / row[1].0 - 3.04 / 0.5).abs() < 0.1);
}

#[test]
fn one_loudspeaker_or_several_in_one_place_are_no_trouble() {
    for count in [1, 4] {
        let mut control = Control::default();
        for output in Channel::all().take(count) {
            apply(&mut control, StageCommand::Speaker { output, position: Some(Point::default()) });
        }
        let row = row_at(control, Point::default());
        assert_same_row(&row, &vec![((count as f32).sqrt().recip(), 0.0); count]);
    }
}
