//! Addresses, saved settings and restarts.

use haasbox_unit::device::{Clear, DeviceCommand};
use haasbox_unit::mixer::{BuiltInTable, MixCommand, Pattern, TableKind};
use haasbox_unit::*;

use crate::rig::*;

fn answers(rig: &mut Rig, device: u8, format: u8) -> bool {
    let request = Request { address: Address { device, format }, ..Query::Levels.into() };
    rig.unit.control().request(&request, Origin::Host) == Outcome::Applied
}

#[test]
fn answers_to_its_own_ids_and_the_all_call() {
    let mut rig = Rig::new();
    let group_first = rig.outcome(DeviceCommand::Id { id: 0x71, on: true });
    assert_eq!(group_first, Outcome::Refused(Refusal::NoIndividualId));
    for id in [4, 5, 0x71] {
        rig.apply(DeviceCommand::Id { id, on: true });
    }
    let heard = [4, 5, 0x70, 0x71, 0x7F].map(|device| answers(&mut rig, device, 0x10));
    assert_eq!(heard, [false, true, false, true, true]);
}

#[test]
fn takes_lighting_commands_only_when_told_to() {
    let mut rig = Rig::new();
    assert!(!answers(&mut rig, 0x7F, 0x01));
    rig.apply(DeviceCommand::AcceptFormat { format: 0x01, on: true });
    assert!(answers(&mut rig, 0x7F, 0x01));
}

#[test]
fn a_restart_is_silent_and_keeps_only_what_was_saved_or_installed() {
    let mut rig = Rig::straight_through();
    let built_in = Some(BuiltInTable::EqualDb);
    rig.apply(MixCommand::InstallTable { kind: TableKind::Strip, built_in });
    rig.apply(members(1, inputs(&[1])));
    rig.apply(DeviceCommand::SaveSettings);
    rig.apply(members(1, inputs(&[2])));
    rig.apply(DeviceCommand::Reboot);
    assert_eq!(rig.gains(), [0.0; 4]);

    rig.apply(matrix(Pattern::Diagonal));
    rig.apply(group_level(1, db(-6.0)));
    rig.apply(level(inputs(&[3]), Level::Step(119)));
    assert_near(rig.gains(), [ratio(-6.0), 1.0, ratio(-6.047_244), 1.0]);
}

#[test]
fn will_not_erase_files() {
    let outcome = Rig::new().outcome(DeviceCommand::Clear(Clear::Files));
    assert_eq!(outcome, Outcome::Refused(Refusal::FilesAreKept));
}
