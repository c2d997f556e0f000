//! What a unit tells connected software unasked.
//!
//! The specification gives only the first byte of each, and the struct of a reverb recall. The
//! other bodies are Haasbox's own.

use haasbox_unit::clock::Timecode;
use haasbox_unit::image::PanspacePoint;
use haasbox_unit::show::ShowEvent;
use haasbox_unit::{Channel, Event, SampleRate};

use super::replies::packed::{Packed, c_string};
use super::replies::structs::{Mtc, ReverbRecall};
use super::units;

/// The first byte of a notification.
#[derive(Clone, Copy)]
pub(super) enum Notice {
    ShowUpdated = 0xAD,
    CueTriggered = 0x7A,
    CueClockStopped = 0x9A,
    CueStopped = 0x9B,
    DiskError = 0x7C,
    MtcFull = 0x94,
    MtcStart = 0x95,
    InputLocation = 0x9E,
    PanspacePoint = 0x9F,
    SampleRate = 0x7F,
    ReverbRecall = 0x9C,
    /// Only hardware tells that a show has been transferred.
    TransferComplete = 0xB3,
    /// Only hardware tells that it is too hot.
    TemperatureHigh = 0x7E,
}

impl Notice {
    pub(super) const ALL: [Self; 13] = [
        Self::ShowUpdated,
        Self::CueTriggered,
        Self::CueClockStopped,
        Self::CueStopped,
        Self::DiskError,
        Self::MtcFull,
        Self::MtcStart,
        Self::InputLocation,
        Self::PanspacePoint,
        Self::SampleRate,
        Self::ReverbRecall,
        Self::TransferComplete,
        Self::TemperatureHigh,
    ];

    fn with(self, body: impl Packed) -> Vec<u8> {
        self.about(Channel::FIRST, body)
    }

    /// The input goes in the low byte of the code, as in a command.
    fn about(self, input: Channel, body: impl Packed) -> Vec<u8> {
        body.after(u32::from_be_bytes([self as u8, 0, 0, input.index() as u8]))
    }
}

/// The datagram by which subscribers learn of `event`, if they do.
pub fn notification(event: &Event) -> Option<Vec<u8>> {
    let timecode = |notice: Notice, at: Timecode, running| notice.with(Mtc::new(at, running));
    Some(match *event {
        Event::Placed(input, PanspacePoint { decimetres: [x, y, z], subspace }) => {
            Notice::PanspacePoint.about(input, [x, y, z, subspace].map(u32::from))
        }
        Event::ReverbRecalled(recall) => Notice::ReverbRecall
            .with(ReverbRecall { includes: recall.includes, cue: c_string(&recall.cue) }),
        Event::Playback(_) => Notice::DiskError.with([0_u8; 0]),
        Event::Show(event) => match event {
            ShowEvent::Opened(number) => Notice::ShowUpdated.with(number),
            ShowEvent::CueFired(cue, _) => Notice::CueTriggered.with(units::cue_word(cue)),
            ShowEvent::CueStopped(cue) => Notice::CueStopped.with(units::cue_word(cue)),
            ShowEvent::CueClockStopped => Notice::CueClockStopped.with([0_u8; 0]),
            ShowEvent::ImageRecalled(input, number) => Notice::InputLocation.about(input, number),
            ShowEvent::TimecodeLocated(at) => timecode(Notice::MtcFull, at, false),
            ShowEvent::TimecodeStarted(at) => timecode(Notice::MtcStart, at, true),
            _ => return None,
        },
        _ => return None,
    })
}

/// Says that the unit now reports `rate`.
pub(super) fn rate_changed(rate: SampleRate) -> Vec<u8> {
    Notice::SampleRate.with(rate.hertz())
}
