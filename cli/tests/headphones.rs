//! `haasbox render --headphones`, from files to a file.

use std::process::Command;

use haasbox_media::audio::{Reader, Writer};
use haasbox_unit::SampleRate;

const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";
/// A click on a loudspeaker that is 20 ms to the left of the seat.
const SCRIPT: &str = "0 do matrix off
0 do input 1 level 0 dB
0 do output 40 level 0 dB
0 do crosspoint 1 40 level 0 dB
0 do speaker 40 at -4.864 1 0
0 do seat 2 1 0
";

/// Each ear, or what the program complained of.
fn render(options: &[&str]) -> Result<[Vec<f32>; 2], String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("script.txt"), SCRIPT).unwrap();
    let mut click = Writer::create(&folder.path().join("in.wav"), 1, SampleRate::HZ_48000).unwrap();
    click.write(&[vec![1.0]], 0..1).unwrap();
    click.finish().unwrap();
    let result = Command::new(env!("CARGO_BIN_EXE_haasbox"))
        .current_dir(folder.path())
        .args("render --headphones --input in.wav --script script.txt --output out.wav".split(' '))
        .args(options)
        .output()
        .unwrap();
    if !result.status.success() {
        return Err(String::from_utf8_lossy(&result.stderr).into());
    }
    let mut reader = Reader::open(&folder.path().join("out.wav")).unwrap();
    assert_eq!(reader.channels(), 2);
    let mut ears = [vec![0.0; 2000], vec![0.0; 2000]];
    reader.read(&mut ears, 2000).unwrap();
    Ok(ears)
}

fn loudest(ear: &[f32]) -> (usize, f32) {
    ear.iter().map(|sample| sample.abs()).enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's KEMAR head")]
fn either_head_hears_a_loudspeaker_on_the_left_after_its_travel_time() {
    let (computed, measured) = (render(&[]).unwrap(), render(&["--sofa", KEMAR]).unwrap());
    assert!(computed != measured);
    for ears in [computed, measured] {
        let [left, right] = ears.map(|ear| loudest(&ear));
        assert!(
            (935..960).contains(&left.0) && (961..1010).contains(&right.0),
            "{left:?} {right:?}"
        );
        assert!(left.1 > 2.0 * right.1);
    }
}

#[test]
fn a_head_that_cannot_be_read_stops_the_render() {
    let complaint = render(&["--sofa", "in.wav"]).unwrap_err();
    assert!(complaint.contains("in.wav: it is not a SOFA file"), "{complaint}");
}
