//! The reverb presets as text.

use std::path::Path;

use haasbox_protocol::script::Payload;
use haasbox_unit::reverb::{Preset, Reverb, ReverbChange, ReverbCommand};
use haasbox_unit::{Command, Control, Engine, Origin, Outcome};

fn engine_after(commands: impl IntoIterator<Item = Command>) -> Reverb {
    let mut control = Control::default();
    for command in commands {
        assert_eq!(control.apply(&command, Origin::Local), Outcome::Applied);
    }
    Reverb { preset: None, ..*control.state().reverbs.engine(Engine::FIRST) }
}

#[test]
fn each_file_sets_every_value_as_the_built_in_preset_does() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../presets/reverbs");
    assert_eq!(folder.read_dir().unwrap().count(), Preset::ALL.len());
    for preset in Preset::ALL {
        let lines =
            haasbox_show::script::read(&folder.join(preset.name()).with_extension("txt")).unwrap();
        let commands = lines.into_iter().map(|(_, line)| match line.payload {
            Payload::Do(command) => *command,
            raw => panic!("{raw:?} is not in plain words"),
        });
        let built_in = ReverbCommand::Change(Engine::FIRST, ReverbChange::Preset(preset));
        assert!(engine_after(commands) == engine_after([built_in.into()]), "{preset:?}");
    }
}
