//! The table of everything that a command can set.

/// The part of a show in which a value belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// The room and its tuning. A chase leaves these values alone unless a cue names them.
    Venue,
    /// How the unit is set up for a show, such as who is in which group. Cues are not captured
    /// with these values, and the set-up cue stores them.
    Settings,
    /// The mix, which cues change.
    Cue,
    /// What only serves to run the show, such as a solo or a player. It is never stored in a show.
    Operator,
}

macro_rules! properties {
    ($($layer:ident { $($name:ident $key:literal: $rows:literal x $columns:literal,)* })*) => {
        /// One kind of value. Its values are laid out in rows and columns: a crosspoint's are its
        /// input and its output, and an EQ band's are its slot and its strip. A reverb's row is its
        /// engine. Most others have one row, with a column for each channel.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs, reason = "the names say it")]
        pub enum Property {
            $($($name,)*)*
        }

        impl Property {
            /// Every property.
            pub const ALL: &[Self] = &[$($(Self::$name,)*)*];

            /// The part of a show in which its values belong.
            pub const fn layer(self) -> Layer {
                match self {
                    $($(Self::$name)|* => Layer::$layer,)*
                }
            }

            /// Its name in a saved project, which must never change.
            pub const fn key(self) -> &'static str {
                match self {
                    $($(Self::$name => $key,)*)*
                }
            }

            /// How many rows and columns of values it has.
            pub(super) const fn shape(self) -> (usize, usize) {
                match self {
                    $($(Self::$name => ($rows, $columns),)*)*
                }
            }
        }
    };
}

properties! {
    Venue {
        OutputDelay "output-delay": 1 x 64,
        OutputDelayBypass "output-delay-bypass": 1 x 64,
        OutputInvert "output-invert": 1 x 64,
        OutputEqBand "output-eq-band": 12 x 64,
        OutputEqActive "output-eq-active": 12 x 64,
        Speaker "speaker": 1 x 64,
        Room "room": 1 x 1,
        // A column for each setting.
        Panner "panner": 1 x 5,
        TrackerOrigin "tracker-origin": 1 x 1,
        TrackerAxes "tracker-axes": 1 x 1,
        Seat "seat": 1 x 1,
        Facing "facing": 1 x 1,
    }
    Settings {
        GroupMembers "group-members": 1 x 32,
        GroupControllers "group-controllers": 1 x 1,
        GroupSensitivity "group-sensitivity": 1 x 1,
        GroupZero "group-zero": 1 x 1,
        GainTable "gain-table": 1 x 2,
        SingleSolo "single-solo": 1 x 1,
        DelayAllocation "delay-allocation": 1 x 1,
        DeviceIds "device-ids": 1 x 1,
        MidiChannel "midi-channel": 1 x 1,
        Gpi "gpi": 1 x 1,
        Echo "echo": 1 x 1,
        AllOffActions "all-off-actions": 1 x 1,
        ResetActions "reset-actions": 1 x 1,
        TempoSync "tempo-sync": 4 x 1,
    }
    Cue {
        // A row for each of an input's three sources.
        SourceLevel "source-level": 3 x 64,
        Patch "patch": 1 x 64,
        InputLevel "input-level": 1 x 64,
        InputDelay "input-delay": 1 x 64,
        InputDelayBypass "input-delay-bypass": 1 x 64,
        InputMute "input-mute": 1 x 64,
        InputInvert "input-invert": 1 x 64,
        InputEqBand "input-eq-band": 12 x 64,
        InputEqActive "input-eq-active": 12 x 64,
        OutputLevel "output-level": 1 x 64,
        OutputMute "output-mute": 1 x 64,
        CrosspointLevel "crosspoint-level": 64 x 64,
        CrosspointDelay "crosspoint-delay": 64 x 64,
        CrosspointInvert "crosspoint-invert": 64 x 64,
        CrosspointPan "crosspoint-pan": 64 x 64,
        StereoPan "stereo-pan": 1 x 64,
        GroupLevel "group-level": 1 x 32,
        GroupMute "group-mute": 1 x 32,
        Position "position": 1 x 64,
        // Whether a source's row follows its position.
        Panned "panned": 1 x 64,
        Width "width": 1 x 64,
        Subset "subset": 1 x 64,
        PanMethod "pan-method": 1 x 64,
        // A row for each kind of note.
        SourceNote "source-note": 3 x 64,
        Scene "scene": 1 x 1,
        FollowedTracker "followed-tracker": 1 x 64,
        Tracking "tracking": 1 x 1,
        RecallRamp "recall-ramp": 1 x 1,
        ReverbsEnabled "reverbs-enabled": 1 x 1,
        ReverbSend "reverb-send": 4 x 64,
        ReverbReturn "reverb-return": 4 x 64,
        ReverbPostFader "reverb-post-fader": 4 x 1,
        ReverbPreset "reverb-preset": 4 x 1,
        // A column for each musical control.
        ReverbKnob "reverb-knob": 4 x 4,
        ReverbLevel "reverb-level": 4 x 1,
        ReverbPrefilter "reverb-prefilter": 4 x 8,
        ReverbPreDelay "reverb-pre-delay": 4 x 1,
        ReverbPreFeedback "reverb-pre-feedback": 4 x 1,
        ReverbPanel "reverb-panel": 4 x 1,
        LineInput "line-input": 4 x 16,
        LineDelay "line-delay": 4 x 16,
        LineLowPass "line-low-pass": 4 x 16,
        LineHighPass "line-high-pass": 4 x 16,
        LineFeedback "line-feedback": 4 x 16,
        LinePostDelay "line-post-delay": 4 x 16,
        // A row for each line of the first engine, then of the second, and so on.
        LineOutput "line-output": 64 x 64,
        Modulator "modulator": 4 x 1,
        ModulatorTable "modulator-table": 4 x 1,
    }
    Operator {
        InputSolo "input-solo": 1 x 64,
        OutputSolo "output-solo": 1 x 64,
        GroupSolo "group-solo": 1 x 32,
        MasterLevel "master-level": 1 x 1,
        Bypass "bypass": 1 x 1,
        Headphones "headphones": 1 x 1,
        HeadphonesLevel "headphones-level": 1 x 1,
        // The image that an input last recalled, and where TiMax software shows it.
        LastImage "last-image": 1 x 64,
        Player "player": 1 x 64,
        Song "song": 1 x 1,
        AllOff "all-off": 1 x 1,
        ShowClock "show-clock": 1 x 1,
        Generator "generator": 1 x 1,
        // These two have lists 1 to 64 in the first row, and the rest in the second.
        ListOpen "list-open": 2 x 64,
        ListClockRouting "list-clock-routing": 2 x 64,
        DefaultShow "default-show": 1 x 1,
        SavedSettings "saved-settings": 1 x 1,
        InstalledTable "installed-table": 1 x 2,
        DeviceName "device-name": 1 x 1,
        FixedIp "fixed-ip": 1 x 1,
        HostPort "host-port": 1 x 1,
        MscFormats "msc-formats": 1 x 1,
        Triggers "triggers": 1 x 1,
        Gpo "gpo": 1 x 2,
        FrontPanel "front-panel": 1 x 1,
        Cobranet "cobranet": 1 x 1,
        Drive "drive": 1 x 1,
    }
}
