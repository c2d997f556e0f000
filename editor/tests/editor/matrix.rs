//! The matrix view.

use egui::{Event, Key, Modifiers, Pos2, Shape, vec2};
use haasbox_editor::View;
use haasbox_unit::{Channel, Command};

use crate::rig::Rig;

const OFF: f32 = f32::NEG_INFINITY;

/// With all 64 channels in view.
fn matrix(lines: &[&str]) -> Rig {
    let mut rig = Rig::new(View::Matrix, lines);
    rig.click("All 64");
    rig
}

fn cell(rig: &Rig, input: u8, output: u8) -> Pos2 {
    let share = |number| (f32::from(number) - 0.5) / 64.0;
    rig.place_of("Crosspoints").lerp_inside([share(output), share(input)])
}

/// Where it is going: decibels, microseconds, and whether it inverts.
fn point(rig: &Rig, input: u8, output: u8) -> (f32, u64, bool) {
    let [input, output] = [input, output].map(|number| Channel::numbered(number).unwrap());
    let point = rig.read(move |it| *it.mixer.crosspoint(input, output));
    let level = (point.level.target().decibels().0 * 100.0).round() / 100.0;
    (level, point.delay.target().time().units(1_000_000), point.inverted)
}

fn saved(rig: &Rig) -> Vec<Command> {
    rig.read(|it| it.commands())
}

fn hover(rig: &mut Rig, place: Pos2) {
    rig.harness.hover_at(place);
    rig.settle();
}

/// How bright the heat map is at `place`.
fn brightness(rig: &Rig, place: Pos2) -> f32 {
    let meshes = rig.harness.output().shapes.iter().filter_map(|it| match &it.shape {
        Shape::Mesh(mesh) => Some(mesh),
        _ => None,
    });
    let map = meshes.max_by_key(|mesh| mesh.vertices.len()).unwrap();
    let holds = |corners: &&[egui::epaint::Vertex]| {
        egui::Rect::from_two_pos(corners[0].pos, corners[3].pos).contains(place)
    };
    map.vertices.chunks(4).find(holds).unwrap()[0].color.intensity()
}

#[test]
fn an_empty_unit_offers_a_first_routing_which_can_be_undone() {
    let mut rig = Rig::new(View::default(), &["input 3 level -9 dB"]);
    let before = saved(&rig);
    rig.click("Route one to one");
    assert_eq!([point(&rig, 64, 64).0, point(&rig, 1, 2).0], [0.0, OFF]);
    assert!(!rig.shows("Route one to one"));
    rig.click("Undo");
    assert_eq!(saved(&rig), before);
}

#[test]
fn a_crosspoint_takes_a_level_a_delay_and_a_polarity_and_is_read_out() {
    let mut rig = matrix(&["matrix diagonal", "output 40 delay 10 ms", "input 3 mute"]);
    rig.click_at(cell(&rig, 3, 40), 1);
    rig.type_in("Crosspoint level", "-6.5");
    rig.type_in("Crosspoint delay", "12.25");
    rig.click("Crosspoint polarity");
    assert_eq!(point(&rig, 3, 40), (-6.5, 12_250, true));
    assert_eq!(point(&rig, 40, 3), (OFF, 0, false));
    let place = cell(&rig, 3, 40);
    hover(&mut rig, place);
    assert!(
        rig.shows(
            "Input 3 to output 40: −6.5 dB, 12.25 ms, 22.25 ms in all, inverted, input muted"
        )
    );
}

#[test]
fn a_range_takes_what_is_typed_and_undo_gives_each_cell_its_own_value_back() {
    let mut rig = matrix(&["matrix diagonal", "crosspoint 3 5 level -7.3 dB"]);
    let (before, from) = (saved(&rig), cell(&rig, 2, 2));
    rig.drag(from, cell(&rig, 4, 9) - from);
    // The same as the corner already has.
    rig.harness.event(Event::Text("0".into()));
    rig.settle();
    rig.harness.key_press(Key::Enter);
    rig.settle();
    let levels =
        [(2, 9), (4, 2), (3, 5), (4, 10), (5, 9), (1, 2)].map(|(i, o)| point(&rig, i, o).0);
    assert_eq!(levels, [0.0, 0.0, 0.0, OFF, OFF, OFF]);
    rig.click("Undo");
    assert_eq!(saved(&rig), before);
}

#[test]
fn the_selection_is_dragged_in_the_layer_shown_and_a_double_click_resets_it() {
    let mut rig = matrix(&["matrix diagonal"]);
    let place = cell(&rig, 20, 30);
    rig.click_at(place, 2);
    assert_eq!(point(&rig, 20, 30).0, 0.0);
    rig.drag(place, vec2(0.0, 100.0));
    rig.click("Delays");
    rig.drag(place, vec2(0.0, -100.0));
    let (level, delay, _) = point(&rig, 20, 30);
    assert!(
        (-20.0..-3.0).contains(&level) && (10_000..100_000).contains(&delay),
        "{level} {delay}"
    );
    rig.click_at(place, 2);
    assert_eq!(point(&rig, 20, 30), (level, 0, false));
    rig.click("Levels");
    rig.click_at(place, 2);
    assert_eq!(point(&rig, 20, 30).0, OFF);
}

#[test]
fn the_shade_follows_a_fade_of_the_time_that_was_asked_for() {
    let mut rig = matrix(&["matrix diagonal"]);
    // From here on the unit's time is that of the audio alone.
    rig.play(128, |_, _| 0.0);
    let place = cell(&rig, 1, 1);
    rig.type_in("Fade time", "0.5");
    rig.type_in("Crosspoint level", "-40");
    let mut shades = vec![brightness(&rig, place)];
    for _ in 0..3 {
        rig.play(12_000, |_, _| 0.0);
        shades.push(brightness(&rig, place));
    }
    assert!(shades[0] > shades[1] && shades[1] > shades[2] && shades[2] == shades[3], "{shades:?}");
    assert!(
        shades[3] > brightness(&rig, cell(&rig, 1, 2)),
        "a quiet crosspoint should not look shut"
    );
}

#[test]
fn copied_rows_repeat_over_a_selection_and_undo_gives_a_source_back_to_the_panner() {
    let mut rig = matrix(&[
        "rig stereo",
        "input 11 at 1 2 1",
        "crosspoint 1 60 level -3 dB",
        "crosspoint 2 7 delay 5 ms",
    ]);
    rig.click("Crosspoint polarity");
    let select_rows = |rig: &mut Rig, first, last| {
        let from = egui::pos2(rig.place_of("Input headers").center().x, cell(rig, first, 1).y);
        rig.drag(from, cell(rig, last, 1) - cell(rig, first, 1));
    };
    let panned = point(&rig, 11, 1);
    assert!(panned.0 > OFF);
    select_rows(&mut rig, 1, 2);
    rig.click("Copy rows");
    select_rows(&mut rig, 10, 12);
    rig.click("Paste rows");
    assert_eq!([10, 11, 12, 14].map(|input| point(&rig, input, 60).0), [-3.0, OFF, -3.0, OFF]);
    assert_eq!(
        (point(&rig, 11, 7).1, point(&rig, 12, 1).2, point(&rig, 11, 1).0),
        (5000, true, OFF)
    );
    rig.click("Undo");
    assert_eq!((point(&rig, 11, 1), point(&rig, 10, 60).0), (panned, OFF));
    assert_eq!(rig.read(|it| it.stage.panned.bits()), 1 << 10);
}

#[test]
fn the_view_fits_the_channels_in_use_zooms_and_follows_the_arrow_keys() {
    let mut rig = Rig::new(View::Matrix, &["crosspoint 21-50 31-60 level -6 dB"]);
    let view = rig.place_of("Crosspoints").shrink(3.0);
    for (place, reading) in
        [(view.min, "Input 21 to output 31:"), (view.max, "Input 50 to output 60:")]
    {
        hover(&mut rig, place);
        assert!(rig.shows(reading), "{reading}");
    }
    // Twice the size, around the corner under the pointer.
    rig.harness.event(Event::Zoom(2.0));
    rig.settle();
    hover(&mut rig, view.min + vec2(5.0, 5.0));
    assert!(rig.shows("Input 36 to output 46:"));
    rig.harness.key_press_modifiers(Modifiers::NONE, Key::ArrowDown);
    rig.settle();
    assert!(rig.shows("Input 2 to output 1:"));
    let bar = rig.place_of("Scroll outputs");
    rig.drag(bar.left_center() + vec2(5.0, 0.0), vec2(bar.width() / 2.0, 0.0));
    hover(&mut rig, view.min);
    assert!(rig.shows("Input 2 to output 33:"));
}
