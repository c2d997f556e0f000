//! The rigs that users copy, and what earlier releases saved.

use std::path::{Path, PathBuf};

use haasbox_bridge::Offline;
use haasbox_unit::SampleRate;
use haasbox_unit::stage::Rig;

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

#[test]
fn each_rig_file_hangs_its_built_in_rig() {
    let names = ["stereo", "5.1", "7.1.4", "proscenium", "in-the-round", "ring"];
    for (name, rig) in names.into_iter().zip(Rig::ALL) {
        // A copy, since opening a show numbers the files beside it.
        let folder = tempfile::tempdir().unwrap();
        let show = folder.path().join("rig.toml");
        std::fs::copy(in_repository(&format!("presets/rigs/{name}.toml")), &show).unwrap();
        let mut unit = Offline::new(SampleRate::HZ_48000);
        unit.open_show(&show).unwrap();
        assert_eq!(unit.state().stage.speakers, rig.speakers(), "{name}");
    }
}
