//! The output and the input that one choice of audio settings asks for.

use anyhow::Result;
use haasbox_bridge::{AudioDriver, AudioSettings, Health, Report};
use haasbox_editor::SoundStatus;
use haasbox_unit::SampleRate;

use super::IfAbsent;
use super::error::DeviceError;
use super::input::{Input, SharedCapture};
use super::output::{Output, Unit};
use super::watchdog::Watched;

pub(super) struct Streams {
    output: Watched<Output>,
    /// The input, if it is a stream apart from the output. It is open only while the output is.
    input: Option<Watched<Input>>,
    /// Whether the input is one that nobody has named and that has never opened. Many output
    /// devices have no inputs, so such an input is not waited for.
    is_input_optional: bool,
}

impl Streams {
    /// Both are closed until [`Streams::open`].
    pub(super) fn new(unit: Unit, settings: &AudioSettings) -> Self {
        let capture = SharedCapture::default();
        let name = settings.input_name().filter(|_| settings.driver == AudioDriver::Device);
        Self {
            input: name.map(|name| Watched::new(Input::new(name, settings, capture.clone()))),
            output: Watched::new(Output::new(unit, settings, capture)),
            is_input_optional: settings.input.is_empty() && settings.inputs == 0,
        }
    }

    /// Opens both for the first time, and says how that has gone.
    pub(super) fn open(&mut self, if_absent: IfAbsent) -> Result<Vec<Report>> {
        let mut reports = Vec::new();
        match self.output.open() {
            Err(error) if if_absent == IfAbsent::Fail => return Err(error),
            Err(error) => reports.extend(self.output.wait(&error)),
            Ok(()) => {
                if let Health::Open(how) = self.output.health() {
                    reports.push(Report::Notice(format!("running {how}")));
                }
                reports.extend(self.open_input(if_absent)?);
            }
        }
        Ok(reports)
    }

    /// Opens the input at the rate of the output.
    fn open_input(&mut self, if_absent: IfAbsent) -> Result<Option<Report>> {
        let (Some(input), Some(rate)) = (&mut self.input, self.output.stream.rate()) else {
            return Ok(None);
        };
        input.stream.rate = rate;
        match (input.open(), std::mem::take(&mut self.is_input_optional)) {
            (Ok(()), _) => Ok(match input.health() {
                Health::Open(how) => Some(Report::Notice(format!("hearing {how}"))),
                Health::Failed(_) | Health::Off => None,
            }),
            (Err(error), true) => {
                self.input = None;
                Ok(Some(Report::Notice(match error.downcast_ref() {
                    Some(DeviceError::Absent) => {
                        "there are no inputs until a device is chosen".into()
                    }
                    _ => format!("there are no inputs ({error:#})"),
                })))
            }
            (Err(error), false) if if_absent == IfAbsent::Fail => Err(error),
            (Err(error), false) => Ok(input.wait(&error)),
        }
    }

    /// Keeps both open, and gives any news of them.
    pub(super) fn check(&mut self) -> impl Iterator<Item = Report> + use<> {
        let was_open = self.output.is_open();
        let of_output = self.output.check();
        let of_input = match (was_open, self.output.is_open(), &mut self.input) {
            (false, true, _) => self.open_input(IfAbsent::Wait).ok().flatten(),
            // When a whole interface goes, it would be wrong to say that its outputs carry on.
            (true, true, Some(input)) if self.output.is_running() => input.check(),
            (true, false, Some(input)) => {
                input.close();
                None
            }
            _ => None,
        };
        of_output.into_iter().chain(of_input)
    }

    /// The rate, while the output is open.
    pub(super) fn rate(&self) -> Option<SampleRate> {
        self.output.stream.rate()
    }

    pub(super) fn status(&self) -> SoundStatus {
        let (output, input) = (&self.output.stream.device.capabilities, self.input.as_ref());
        let mut status = SoundStatus::default();
        status.health = [input.map_or(Health::Off, Watched::health), self.output.health()];
        status.channels =
            [input.map_or(0, |input| input.stream.capabilities.channels()), output.channels()];
        (status.rates, status.buffers) = (output.rates(), output.buffers());
        status
    }
}
