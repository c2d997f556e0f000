//! Fades a track out of the matrix while its Source is bypassed, and in again.
//!
//! A bypassed Source still gives out silence. If it let its track through, that would go on to the
//! matrix's first two inputs.

const FADE_SECONDS: f32 = 0.005;

#[derive(Default)]
pub(crate) struct BypassFade {
    /// How far the track has been faded out, from 0 to 1.
    depth: f32,
}

impl BypassFade {
    /// Whether none of the track is left.
    pub(crate) fn is_silent(&self) -> bool {
        self.depth == 1.0
    }

    /// Fades a block toward silence if it `is_bypassed`, and otherwise toward its full level.
    pub(crate) fn apply(&mut self, channels: &mut [&mut [f32]], is_bypassed: bool, hertz: f32) {
        if !is_bypassed && self.depth == 0.0 {
            return;
        }
        let (start, step) =
            (self.depth, if is_bypassed { 1.0 } else { -1.0 } / (FADE_SECONDS * hertz));
        for channel in channels {
            self.depth = start;
            for sample in channel.iter_mut() {
                self.depth = (self.depth + step).clamp(0.0, 1.0);
                *sample *= 1.0 - self.depth;
            }
        }
    }
}
