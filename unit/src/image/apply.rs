//! Carries out image commands.

use super::{Image, ImageCommand, RecallRamp};
use crate::show::ShowEvent;
use crate::{Channel, Control, Decibels, Event, Fade, Level, Refusal, Time};

impl Control {
    pub(crate) fn image(&mut self, command: &ImageCommand) -> Result<(), Refusal> {
        match *command {
            ImageCommand::Set { input, tracked: true, .. }
            | ImageCommand::Recall { input, tracked: true, .. }
                if !self.state.tracking.enabled.contains(input) =>
            {
                return Err(Refusal::TrackingOff(input));
            }
            ImageCommand::Set { input, ref image, time, point, .. } => {
                self.move_to_image(input, image, RecallRamp { levels: true, delays: true, time })?;
                if let Some(point) = point {
                    self.state.tracking.points[input.index()] = Some(point);
                    self.show_on_plan(input, point);
                    self.emit(Event::Placed(input, point));
                }
            }
            ImageCommand::Recall { input, number, time, .. } => {
                let image = self.controller.image(number).ok_or(Refusal::NoSuchImage(number))?;
                let timed = |time| RecallRamp { levels: true, delays: true, time };
                self.move_to_image(input, &image, time.map_or(self.state.tracking.ramp, timed))?;
                self.state.tracking.recalled[input.index()] = Some(number);
                self.emit(Event::Show(ShowEvent::ImageRecalled(input, number)));
            }
            ImageCommand::Tracking(inputs) => self.state.tracking.enabled = inputs,
            ImageCommand::RecallRamp(ramp) => self.state.tracking.ramp = ramp,
        }
        Ok(())
    }

    fn move_to_image(
        &mut self,
        input: Channel,
        image: &Image,
        ramp: RecallRamp,
    ) -> Result<(), Refusal> {
        for &level in image.levels.iter().chain(&image.sends) {
            Level::from(level).check(Decibels::UNITY)?;
        }
        let time_if = |enabled| if enabled { ramp.time } else { Time::ZERO };
        let fade = Fade::over(time_if(ramp.levels));
        for (output, level) in Channel::all().zip(image.levels) {
            self.fade_crosspoint(input, output, level.into(), fade);
        }
        self.fade_sends(input, image.sends, fade);
        self.glide_row(input, &image.delays, time_if(ramp.delays));
        Ok(())
    }
}
