//! The choice of a sound device, which only a program offers.

use std::fs;
use std::sync::{Arc, Mutex};

use haasbox_bridge::{AudioDriver, AudioSettings, Health};
use haasbox_editor::{SoundDevices, SoundStatus, View};
use haasbox_unit::Side;

use crate::control::{QUIET, following, until};
use crate::rig::Rig;

/// A program with two devices. The one called "Rig" has eight channels, and the other is broken.
#[derive(Default)]
struct Program(Mutex<AudioSettings>);

impl SoundDevices for Program {
    fn names(&self, side: Side) -> Vec<String> {
        [vec!["Mics".into()], vec!["Rig".into(), "Broken".into()]][side.index()].clone()
    }

    fn settings(&self) -> AudioSettings {
        self.0.lock().unwrap().clone()
    }

    fn choose(&self, settings: AudioSettings) {
        *self.0.lock().unwrap() = settings;
    }

    fn status(&self) -> SoundStatus {
        let mut status = SoundStatus::default();
        if self.settings().output == "Broken" {
            status.health[1] = Health::Failed("it has fallen over".into());
        } else {
            (status.health[1], status.channels[1]) = (Health::Open("well".into()), 8);
            (status.rates, status.buffers) = (vec![48_000, 96_000], vec![64, 128]);
        }
        status
    }
}

fn offer_devices(rig: &mut Rig) -> Arc<Program> {
    let (program, editor) = (Arc::new(Program::default()), rig.harness.state_mut());
    *editor = editor.take().map(|editor| editor.with_sound_devices(program.clone()));
    rig.settle();
    program
}

fn pick(rig: &mut Rig, menu: &str, option: &str) {
    rig.click(menu);
    rig.click(option);
}

#[test]
fn a_plugins_window_has_neither_the_page_nor_the_light() {
    let mut rig = Rig::new(View::Control, &[]);
    assert!(!rig.shows("Sound") && !rig.shows("Audio open") && !rig.shows("Audio off"));
    offer_devices(&mut rig);
    assert!(rig.shows("Sound") && rig.shows("Audio open"));
}

#[test]
fn a_choice_is_put_in_force_and_saved_and_reopens_no_port() {
    let (mut rig, path, _folder) = following(QUIET);
    let ports = |rig: &Rig| rig.bridge.refresh(Box::default()).recv().unwrap().ports;
    let (program, before) = (offer_devices(&mut rig), ports(&rig));
    pick(&mut rig, "Output device", "Rig");
    pick(&mut rig, "Output channels", "The first 4");
    pick(&mut rig, "Sample rate", "96000 Hz");
    pick(&mut rig, "Buffer size", "128 frames");
    pick(&mut rig, "Input device", "Mics");
    let saved = format!(
        "{QUIET}audio.output = \"Rig\"\naudio.outputs = 4\naudio.rate = 96000\naudio.buffer = 128\n\
         audio.input = \"Mics\"\n"
    );
    until(&mut rig, |_| fs::read_to_string(&path).unwrap() == saved);
    assert_eq!(program.settings(), rig.bridge.settings_file().unwrap().read().unwrap().audio);

    pick(&mut rig, "Output device", "Broken");
    assert!(rig.shows("it has fallen over") && rig.shows("Audio failed"));
    let AudioSettings { outputs, rate, buffer, input, .. } = program.settings();
    assert_eq!((outputs, rate, buffer, input.as_str()), (0, 0, 0, "Mics"));
    rig.click("JACK");
    assert_eq!(program.settings().driver, AudioDriver::Jack);
    assert!(!rig.shows("Sample rate"));
    assert_eq!(ports(&rig), before, "a port 0 that is opened again gets another number");
}

#[test]
fn a_device_that_is_typed_into_the_file_is_taken_up_with_it() {
    let (mut rig, path, _folder) = following(QUIET);
    let program = offer_devices(&mut rig);
    fs::write(path, format!("{QUIET}[audio]\noutput = 'Rig'\n")).unwrap();
    until(&mut rig, |rig| rig.shows("Use the file"));
    assert_eq!(program.settings().output, "");
    rig.click("Use the file");
    assert_eq!(program.settings().output, "Rig");
}
