//! Keeps the rows of the matrix in step with the sources.
//!
//! A row is written about once a step, however often its source is moved, and ramps carry it from
//! one step to the next. Steps lie on a grid of the unit's own time, so nothing depends on the
//! host's blocks.

use super::placed_image::blend;
use super::{Method, Stage, Trajectory};
use crate::mixer::Mixer;
use crate::{Channel, Channels, Control, Fade, Gain, Time};

/// The time between steps: six blocks at 48 kHz, in which a runner covers 8 cm.
const STEP: Time = Time::from_millis(16);

impl Stage {
    /// Lays the grid so that a step falls on `now`.
    pub(crate) fn align_steps(&mut self, now: Time) {
        self.step_phase = Time::from_ticks(now.ticks() % STEP.ticks());
    }

    /// The last step at or before `time`.
    fn step_before(&self, time: Time) -> Time {
        time.since(Time::from_ticks((time + STEP).since(self.step_phase).ticks() % STEP.ticks()))
    }

    /// When a row is next to be written, if ever.
    pub(crate) fn next_due(&self) -> Option<Time> {
        (!self.unsettled.is_empty()).then_some(self.next_step)
    }

    /// Makes every source be at `to` where it was at `from`, and go on from there.
    pub(crate) fn retime(&mut self, from: Time, to: Time) {
        for source in &mut self.sources {
            if let Some(trajectory) = &mut source.trajectory {
                trajectory.retime(from, to);
            }
            source.steered = Time::ZERO;
        }
        self.next_step = self.step_before(to) + STEP;
    }

    /// Copies one source's place, and any trajectory that it is on, from `other`.
    pub(crate) fn take_position(&mut self, other: &Self, input: Channel) {
        let (ours, theirs) = (&mut self.sources[input.index()], &other.sources[input.index()]);
        (ours.spot, ours.trajectory, ours.steered) =
            (theirs.spot, theirs.trajectory, theirs.steered);
    }

    /// Copies from `other` whether one source's row follows its position.
    pub(crate) fn take_panned(&mut self, other: &Self, input: Channel) {
        self.panned.set(input, other.panned.contains(input));
        self.unsettled.set(input, other.unsettled.contains(input));
        self.next_step = other.next_step;
    }

    /// Whether a source is bound for the same place in `other`.
    pub(crate) fn is_placed_alike(&self, other: &Self, input: Channel) -> bool {
        let place = |stage: &Self| stage.sources[input.index()].spot.map(|spot| spot.point);
        place(self) == place(other)
    }

    /// Whether `other` would give a source the same row at any place.
    pub(crate) fn pans_alike(&self, other: &Self, input: Channel) -> bool {
        let manner = |stage: &Self| {
            let source = &stage.sources[input.index()];
            (stage.speakers, stage.panner, source.width, source.subset, source.method)
        };
        manner(self) == manner(other)
    }

    /// Whether a source's position gives its row, with no crosspoint set by hand since.
    pub(crate) fn gives_row(&self, mixer: &Mixer, input: Channel) -> bool {
        let source = &self.sources[input.index()];
        let Some(spot) = source.spot.filter(|_| self.panned.contains(input)) else { return false };
        // A blend cannot be checked without the show's images.
        if source.method != Method::Geometry || self.is_steering(input) {
            return true;
        }
        let row = self.pan(spot.point, source.width, source.subset);
        self.rigged().iter().all(|output| {
            let (point, output) = (mixer.crosspoint(input, output), output.index());
            let lateness =
                point.delay.target().time().seconds() - row.delay(output).time().seconds();
            (point.level.target().0 - row.gains[output]).abs() < 1e-4 && lateness.abs() < 1e-5
        })
    }
}

impl Control {
    /// Takes the latest step that has fallen due. Those before it are skipped, since they leave no
    /// trace: that is what lets a chase run through hours of moves at once.
    pub(crate) fn step_sources(&mut self) {
        let Some(due) = self.state.stage.next_due().filter(|&due| due <= self.state.now) else {
            return;
        };
        let step = self.state.stage.step_before(self.state.now);
        for input in std::mem::take(&mut self.state.stage.unsettled).iter() {
            let has_skipped =
                step > due && self.state.stage.sources[input.index()].trajectory.is_some();
            if has_skipped {
                self.write_row(input, step, Time::ZERO);
            }
            self.aim(
                input,
                if has_skipped { step } else { due },
                self.state.stage.panner.smoothing,
            );
        }
    }

    /// Holds those of `inputs` that are on a trajectory, or lets them go on.
    pub(crate) fn hold_sources(&mut self, inputs: Channels, on: bool) {
        for input in inputs.iter() {
            if let Some(trajectory) = &mut self.state.stage.sources[input.index()].trajectory {
                trajectory.hold(self.state.now, on);
                self.aim(input, self.state.now, STEP);
            }
        }
    }

    /// Brings a row up to date now or, if it has been written since the last step, at the next.
    pub(super) fn steer(&mut self, input: Channel) {
        let (now, stage) = (self.state.now, &mut self.state.stage);
        let steered = stage.sources[input.index()].steered;
        if !stage.panned.contains(input) {
            // The source has no earlier position to move from, so its row is set at once.
            stage.panned.set(input, true);
            self.write_row(input, now, Time::ZERO);
            self.aim(input, now, Time::ZERO);
        } else if steered == now || steered < stage.step_before(now) {
            self.aim(input, now, self.state.stage.panner.smoothing);
        } else {
            self.steer_soon(input.into());
        }
    }

    /// Brings the rows of those `inputs` that are panned up to date at the next step.
    pub(crate) fn steer_soon(&mut self, inputs: Channels) {
        let stage = &mut self.state.stage;
        stage.unsettled |= inputs & stage.panned;
        stage.next_step = stage.step_before(self.state.now) + STEP;
    }

    /// Ramps a row to where its trajectory will be at the next step or, if it is on none, to where
    /// it stands, over `smoothing`.
    fn aim(&mut self, input: Channel, from: Time, smoothing: Time) {
        let stage = &mut self.state.stage;
        let source = &mut stage.sources[input.index()];
        source.steered = from;
        stage.unsettled.set(input, false);
        let Some(end) = source.trajectory.as_ref().and_then(Trajectory::end) else {
            return self.write_row(input, from, smoothing);
        };
        let next = stage.step_before(from) + STEP;
        self.write_row(input, from, next.min(end).since(from));
        if end > from {
            self.steer_soon(input.into());
        } else {
            self.state.stage.sources[input.index()].trajectory = None;
        }
    }

    /// Brings up to date at once the rows that were to wait for the next step.
    pub(crate) fn settle_rows(&mut self) {
        for input in self.state.stage.unsettled.iter() {
            self.aim(input, self.state.now, Time::ZERO);
        }
    }

    /// Writes those of the rows of `inputs` that a long chase has put off.
    pub(crate) fn write_postponed_rows(&mut self, inputs: Channels) {
        for input in self.controller.take_postponed_rows(inputs).iter() {
            self.pan_row(input, self.state.now, Time::ZERO);
        }
    }

    fn write_row(&mut self, input: Channel, start: Time, time: Time) {
        if !self.controller.postpones_row(input) {
            self.pan_row(input, start, time);
        }
    }

    /// Ramps a row, from `start` on, to where its source is `time` later.
    fn pan_row(&mut self, input: Channel, start: Time, time: Time) {
        let stage = &self.state.stage;
        let source = &stage.sources[input.index()];
        let Some(position) = source.position(start + time) else { return };
        let blended = match source.method {
            Method::Images(subspace) => blend(self.controller.placed_images(), subspace, position),
            Method::Geometry => None,
        };
        let (row, outputs, sends) = match blended {
            Some((row, sends)) => (row, Channels::ALL, Some(sends)),
            None => (stage.pan(position, source.width, source.subset), stage.rigged(), None),
        };
        for output in outputs.iter() {
            let (gain, delay) = (Gain(row.gains[output.index()]), row.delay(output.index()));
            self.state.mixer.steer(input, output, (gain, delay), start, time);
        }
        self.changes.levels.add(input, outputs);
        self.changes.delays.add(input, outputs);
        if let Some(sends) = sends {
            self.fade_sends(input, sends, Fade::over(time));
        }
    }
}
