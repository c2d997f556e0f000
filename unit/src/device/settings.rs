//! The settings that SAVE SETTINGS keeps.

use super::DeviceCommand;
use crate::group::GroupSetup;
use crate::show::{AllOffActions, ResetActions, ShowCommand};
use crate::{Address, Command, Index, Refusal, Set, Time};

const FIRST_GROUP_ID: u8 = 0x70;
/// The number of group IDs, which run from 70H to 7DH. 7EH is reserved.
pub(super) const GROUP_IDS: usize = 14;

/// How the unit is set up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The individual device ID.
    pub id: Option<u8>,
    /// The group device IDs, counted from 70H.
    pub group_ids: Set<GROUP_IDS>,
    /// The one MIDI channel that is listened to, or `None` for all.
    pub midi_channel: Option<Index<16>>,
    /// Whether notes and program changes are heard on the other channels even so.
    pub triggers_on_any_channel: bool,
    /// Who is in which group, and what drives it.
    pub groups: GroupSetup,
    /// The contact-closure inputs.
    pub gpi: Gpi,
    /// What is repeated on the MIDI output.
    pub echo: Echo,
    /// What ALL_OFF does.
    pub all_off: AllOffActions,
    /// What RESET does.
    pub reset: ResetActions,
}

/// How the two contact-closure inputs behave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gpi {
    /// Whether the playback trigger starts every loaded channel.
    pub starts_playback: bool,
    /// Whether the playback trigger adds 256 to the cue number.
    pub offsets_cue: bool,
    /// Whether the cue and playback triggers change places.
    pub swapped: bool,
    /// Whether only a repeat at the same address is locked out, rather than any trigger.
    pub locks_by_address: bool,
    /// How long a trigger must be quiet before it works again.
    pub lockout: Time,
}

/// What is repeated on the MIDI output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Echo {
    /// What arrives on a MIDI input goes out again on the same port.
    pub midi: bool,
    /// Whether SCSI commands are repeated. This is only stored, as on an AB64.
    pub scsi: bool,
    /// MIDI in a cue that is addressed to this unit is kept off the output.
    pub filter_show: bool,
    /// Whether MIDI from a playback stop notification is kept off the output. This is only stored.
    pub filter_stop_notices: bool,
}

/// The master switches for what outside events may set off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triggers {
    /// Controllers on MIDI port 2 recall image definitions.
    pub tracking: bool,
    /// Playback runs.
    pub playback: bool,
    /// Cues fire.
    pub cues: bool,
}

impl Triggers {
    /// Everything works.
    pub const ALL: Self = Self { tracking: true, playback: true, cues: true };
}

impl Settings {
    /// The factory's settings.
    pub const DEFAULT: Self = Self {
        id: None,
        group_ids: Set::NONE,
        midi_channel: None,
        triggers_on_any_channel: false,
        groups: GroupSetup::DEFAULT,
        gpi: Gpi {
            starts_playback: true,
            offsets_cue: true,
            swapped: false,
            locks_by_address: false,
            lockout: Time::from_millis(1000),
        },
        echo: Echo { midi: false, scsi: false, filter_show: false, filter_stop_notices: false },
        all_off: AllOffActions::all(),
        reset: ResetActions::all(),
    };

    /// Whether `id` is one of this unit's device IDs, or the one that all answer to.
    pub fn has_id(&self, id: u8) -> bool {
        id == Address::ALL_CALL
            || self.id == Some(id)
            || group_id(id).is_some_and(|group| self.group_ids.contains(group))
    }

    pub(super) fn listen_to(&mut self, channel: Option<Index<16>>, triggers_on_any: bool) {
        (self.midi_channel, self.triggers_on_any_channel) = (channel, triggers_on_any);
    }

    fn channel_command(&self) -> DeviceCommand {
        match self.midi_channel {
            Some(only) if self.triggers_on_any_channel => DeviceCommand::ControllerChannel(only),
            channel => DeviceCommand::MidiChannel(channel),
        }
    }

    pub(super) fn set_id(&mut self, id: u8, on: bool) -> Result<(), Refusal> {
        match group_id(id) {
            Some(_) if on && self.id.is_none() => return Err(Refusal::NoIndividualId),
            Some(group) => self.group_ids.set(group, on),
            None if id >= FIRST_GROUP_ID => {
                return Err(Refusal::OutOfRange("device IDs run from 00H to 7DH"));
            }
            None if on => self.id = Some(id),
            // Group IDs cannot stand without an individual one.
            None if self.id == Some(id) => (self.id, self.group_ids) = (None, Set::NONE),
            None => {}
        }
        Ok(())
    }

    /// Adds the commands that turn `before` into these settings.
    pub(crate) fn describe(&self, before: &Self, commands: &mut Vec<Command>) {
        self.groups.describe(&before.groups, commands);
        let mut push = |command: DeviceCommand| commands.push(command.into());
        if (self.id, self.group_ids) != (before.id, before.group_ids) {
            if let Some(id) = before.id {
                push(DeviceCommand::Id { id, on: false });
            }
            let groups = self.group_ids.iter().map(|group| FIRST_GROUP_ID + group.index() as u8);
            for id in self.id.into_iter().chain(groups) {
                push(DeviceCommand::Id { id, on: true });
            }
        }
        if self.channel_command() != before.channel_command() {
            push(self.channel_command());
        }
        if self.gpi != before.gpi {
            push(DeviceCommand::Gpi(self.gpi));
        }
        if self.echo != before.echo {
            push(DeviceCommand::Echo(self.echo));
        }
        if self.all_off != before.all_off {
            commands.push(ShowCommand::AllOffActions(self.all_off).into());
        }
        if self.reset != before.reset {
            commands.push(ShowCommand::ResetActions(self.reset).into());
        }
    }
}

fn group_id(id: u8) -> Option<Index<GROUP_IDS>> {
    Index::new(id.checked_sub(FIRST_GROUP_ID)?)
}
