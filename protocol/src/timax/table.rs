//! Every command's code, name and layouts.
//!
//! A layout lists what follows the code:
//!
//! | Item | Meaning |
//! |---|---|
//! | `B`, `S`, `L` | A big-endian field of 1, 2 or 4 bytes |
//! | `N` | `L` in all such fields; failing that `S`; failing that `B` |
//! | `S×64` | That many fields |
//! | `S…` | As many as the datagram has room for |
//! | `0F00` | These very bytes |
//!
//! `|` parts alternatives. The first is sent; the first that fits and is in range is received.
//! `+ cc` means that the code's low byte is a channel.

use crate::Invalid;

/// One command.
pub(super) struct Row {
    pub(super) op: Op,
    pub(super) code: u32,
    takes_channel: bool,
    pub(super) name: &'static str,
    pub(super) layouts: &'static str,
}

impl Row {
    pub(super) fn with_code(code: u32) -> Result<&'static Self, Invalid> {
        let is_it = |row: &&Self| row.code == if row.takes_channel { code & !0xFF } else { code };
        ROWS.iter().copied().find(is_it).ok_or(Invalid::Unknown { dialect: "TiMax2", code })
    }
}

macro_rules! table {
    (@takes) => { false };
    (@takes cc) => { true };
    ($($section:ident($kind:ident) {
        $($op:ident $code:literal $(+ $cc:ident)? $name:literal $layouts:literal;)*
    })*) => {
        /// A command without its fields.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Op { $($section($kind)),* }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub(super) enum $kind { $($op),* }

            impl From<$kind> for Op {
                fn from(op: $kind) -> Self {
                    Self::$section(op)
                }
            }
        )*

        impl Op {
            pub(super) const fn row(self) -> &'static Row {
                match self {
                    $($(Self::$section($kind::$op) => &Row {
                        op: Self::$section($kind::$op),
                        code: $code,
                        takes_channel: table!(@takes $($cc)?),
                        name: $name,
                        layouts: $layouts,
                    },)*)*
                }
            }
        }

        static ROWS: &[&Row] = &[$($(Op::$section($kind::$op).row(),)*)*];
    };
}

table! {
    Device(DeviceOp) {
        Reboot          0x8D06_0000      "REBOOT"                                "A3F42C19";
        Defaults        0x5C04_0000      "SET DEFAULTS"                          "";
        MidiChannel     0x4D04_0000      "SET MIDI CHANNEL"                      "B B 0000";
        IpAddress       0x0D06_0000      "SET IP ADDRESS"                        "L";
        Time            0x8306_0000      "SET TIME"                              "00 B×7";
        Name            0x8606_0000      "SET UNIT NAME"                         "B… 00000000";
        SendMidi        0x1C04_0000      "TRANSMIT MIDI"                         "S S B… 00000000 | L L B… 00000000";
        SendUdp         0x0B04_0000      "TRANSMIT UDP"                          "L S S B… 00000000 | L L L B… 00000000";
        Triggers        0x3204_0000      "SET TRIGGER ENABLES"                   "N×3";
    }
    Mix(MixOp) {
        ClearRowDelays  0x5204_0000 + cc "CLEAR CROSSPOINT ROW DELAY"            "";
        ClearRowLevels  0x5104_0000 + cc "CLEAR CROSSPOINT ROW GAIN"             "";
        MuteOutputs     0x4304_0000      "MUTE ALL OUTPUTS"                      "N";
        OutputDelays    0x1804_0000      "SET ALL OUTPUT DELAY"                  "00000001 S… 0F00";
        Levels          0x1704_0000      "SET ALL IO LEVELS"                     "L L S… 0F00";
        LiveLevels      0x1204_0000      "SET ALL IO CARD SOURCE"                "S… 0F00";
        NetworkLevels   0x1404_0000      "SET ALL NETWORK SOURCE"                "S… 0F00";
        PlaybackLevels  0x1304_0000      "SET ALL PLAYBACK SOURCE"               "S… 0F00";
        CrosspointDelay 0x1604_0000      "SET CROSSPOINT DELAY"                  "L L L L | L L S L | S S L L | S S S L | S S S S";
        CrosspointLevel 0x3A04_0000      "SET CROSSPOINT LEVEL"                  "L L L L | L L S L | S S L L | S S S L | S S S S";
        RowDelays       0x1E04_0000      "SET CROSSPOINT ROW DELAY"              "L L L S… F000 | L S S S… F000";
        RowLevels       0x1D04_0000      "SET CROSSPOINT ROW LEVEL"              "L L L S… F000 | L S S S… F000";
        InputLevel      0x4103_0000 + cc "SET INPUT LEVEL"                       "L L | L S";
        InputMute       0x4504_0000 + cc "SET INPUT MUTE"                        "N";
        InputSolo       0x4704_0000 + cc "SET INPUT SOLO"                        "N";
        Matrix          0x4C04_0000      "SET MATRIX"                            "N";
        OutputDelay     0x1B04_0000 + cc "SET OUTPUT DELAY"                      "N";
        OutputLevel     0x4204_0000 + cc "SET OUTPUT LEVEL"                      "L L | L S";
        OutputMute      0x4604_0000 + cc "SET OUTPUT MUTE"                       "N";
        OutputSolo      0x4804_0000 + cc "SET OUTPUT SOLO"                       "N";
        SoloMode        0x7406_0000      "SET SOLO MODE"                         "N";
        SourceMix       0x1A04_0000 + cc "SET SOURCE MIX"                        "N×3";
        Invert          0x3B04_0000 + cc "SET SIGNAL INVERT"                     "N";
        ZeroDelay       0x4B04_0000      "ZERO DELAY"                            "";
        StopRamps       0x2704_0000      "STOP RAMPS"                            "";
    }
    Image(ImageOp) {
        Recall          0x2602_0000 + cc "RECALL IMAGE DEFINITION"               "N N";
        TrackedRecall   0x260A_0000 + cc "RECALL IMAGE DEFINITION WITH TRACKING" "N N";
        Set             0x0902_0000 + cc "SET IMAGE DEFINITION"                  "L S×132";
        Point           0x1002_0000 + cc "SET PANSPACE POINT"                    "L×5 S×132 | L S×4 S×132";
        TrackedPoint    0x100A_0000 + cc "SET PANSPACE POINT WITH TRACKING"      "L×5 S×132 | L S×4 S×132";
        Tracking        0x0C04_0000      "SET TRACKING ENABLES"                  "B… 00000000";
        RecallRamp      0x4904_0000      "SET TRACKING RECALL RAMP"              "N×3";
    }
    Group(GroupOp) {
        Assign          0x1F04_0000      "ASSIGN GROUP"                          "L B… FF 00000000";
        ClearAll        0x5404_0000      "CLEAR ALL GROUPS"                      "";
        Clear           0x5604_0000      "CLEAR GROUP"                           "N";
        ClearFrom       0x5304_0000      "CLEAR GROUPS"                          "N";
        Level           0x4404_0000      "SET GROUP LEVEL"                       "L L | L S";
        Mute            0x5A04_0000      "SET GROUP MUTE"                        "N N";
        Solo            0x5B04_0000      "SET GROUP SOLO"                        "N N";
        Zero            0x5004_0000      "ZERO GROUPS"                           "";
    }
    Eq(EqOp) {
        ClearChannels   0x3F04_0000      "CLEAR EQ CHANNELS"                     "N×3";
        ClearBands      0x1904_0000 + cc "CLEAR EQ BANDS"                        "L… F0000000";
        Set             0x0204_0000 + cc "SET EQ"                                "L B 00 S L L L×5";
    }
    Show(ShowOp) {
        Go              0x0304_0000      "GO CUE"                                "S B B L";
        Open            0x9804_0000      "OPEN SHOW"                             "N";
        SetCueClock     0x0604_0000      "SET CUE CLOCK"                         "S B B L";
        StopAll         0x6204_0000      "STOP ALL"                              "";
        StopAllCues     0x2804_0000      "STOP ALL CUES"                         "";
        StopCue         0x0404_0000      "STOP CUE"                              "S B B";
    }
    Clock(ClockOp) {
        RunGenerator    0x2C04_0000      "RUN MIDI TIMECODE GENERATOR"           "L B×4 | L×5";
        SetGenerator    0x2904_0000      "SET MIDI TIMECODE GENERATOR"           "B×4 | L×4";
        StartGenerator  0x2B04_0000      "START MIDI TIMECODE GENERATOR"         "";
        StopGenerator   0x2D04_0000      "STOP MIDI TIMECODE GENERATOR"          "";
        RunShow         0x3104_0000      "RUN SHOW CLOCK"                        "N";
        SetShow         0x2E04_0000      "SET SHOW CLOCK"                        "N";
        StartShow       0x2F04_0000      "START SHOW CLOCK"                      "";
        StopShow        0x3004_0000      "STOP SHOW CLOCK"                       "";
    }
    Playback(PlaybackOp) {
        Load            0x2004_0000 + cc "PLAYBACK LOAD"                         "L B… 00000000";
        LoadNumber      0x2504_0000 + cc "PLAYBACK LOAD NUMBER"                  "N N";
        LoadLoop        0x0F04_0000 + cc "PLAYBACK LOAD LOOP"                    "N×6 B… 00000000";
        Go              0x2101_0000 + cc "PLAYBACK GO"                           "L B… 00000000";
        GoLoop          0x1501_0000 + cc "PLAYBACK GO LOOP"                      "N×6 B… 00000000";
        GoSet           0x1104_0000      "PLAYBACK GO SET"                       "L L";
        Pause           0x2304_0000      "PLAYBACK PAUSE"                        "N N";
        Queue           0x3304_0000 + cc "PLAYBACK QUEUE"                        "L B… 00000000";
        Resume          0x2204_0000      "PLAYBACK RESUME"                       "N N";
        StopLooping     0x4F04_0000 + cc "PLAYBACK STOP LOOPING"                 "";
        Unload          0x2404_0000      "PLAYBACK UNLOAD"                       "N N";
    }
    Get(GetOp) {
        Updates         0x8506_0000      "AUTOUPDATE"                            "N N";
        CrosspointDelays 0x7206_0000     "GET CROSSPOINT DELAYS"                 "N";
        CrosspointLevels 0x7106_0000     "GET CROSSPOINT LEVELS"                 "N";
        Directory       0x8106_0000      "GET DIRECTORY"                         "";
        Disk            0x7706_0000      "GET DISK STATE"                        "";
        Levels          0x6806_0000      "GET IO LEVELS"                         "";
        Eq              0x7806_0000      "GET EQ"                                "N";
        Groups          0x7606_0000      "GET GROUP ASSIGNS"                     "";
        Meters          0x7006_0000      "GET METERING"                          "";
        Modules         0x6706_0000      "GET MODULE"                            "";
        Mutes           0x7506_0000      "GET MUTE SOLO"                         "";
        Delays          0x6906_0000      "GET OUTPUT DELAYS"                     "";
        Playback        0x7306_0000      "GET PLAYBACK"                          "";
        Reverb          0x6B06_0000      "GET REVERB"                            "";
        ReverbEq        0x6506_0000      "GET REVERB EQ PARAM"                   "";
        ReverbLevels    0x6A06_0000      "GET REVERB LEVELS"                     "";
        ReverbModulation 0x5706_0000     "GET REVERB MOD TABLE"                  "N";
        ReverbOutputs   0x8906_0000      "GET REVERB OUTPUT GAIN"                "";
        Status          0x6F06_0000      "GET STATUS"                            "";
        Tracking        0x6606_0000      "GET TRACKING ENABLES"                  "";
        Identity        0x6EA7_0004      "INQUIRY"                               "";
    }
    Reverb(ReverbOp) {
        Enable          0xC504_0000      "SET REVERB ENABLE"                     "N";
        Recall          0xA504_0000      "REVERB RECALL"                         "B×12 B… 00";
    }
    Engine(EngineOp) {
        LineInput       0xC004_0000      "SET REVERB DELAY LINE INPUT GAIN"      "N×3";
        LineInputs      0xCA04_0000      "SET ALL REVERB DELAY LINE INPUT GAIN"  "L L×16 | L S×16";
        Modulator       0xB804_0000      "SET REVERB DELAY MODULATOR CONTROL"    "N N";
        Entries         0xA906_0000      "SET REVERB DELAY MODULATOR ENTRIES"    "L L L×256 | L L S×256";
        Entry           0xB904_0000      "SET REVERB DELAY MODULATOR ENTRY"      "N×3";
        LineDelay       0xBB04_0000      "SET REVERB FDN DELAY"                  "N×3";
        LineDelays      0xC704_0000      "SET ALL REVERB FDN DELAY"              "L L×16 | L S×16";
        LineFilter      0xBD04_0000      "SET REVERB FDN FILTER COEFFICIENT"     "N×4";
        LineFilters     0xC804_0000      "SET ALL REVERB FDN FILTER COEFFICIENT" "L L L×16 | L L S×16";
        Send            0xB404_0000      "SET REVERB INPUT GAIN"                 "N×4";
        Return          0xB504_0000      "SET REVERB MATRIX GAIN"                "N×4";
        MixLevel        0xC404_0000      "SET REVERB MIX FADER GAIN"             "N N";
        Feedback        0xBE04_0000      "SET REVERB MATRIX FEEDBACK GAIN"       "N×3";
        Feedbacks       0xC904_0000      "SET ALL REVERB MATRIX FEEDBACK GAIN"   "L L×16 | L S×16";
        Output          0xBF04_0000      "SET REVERB OUTPUT GAIN"                "N×4";
        Outputs         0xC604_0000      "SET REVERB OUTPUT GAINS"               "L L L×64 | L L S×64";
        PreFeedback     0xC104_0000      "SET REVERB PRE FEEDBACK GAIN"          "N N";
        PostDelay       0xBC04_0000      "SET REVERB POST DELAY"                 "N×3";
        PreDelay        0xBA04_0000      "SET REVERB PRE DELAY"                  "N N";
        Prefilter       0xB604_0000      "SET REVERB PREFILTER COEFFICIENTS"     "L L B 00 S L L L×5 | L×11";
        PostFader       0xC304_0000      "SET REVERB PRE POST FLAGS"             "N×3";
        Panel           0xCB04_0000      "SET REVERB PARAMETERS"                 "L B×20 L×12";
    }
}

#[cfg(test)]
mod tests {
    use super::ROWS;

    #[test]
    fn the_manual_has_every_command_with_its_code_and_layouts() {
        let manual = include_str!("../../../docs/timax.md");
        for row in ROWS {
            let code = match row.takes_channel {
                true => format!("{:06X}cc", row.code >> 8),
                false => format!("{:08X}", row.code),
            };
            let layouts = format!("`{}` ", row.layouts.replace(" | ", "`; `")).replace("`` ", "");
            let start = format!("| {} | `{code}` | {layouts}|", row.name);
            assert!(manual.contains(&start), "no row begins {start}");
        }
        assert_eq!(ROWS.len(), 122);
    }
}
