//! Copies single values from one state to another. This is where each property finds its field.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Property, Values};
use crate::mixer::{Switch, TableKind};
use crate::reverb::Line;
use crate::{Channel, Index, Side, State};

impl State {
    /// Makes `values` what they are in `other`, whose present instant must be the same. Nothing
    /// follows from that: the row of a source that is taken alone stays as it is.
    pub(crate) fn take(&mut self, other: &Self, values: &Values) {
        for &property in Property::ALL {
            for (row, column) in values.cells(property) {
                self.take_value(other, property, row, column);
            }
        }
        self.playback.take(&other.playback, values.columns(Property::Player));
    }

    fn take_value(&mut self, other: &Self, property: Property, row: usize, column: usize) {
        use Property as P;
        const INPUT: usize = Side::Input.index();
        const OUTPUT: usize = Side::Output.index();
        let channel = Channel::new(column).unwrap_or(Channel::LAST);

        macro_rules! take {
            ($($field:tt)+) => { self.$($field)+ = other.$($field)+ };
        }
        macro_rules! take_member {
            ($member:expr, $($set:tt)+) => {
                if let Some(member) = Index::new($member) {
                    self.$($set)+.set(member, other.$($set)+.contains(member));
                }
            };
        }
        macro_rules! take_switch {
            ($switch:ident, $side:ident) => {
                take_member!(column, mixer.switches[Switch::$switch as usize].$side)
            };
        }
        macro_rules! take_reverb {
            ($($field:tt)+) => { take!(reverbs.engines[row].$($field)+) };
        }

        match property {
            P::SourceLevel => take!(mixer.sources[column].levels[row]),
            P::Patch => take!(mixer.sources[column].patch),
            P::InputLevel => take!(mixer.strips[INPUT][column].level),
            P::OutputLevel => take!(mixer.strips[OUTPUT][column].level),
            P::InputDelay => take!(mixer.strips[INPUT][column].delay),
            P::OutputDelay => take!(mixer.strips[OUTPUT][column].delay),
            P::InputMute => take_switch!(Mute, inputs),
            P::OutputMute => take_switch!(Mute, outputs),
            P::InputSolo => take_switch!(Solo, inputs),
            P::OutputSolo => take_switch!(Solo, outputs),
            P::InputInvert => take_switch!(Invert, inputs),
            P::OutputInvert => take_switch!(Invert, outputs),
            P::InputDelayBypass => take_switch!(BypassDelay, inputs),
            P::OutputDelayBypass => take_switch!(BypassDelay, outputs),
            P::CrosspointLevel => take!(mixer.crosspoints[row][column].level),
            P::CrosspointDelay => take!(mixer.crosspoints[row][column].delay),
            P::CrosspointInvert => take!(mixer.crosspoints[row][column].inverted),
            P::CrosspointPan => take!(mixer.crosspoints[row][column].panned),
            P::StereoPan => take!(mixer.pans[column]),
            P::SingleSolo => take!(mixer.single_solo),
            P::DelayAllocation => take!(mixer.delay_allocation),
            P::GainTable => self.mixer.tables.take(&other.mixer.tables, TableKind::BOTH[column]),

            P::InputEqBand => take!(eq.strips[INPUT][column].bands[row]),
            P::OutputEqBand => take!(eq.strips[OUTPUT][column].bands[row]),
            P::InputEqActive => take_member!(row, eq.strips[INPUT][column].active),
            P::OutputEqActive => take_member!(row, eq.strips[OUTPUT][column].active),

            P::GroupLevel => take!(groups.faders[column]),
            P::GroupMute => take_member!(column, groups.muted),
            P::GroupSolo => take_member!(column, groups.soloed),
            P::GroupMembers => take!(device.settings.groups.members[column]),
            P::GroupControllers => take!(device.settings.groups.controllers),
            P::GroupSensitivity => take!(device.settings.groups.sensitivity),
            P::GroupZero => take!(device.settings.groups.zero),

            P::Speaker => take!(stage.speakers[column]),
            P::Room => take!(stage.stated_room),
            P::Panner => self.stage.panner.set(other.stage.panner.settings()[column]),
            P::TrackerOrigin => take!(stage.trackers.origin),
            P::TrackerAxes => take!(stage.trackers.axes),
            P::FollowedTracker => take!(stage.trackers.followed[column]),
            P::Seat => take!(stage.listener.position),
            P::Facing => take!(stage.listener.facing),
            P::Position => self.stage.take_position(&other.stage, channel),
            P::Panned => self.stage.take_panned(&other.stage, channel),
            P::Width => take!(stage.sources[column].width),
            P::Subset => take!(stage.sources[column].subset),
            P::PanMethod => take!(stage.sources[column].method),
            P::SourceNote => {
                self.stage.sources[column].notes.set(other.stage.sources[column].notes.each()[row]);
            }
            P::Scene => take!(stage.scene),
            P::Tracking => take!(tracking.enabled),
            P::RecallRamp => take!(tracking.ramp),
            P::LastImage => {
                take!(tracking.recalled[column]);
                take!(tracking.points[column]);
            }

            P::ReverbsEnabled => take!(reverbs.enabled),
            P::ReverbSend => take_reverb!(sends[column]),
            P::ReverbReturn => take_reverb!(returns[column]),
            P::ReverbPostFader => take_reverb!(post_fader),
            P::ReverbPreset => take_reverb!(preset),
            P::ReverbKnob => {
                let knob = other.reverbs.engines[row].character.knobs()[column];
                self.reverbs.engines[row].character.set(knob);
            }
            P::ReverbLevel => take_reverb!(mix_level),
            P::ReverbPrefilter => take_reverb!(prefilter[column]),
            P::ReverbPreDelay => take_reverb!(network.pre_delay),
            P::ReverbPreFeedback => take_reverb!(network.pre_feedback),
            P::ReverbPanel => take_reverb!(panel),
            P::LineInput => take_reverb!(network.lines[column].input),
            P::LineDelay => take_reverb!(network.lines[column].delay),
            P::LineLowPass => take_reverb!(network.lines[column].low_pass),
            P::LineHighPass => take_reverb!(network.lines[column].high_pass),
            P::LineFeedback => take_reverb!(network.lines[column].feedback),
            P::LinePostDelay => take_reverb!(network.lines[column].post_delay),
            P::LineOutput => {
                take!(
                    reverbs.engines[row / Line::COUNT].network.outputs[row % Line::COUNT][column]
                );
            }
            P::Modulator => {
                take_reverb!(network.modulator.on);
                take_reverb!(network.modulator.length);
            }
            P::ModulatorTable => take_reverb!(network.modulator.table),
            P::TempoSync => take!(device.tempo.pre_delays[row]),

            P::MasterLevel => take!(master.level),
            P::Bypass => take!(master.bypassed),
            P::Headphones => take!(headphones.on),
            P::HeadphonesLevel => take!(headphones.level),
            P::Song => take!(playback.song),

            P::DeviceIds => {
                take!(device.settings.id);
                take!(device.settings.group_ids);
            }
            P::MidiChannel => {
                take!(device.settings.midi_channel);
                take!(device.settings.triggers_on_any_channel);
            }
            P::Gpi => take!(device.settings.gpi),
            P::Echo => take!(device.settings.echo),
            P::AllOffActions => take!(device.settings.all_off),
            P::ResetActions => take!(device.settings.reset),
            P::DefaultShow => take!(device.default_show),
            P::SavedSettings => take!(device.saved),
            P::InstalledTable => {
                let kind = TableKind::BOTH[column];
                self.device.installed_tables.take(&other.device.installed_tables, kind);
            }
            P::DeviceName => take!(device.name),
            P::FixedIp => take!(device.fixed_ip),
            P::HostPort => take!(device.host_port),
            P::MscFormats => take!(device.extra_formats),
            P::Triggers => take!(device.triggers),
            P::Gpo => take!(device.gpo[column]),
            P::FrontPanel => take!(device.front_panel_page),
            P::Cobranet => take!(device.cobranet),
            P::Drive => take!(device.drive),

            // The channels of one file share a queue and an end, so they are taken together.
            P::Player => {}
            // The show controller keeps these, and a chase hands them over itself.
            P::AllOff | P::ShowClock | P::Generator | P::ListOpen | P::ListClockRouting => {}
        }
    }
}
