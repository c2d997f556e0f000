//! Notifications in words.

use super::unit::timecode;
use crate::timax::notification::Notice;
use crate::timax::replies::packed::{Packed, text};
use crate::timax::replies::structs::{Mtc, ReverbRecall};
use crate::timax::units;

/// Only a notification's first byte is specified, so a body that is not Haasbox's is passed over.
pub(super) fn explain(code: u32, body: &[u8]) -> Option<String> {
    // No code has a third byte, which keeps other equipment's text from being taken for one.
    let [first, _, 0, channel] = code.to_be_bytes() else { return None };
    let input = u32::from(channel) + 1;
    let cue = || u32::read(body).map(|word| format!("cue {}", units::cue_number(word)));
    let mtc = || Mtc::read(body).map(|mtc| timecode(mtc.label, mtc.rate));
    let (news, detail) = match Notice::ALL.into_iter().find(|&notice| notice as u8 == first)? {
        Notice::ShowUpdated => ("show updated", u32::read(body).map(|show| format!("show {show}"))),
        Notice::CueTriggered => ("cue triggered", cue()),
        Notice::CueClockStopped => ("cue clock stopped", None),
        Notice::CueStopped => ("cue stopped", cue()),
        Notice::DiskError => ("disk error", None),
        Notice::MtcFull => ("timecode located", mtc()),
        Notice::MtcStart => ("timecode started", mtc()),
        Notice::InputLocation => {
            ("input moved", u32::read(body).map(|image| format!("input {input} to image {image}")))
        }
        Notice::PanspacePoint => {
            let place =
                <[u32; 4]>::read(body).map(|point| point.map(|tenths| f64::from(tenths) / 10.0));
            (
                "panspace point",
                place.map(|[x, y, z, _]| format!("input {input} at {x}, {y}, {z} m")),
            )
        }
        Notice::SampleRate => {
            ("sample rate changed", u32::read(body).map(|hertz| format!("{hertz} Hz")))
        }
        Notice::ReverbRecall => {
            let recall = ReverbRecall::read(body);
            ("reverb recalled", recall.map(|recall| format!("cue \"{}\"", text(&recall.cue))))
        }
        Notice::TransferComplete => ("show transfer complete", None),
        Notice::TemperatureHigh => ("temperature high", None),
    };
    Some(detail.map_or(news.to_owned(), |detail| format!("{news}: {detail}")))
}
