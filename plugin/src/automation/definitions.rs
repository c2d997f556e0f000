//! Every parameter that the host sees. Projects hold the IDs, so an ID never changes.
//!
//! Changes that fall on one sample are made in this order: a GO comes before the values that trim
//! its cue, and a reverb's preset before its controls.

use haasbox_unit::{Channel, Engine, Group, Side};

use super::slot::{self, Slot};
use super::target::{ReverbValue, Target};

/// What a parameter is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Drives(Target),
    /// Drives whatever the slot is assigned to.
    Slot(Slot),
    /// Is one of the three parameters that say what a slot is assigned to.
    Assignment(Slot, slot::Part),
    /// Says which cue a GO fires.
    Cue,
    Go,
    /// Does nothing. A plugin has no way to say that the project has changed but to move a parameter.
    Edited,
}

pub(super) struct Definition {
    pub(super) id: String,
    pub(super) name: String,
    /// A path of folders, with slashes between them.
    pub(super) group: String,
    pub(super) role: Role,
}

pub(super) fn all() -> Vec<Definition> {
    let mut all = Vec::new();
    for (id, name, role) in [
        ("bypass", "Bypass", Role::Drives(Target::Bypass)),
        ("cue", "Cue number", Role::Cue),
        ("go", "GO", Role::Go),
        ("master", "Master level", Role::Drives(Target::Master)),
        ("headphones", "Headphones", Role::Drives(Target::Headphones)),
        ("headphones.level", "Headphones level", Role::Drives(Target::HeadphonesLevel)),
    ] {
        all.push(Definition { id: id.into(), name: name.into(), group: String::new(), role });
    }
    // "Input", 3 and "send 2" make the ID input3.send2, and "Input 3 send 2" in Inputs/Input 3.
    let mut add = |kind: &str, index: usize, value: &str, role| {
        let number = index + 1;
        all.push(Definition {
            id: format!("{kind}{number}.{value}").to_lowercase().replace([' ', '-'], ""),
            name: format!("{kind} {number} {value}"),
            group: format!("{kind}s/{kind} {number}"),
            role,
        });
    };
    for input in Channel::all() {
        let mut add =
            |value: &str, target| add("Input", input.index(), value, Role::Drives(target));
        add("level", Target::Level(Side::Input, input));
        add("mute", Target::Mute(Side::Input, input));
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            add(name, Target::Position(input, axis));
        }
        add("width", Target::Width(input));
        add("image", Target::Image(input));
        for engine in Engine::all() {
            add(&format!("send {engine}"), Target::Send(input, engine));
        }
    }
    for output in Channel::all() {
        let mut add = |value, target| add("Output", output.index(), value, Role::Drives(target));
        add("level", Target::Level(Side::Output, output));
        add("mute", Target::Mute(Side::Output, output));
        add("delay", Target::OutputDelay(output));
    }
    for group in Group::all() {
        add("Group", group.index(), "level", Role::Drives(Target::GroupLevel(group)));
        add("Group", group.index(), "mute", Role::Drives(Target::GroupMute(group)));
    }
    for engine in Engine::all() {
        for (name, value) in [
            ("preset", ReverbValue::Preset),
            ("level", ReverbValue::Level),
            ("decay", ReverbValue::Decay),
            ("size", ReverbValue::Size),
            ("pre-delay", ReverbValue::PreDelay),
            ("damping", ReverbValue::Damping),
            ("modulation", ReverbValue::Modulation),
        ] {
            add("Reverb", engine.index(), name, Role::Drives(Target::Reverb(engine, value)));
        }
    }
    for slot in Slot::all() {
        let mut add = |value, role| add("Slot", slot.index(), value, role);
        add("target", Role::Assignment(slot, slot::Part::Kind));
        add("channel", Role::Assignment(slot, slot::Part::Channel));
        add("output or band", Role::Assignment(slot, slot::Part::OutputOrBand));
        add("value", Role::Slot(slot));
    }
    let (id, name) = ("edited".into(), "Edited".into());
    all.push(Definition { id, name, group: String::new(), role: Role::Edited });
    all
}
