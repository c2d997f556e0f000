//! Tests of what a host cannot see. The rest is tested through the bundles.

use haasbox_protocol::words;
use haasbox_unit::{Control, Origin, Outcome};

use super::slot::{Part, Slot};
use super::*;

/// Makes the parameters with a slot on each kind of value, all on channel 3 and output or band 5.
fn with_slots() -> Automation {
    let automation = Automation::new();
    for (slot, kind) in Slot::all().zip(1..=13_u8) {
        let parts = [(Part::Kind, kind), (Part::Channel, 3), (Part::OutputOrBand, 5)];
        for (part, value) in parts {
            automation.shared.assignments.set(slot, part, value.into());
        }
    }
    automation
}

fn gestures(automation: &Automation, command: &Command) -> Vec<(String, f32)> {
    let map = automation.map();
    let named = |gesture: Gesture| {
        let (id, ..) =
            map.iter().find(|(_, pointer, _)| *pointer == gesture.parameter.pointer()).unwrap();
        (id.clone(), gesture.normalised)
    };
    automation.gestures(command).into_iter().map(named).collect()
}

#[test]
fn the_unit_takes_the_whole_range_of_every_parameter_and_each_command_finds_its_way_back() {
    let (automation, mut control) = (with_slots(), Control::default());
    let mut tried = 0;
    for (definition, _) in &automation.parameters {
        let Some(target) = automation.target(definition.role) else { continue };
        for fraction in [1.0, 0.0, 0.6] {
            let value = target.scale().at(fraction);
            let Some(command) = target.command(value, Some(control.state())) else { continue };
            // These two need an open show and a rig.
            if !matches!(target, Target::Image(_) | Target::Position(..)) {
                assert_eq!(control.apply(&command, Origin::Local), Outcome::Applied, "{command:?}");
            }
            let back = automation.gestures(&command);
            let own =
                &automation.parameters.iter().find(|each| each.0.id == definition.id).unwrap().1;
            let gesture = back.iter().find(|gesture| gesture.parameter.pointer() == own.pointer());
            let found = gesture.map(|gesture| target.scale().at(gesture.normalised));
            assert_eq!(found, Some(value), "{}", definition.id);
            tried += 1;
        }
    }
    assert!(tried > 2900);
}

#[test]
fn an_edit_moves_just_the_parameters_that_it_sets() {
    let automation = with_slots();
    let of = |text| gestures(&automation, &words::parse(text).unwrap());
    assert_eq!(of("output 7 level 10 dB"), [("output7.level".into(), 1.0)]);
    assert_eq!(of("crosspoint 3 5 level -50 dB"), [("slot1.value".into(), 0.25)]);
    assert_eq!(of("crosspoint 3 6 level -50 dB"), []);
    assert_eq!(of("output 7 level 10 dB over 2 s"), []);

    let moved = |x| {
        let (inputs, to) = (haasbox_unit::Channel::LAST.into(), [Some(x), None, Some(0.0)]);
        let to = haasbox_unit::stage::Place::Metres(to);
        let command = haasbox_unit::stage::StageCommand::Move { inputs, to, time: Time::ZERO };
        gestures(&automation, &command.into())
    };
    assert_eq!(moved(16.0), [("input64.x".into(), 0.75), ("input64.z".into(), 0.5)]);
    assert_eq!(moved(100.0), [("input64.z".into(), 0.5)]);
}
