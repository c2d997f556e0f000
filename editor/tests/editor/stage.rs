//! The plan of the room.

use std::fs;
use std::sync::Mutex;

use egui::vec2;
use haasbox_editor::View;
use haasbox_show::{FloorPlan, Named, ShowFile};
use haasbox_unit::Channel;
use haasbox_unit::stage::{Method, Point, Subspace};
use tempfile::tempdir;

use crate::rig::Rig;

const PAIR: [&str; 3] = ["speaker 1 at -3 4 0", "speaker 2 at 3 4 0", "input 1 at 0 0 0"];

/// Held by a test that has pictures read, since one of them counts the threads that do so.
static PICTURES: Mutex<()> = Mutex::new(());

/// On the plan of [`PAIR`].
fn points_per_metre(rig: &Rig) -> f32 {
    (rig.place_of("Loudspeaker 2").center().x - rig.place_of("Loudspeaker 1").center().x) / 6.0
}

fn drag(rig: &mut Rig, name: &str, [x, y]: [f32; 2]) {
    rig.drag(rig.place_of(name).center(), vec2(x, -y) * points_per_metre(rig));
}

fn source(rig: &Rig) -> Option<Point> {
    rig.read(|state| state.stage.sources[0].position(state.now))
}

#[test]
fn a_source_follows_a_drag_which_is_one_edit() {
    let mut rig = Rig::new(View::Stage, &PAIR);
    drag(&mut rig, "Source 1", [-2.0, 1.5]);
    assert_eq!(source(&rig), Some(Point::new(-2.0, 1.5, 0.0)));
    rig.click("Undo");
    assert_eq!(source(&rig), Some(Point::default()));
}

#[test]
fn the_chosen_source_shows_what_each_loudspeaker_gets() {
    let mut rig = Rig::new(View::Stage, &PAIR);
    rig.click("Source 1");
    // Half the power each, and 5 m at 343.2 m/s.
    rig.wait_until(|rig| {
        ["1", "2"].iter().all(|it| rig.shows(&format!("Output {it} gets −3.0 dB, 14.57 ms")))
    });
    rig.click("Panner");
    rig.type_in("Offset", "10");
    rig.click("Selection");
    rig.type_in("Source 1 loudspeakers", "2");
    rig.wait_until(|rig| {
        rig.shows("Output 2 gets 0.0 dB, 24.57 ms") && rig.shows("Output 1 gets off")
    });
}

#[test]
fn a_loudspeaker_of_a_built_in_rig_is_moved_named_and_removed_in_the_file_too() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("show.toml");
    fs::write(&path, "format = 1\nrig = \"stereo\"\n").unwrap();
    let mut rig = Rig::new(View::Stage, &[]);
    rig.open(&path);
    rig.click("Loudspeaker 2");
    rig.type_in("Name", "Right");
    rig.type_in("Position z", "2,5 m");
    // A third of the 3 m between them.
    let [left, right] = ["Loudspeaker 1", "Loudspeaker 2"].map(|it| rig.place_of(it).center());
    rig.drag(left, (left - right) / 3.0);
    rig.click("Loudspeaker 2");
    rig.click("Remove");
    rig.choose("File", "Save");

    let mut reopened = Rig::new(View::Stage, &[]);
    reopened.open(&path);
    let pair = |rig: &Rig| rig.read(|state| [state.stage.speakers[0], state.stage.speakers[1]]);
    assert_eq!(pair(&reopened), [Some(Point::new(-2.5, 2.6, 0.0)), None]);
    assert_eq!(reopened.show().names[&Named::Output(2)], "Right");
    rig.click("Undo");
    assert_eq!(pair(&rig)[1], Some(Point::new(1.5, 2.6, 2.5)));
}

#[test]
fn a_rig_replaces_the_loudspeakers_until_undone() {
    let mut rig = Rig::new(View::Stage, &PAIR);
    let before = rig.read(|state| state.stage.speakers);
    rig.choose("Rig", "In the round");
    assert!(rig.shows("Loudspeaker 20") && !rig.shows("Loudspeaker 21"));
    rig.click("Add loudspeaker");
    assert!(rig.read(|state| state.stage.speakers[20].is_some()));
    rig.click("Undo");
    rig.click("Undo");
    assert_eq!(rig.read(|state| state.stage.speakers), before);
}

#[test]
fn undoing_a_new_source_brings_back_the_row_that_was_set_by_hand() {
    let mut rig =
        Rig::new(View::Stage, &["rig stereo", "matrix diagonal", "crosspoint 1 2 delay 7 ms"]);
    let before = rig.read(|state| state.commands());
    rig.click("Add source");
    assert!(source(&rig).is_some());
    rig.click("Undo");
    assert_eq!(rig.read(|state| state.commands()), before);
}

#[test]
fn an_image_definition_keeps_its_row_when_moved_until_it_is_computed_again() {
    let mut rig = Rig::new(View::Stage, &PAIR);
    rig.click("Add image");
    let first = rig.show().show.images[0];
    rig.type_in("Position x", "3");
    rig.type_in("Position y", "0");
    drag(&mut rig, "Image 1", [0.0, -0.5]);
    let moved = rig.show().show.images[0];
    assert_eq!((moved.position, moved.image), (Some(Point::new(3.0, -0.5, 0.0)), first.image));
    rig.click("Compute from the geometry");
    rig.say(&["input 2 image 1 over 0 s"]);
    for (output, metres) in [(Channel::FIRST, 7.5), (Channel::new(1).unwrap(), 4.5)] {
        let input = Channel::new(1).unwrap();
        let delay = rig.read(move |state| state.mixer.crosspoint(input, output).delay.target());
        assert!((delay.time().seconds() - metres / 343.2).abs() < 1e-5);
    }
    rig.click("Remove");
    assert!(rig.show().show.images.is_empty());
}

#[test]
fn width_method_tracking_and_the_seat_reach_the_unit() {
    let mut rig = Rig::new(View::Stage, &[PAIR[0], PAIR[1], "input 1 at 1 2 0"]);
    rig.click("Source 1");
    rig.type_in("Source 1 width", "40");
    rig.click("Images");
    rig.click("Source 1 tracking");
    rig.type_in("Source 1 tracker", "17");
    let placement = rig.read(|state| state.stage.sources[0]);
    assert_eq!((placement.width, placement.method), (0.4, Method::Images(Subspace::FIRST)));
    // The tracker's y is up.
    rig.say(&["tracker 17 at 2 0 3"]);
    assert_eq!(source(&rig), Some(Point::new(2.0, 3.0, 0.0)));
    drag(&mut rig, "Listening seat", [1.0, -2.0]);
    assert_eq!(rig.read(|state| state.stage.listener.position), Point::new(1.0, -2.0, 0.0));
}

#[test]
fn a_floor_plan_is_read_scaled_and_saved_and_a_broken_one_is_explained() {
    let _turn = PICTURES.lock();
    let folder = tempdir().unwrap();
    let path = folder.path().join("show.toml");
    fs::write(folder.path().join("hall.JPG"), include_bytes!("../data/hall.jpg")).unwrap();
    fs::write(folder.path().join("cut.jpg"), &include_bytes!("../data/hall.jpg")[..40]).unwrap();
    let encoder =
        png::Encoder::new(fs::File::create(folder.path().join("tall.png")).unwrap(), 10, 30);
    encoder.write_header().unwrap().write_image_data(&[255; 300]).unwrap();
    let mut rig = Rig::new(View::Stage, &PAIR);
    rig.save_as(&path);
    rig.click("Floor plan");
    for (picture, shown) in [
        ("cut.jpg", "cut.jpg cannot be shown"),
        ("tall.png", "20.0 by 60.0 m"),
        ("hall.JPG", "20.0 by 10.0 m"),
    ] {
        rig.click(picture);
        rig.wait_until(|rig| rig.shows(shown));
    }
    rig.type_in("Floor plan width", "30");
    rig.type_in("Floor plan x", "-15");
    rig.choose("File", "Save");
    let plan = FloorPlan { picture: "hall.JPG".into(), corner: [-15.0, -10.0], width: 30.0 };
    assert_eq!(ShowFile::read(&path).unwrap().floor_plan, Some(plan));
}

#[test]
#[cfg(target_os = "linux")]
fn a_window_that_closes_while_a_floor_plan_is_read_leaves_no_thread() {
    /// The kernel's flag on a thread that has ended, and is about to leave the list.
    const EXITING: u32 = 4;
    let is_reading = || {
        let threads = fs::read_dir("/proc/self/task").unwrap().flatten();
        threads.filter_map(|it| fs::read_to_string(it.path().join("stat")).ok()).any(|stat| {
            let flags = stat.split_once("(haasbox picture) ").and_then(|it| it.1.split(' ').nth(6));
            flags.is_some_and(|flags| flags.parse::<u32>().unwrap() & EXITING == 0)
        })
    };
    let (_turn, folder) = (PICTURES.lock(), tempdir().unwrap());
    let file = fs::File::create(folder.path().join("large.png")).unwrap();
    let mut encoder = png::Encoder::new(file, 4000, 4000);
    encoder.set_depth(png::BitDepth::One);
    encoder.write_header().unwrap().write_image_data(&vec![255; 4000 * 4000 / 8]).unwrap();
    let mut rig = Rig::new(View::Stage, &PAIR);
    rig.save_as(&folder.path().join("show.toml"));
    rig.click("Floor plan");
    rig.click("large.png");
    rig.wait_until(|rig| is_reading() || rig.shows("It covers"));
    *rig.harness.state_mut() = None;
    assert!(!is_reading());
}

#[test]
fn a_floor_plan_outside_the_shows_folder_is_a_mistake() {
    let text = "format = 1\n[floor_plan]\npicture = \"../plan.png\"\ncorner = [0, 0]\nwidth = 10\n";
    assert_eq!(ShowFile::parse(text.into()).unwrap_err()[0].line, 3);
}
