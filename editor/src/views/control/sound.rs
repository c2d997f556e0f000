//! The program's choice of sound device. A plugin has no such page.

use egui::Ui;
use haasbox_bridge::{AudioDriver, AudioSettings, Health};
use haasbox_unit::Side;

use super::fields::{advice, health, pick};
use super::settings_worker::SettingsWorker;
use crate::sound::{SoundDevices, SoundStatus};
use crate::widgets::{card, choice, labelled};

const DRIVERS: [(AudioDriver, &str); 3] = [
    (AudioDriver::Device, "A sound device"),
    (AudioDriver::Jack, "JACK"),
    (AudioDriver::None, "No sound"),
];
const SYSTEM_DEFAULT: (&str, &str) = (AudioSettings::DEFAULT_DEVICE, "The system's default");
const WINDOWS_LIMITS: &str = "Windows shares the device, and has no ASIO here. Set its channels and \
    its rate in the Sound control panel: any other rate is converted.";

pub(super) fn show(ui: &mut Ui, devices: &dyn SoundDevices, worker: Option<&SettingsWorker>) {
    let before = devices.settings();
    let mut form = Form { devices, status: devices.status(), settings: before.clone() };
    card(ui, "Sound", |ui| form.output(ui));
    if before.driver == AudioDriver::Device {
        card(ui, "Live inputs", |ui| form.input(ui));
    }
    let Form { settings, .. } = form;
    if settings != before {
        devices.choose(settings.clone());
        if let Some(worker) = worker {
            worker.change(|saved| saved.audio = settings);
        }
    }
}

struct Form<'a> {
    devices: &'a dyn SoundDevices,
    status: SoundStatus,
    settings: AudioSettings,
}

impl Form<'_> {
    fn output(&mut self, ui: &mut Ui) {
        let driver = self.settings.driver;
        self.settings.driver =
            labelled(ui, "Run on", |ui| choice(ui, driver, &DRIVERS)).unwrap_or(driver);
        if driver == AudioDriver::Device {
            let chosen = self.settings.output_name();
            if let Some(name) = self.device(ui, Side::Output, chosen, &[SYSTEM_DEFAULT]) {
                self.settings.set_output(name);
            }
            self.channels(ui, Side::Output);
            let Self { status, settings, .. } = self;
            let (words, rates) = (["Rate", "Sample rate", "The device's own"], &status.rates);
            number(ui, words, &mut settings.rate, rates, |hertz| format!("{hertz} Hz"));
            let (words, buffers) = (["Buffer", "Buffer size", "Automatic"], &status.buffers);
            number(ui, words, &mut settings.buffer, buffers, |frames| format!("{frames} frames"));
        }
        health(ui, &self.status.health[Side::Output.index()]);
        match driver {
            AudioDriver::Jack => advice(ui, "The JACK server sets the rate and the buffer."),
            AudioDriver::Device if cfg!(windows) => advice(ui, WINDOWS_LIMITS),
            AudioDriver::Device | AudioDriver::None => {}
        }
    }

    fn input(&mut self, ui: &mut Ui) {
        let fixed =
            [("", "The same as the output"), (AudioSettings::NO_DEVICE, "None"), SYSTEM_DEFAULT];
        if let Some(name) = self.device(ui, Side::Input, &self.settings.input, &fixed) {
            self.settings.set_input(name);
        }
        if self.settings.input_name().is_none() {
            return;
        }
        self.channels(ui, Side::Input);
        match &self.status.health {
            [Health::Off, Health::Open(_)] => {
                advice(ui, "It has no inputs that can be opened. Choose another device.");
            }
            [input, _] => health(ui, input),
        }
    }

    /// Shows a menu of the `fixed` choices and then the devices, and returns the name just chosen.
    fn device(
        &self,
        ui: &mut Ui,
        side: Side,
        chosen: &str,
        fixed: &[(&str, &str)],
    ) -> Option<String> {
        let options = || {
            let fixed = fixed.iter().map(|&(name, text)| (name.into(), text.into()));
            let devices = self.devices.names(side).into_iter().map(|name| (name.clone(), name));
            fixed.chain(devices).collect()
        };
        let text = fixed.iter().find(|(name, _)| *name == chosen).map_or(chosen, |(_, text)| text);
        let name = ["Input device", "Output device"][side.index()];
        pick(ui, ["Device", name], (&chosen.to_owned(), text), options)
    }

    fn channels(&mut self, ui: &mut Ui, side: Side) {
        let (name, chosen) = match side {
            Side::Input => ("Input channels", &mut self.settings.inputs),
            Side::Output => ("Output channels", &mut self.settings.outputs),
        };
        let counts: Vec<_> = (1..=self.status.channels[side.index()]).collect();
        number(ui, ["Channels", name, "All"], chosen, &counts, |count| {
            format!("The first {count}")
        });
    }
}

/// Shows a menu of the `offered` numbers, after 0, which reads as `automatic`.
fn number<T: Copy + Default + PartialEq + Send + Sync + 'static>(
    ui: &mut Ui,
    [label, name, automatic]: [&str; 3],
    chosen: &mut T,
    offered: &[T],
    describe: impl Fn(T) -> String,
) {
    let text = |number| if number == T::default() { automatic.into() } else { describe(number) };
    let options = || {
        let numbers = [T::default()].into_iter().chain(offered.iter().copied());
        numbers.map(|number| (number, text(number))).collect()
    };
    if let Some(number) = pick(ui, [label, name], (&*chosen, &text(*chosen)), options) {
        *chosen = number;
    }
}
