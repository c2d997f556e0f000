//! Words for the unit as a piece of equipment, and for plain MIDI messages.

use haasbox_unit::MidiPort;
use haasbox_unit::device::{
    Clear, DeviceCommand, Drive, Echo, FrontPanel, Gpi, MidiCommand, Triggers,
};

use super::forms::{Named, Or, SEVEN_BITS, SWITCH};
use super::grammar::Form;
use super::text::Bytes;
use super::{Reader, Term, Writer, grammar};

grammar! { DeviceCommand:
    ["reboot"] => Self::Reboot,
    ["clear" what] => Self::Clear(what),
    ["save settings"] => Self::SaveSettings,
    ["load" "settings"] => Self::LoadSettings,
    ["name" name] => Self::Name(name),
    ["ip" (address: Or("dhcp"))] => Self::FixedIp(address),
    ["device id" (id: SEVEN_BITS) (on: SWITCH)] => Self::Id { id, on },
    ["midi" "channel" (channel: Or("all|omni"))] => Self::MidiChannel(channel),
    ["midi" "controller channel" channel] => Self::ControllerChannel(channel),
    ["host midi port" port] => Self::HostPort(port),
    ["msc format" (format: SEVEN_BITS) (on: SWITCH)] => Self::AcceptFormat { format, on },
    ["echo" echo] => Self::Echo(echo),
    ["reverb" engine "tempo sync" (beats: Or("off"))] => Self::FollowTempo { engine, beats },
    ["triggers" triggers] => Self::Triggers(triggers),
    ["gpi" gpi] => Self::Gpi(gpi),
    ["gpo" output (on: SWITCH)] => Self::Gpo { output, on },
    ["front panel" action] => Self::FrontPanel(action),
    ["cobranet" bundles] => Self::Cobranet(bundles),
    ["drive" drive] => Self::SelectDrive(drive),
    ["copy drive" drive] => Self::CopyDrive(drive),
    ["transmit|send" "midi" "port" port (bytes: Bytes)] => Self::SendMidi { port, bytes },
    ["transmit|send" "udp" to (bytes: Bytes)] => Self::SendUdp { to, bytes },
}

grammar! { MidiCommand:
    ["midi" "channel" channel "controller|cc" (number: SEVEN_BITS) "value|" (value: SEVEN_BITS)]
        => Self::Controller { channel, number, value },
    ["midi" "channel" channel "note" (key: SEVEN_BITS) "velocity|" (velocity: SEVEN_BITS)]
        => Self::Note { channel, key, velocity },
    ["midi" "channel" channel "program" (number: SEVEN_BITS)] => Self::Program { channel, number },
    ["midi" "clock"] => Self::Clock,
}

grammar! { Clear:
    ["assignments"] => Self::Assignments,
    ["settings"] => Self::Settings,
    ["user data"] => Self::UserData,
    ["everything"] => Self::Everything,
    ["statistics"] => Self::Statistics,
    ["files"] => Self::Files,
}

grammar! { Drive:
    ["main"] => Self::Main,
    ["backup"] => Self::Backup,
}

grammar! { FrontPanel:
    ["button" button] => Self::Button(button),
    ["page" page] => Self::Page(page),
}

impl Term for MidiPort {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Some(Self::BOTH[reader.integer(1, 2)? as usize - 1])
    }

    fn write(&self, writer: &mut Writer) {
        writer.word(self.index() + 1);
    }
}

const ECHO: Named<4> = Named(["midi", "scsi", "filter show", "filter stop notices"]);

impl Term for Echo {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let [midi, scsi, filter_show, filter_stop_notices] = ECHO.read(reader)?;
        Some(Self { midi, scsi, filter_show, filter_stop_notices })
    }

    fn write(&self, writer: &mut Writer) {
        ECHO.write(&[self.midi, self.scsi, self.filter_show, self.filter_stop_notices], writer);
    }
}

const TRIGGERS: Named<3> = Named(["tracking", "playback", "cues"]);

impl Term for Triggers {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let [tracking, playback, cues] = TRIGGERS.read(reader)?;
        Some(Self { tracking, playback, cues })
    }

    fn write(&self, writer: &mut Writer) {
        TRIGGERS.write(&[self.tracking, self.playback, self.cues], writer);
    }
}

const GPI: Named<4> = Named(["starts playback", "offsets cue", "swapped", "locks by address"]);

impl Term for Gpi {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.keyword("lockout")?;
        let lockout = Term::read(reader)?;
        reader.keyword("options")?;
        let [starts_playback, offsets_cue, swapped, locks_by_address] = GPI.read(reader)?;
        Some(Self { starts_playback, offsets_cue, swapped, locks_by_address, lockout })
    }

    fn write(&self, writer: &mut Writer) {
        let Self { starts_playback, offsets_cue, swapped, locks_by_address, lockout } = *self;
        writer.word("lockout");
        lockout.write(writer);
        writer.word("options");
        GPI.write(&[starts_playback, offsets_cue, swapped, locks_by_address], writer);
    }
}
