//! The preview through a measured head: the KEMAR set that Debian's libmysofa1 installs.

use std::f64::consts::TAU;
use std::path::Path;
use std::time::Duration;

use haasbox_bridge::{Bridge, Offline, Report, Settings};
use haasbox_media::sofa;
use haasbox_protocol::words;
use haasbox_unit::{Control, SampleRate};

const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

/// The ears' impulse responses for a loudspeaker at `place`.
fn ears(offline: &mut Offline, place: &str) -> [Vec<f32>; 2] {
    for text in ["matrix diagonal", "headphones on", &format!("speaker 1 at {place}")] {
        offline.submit(&words::parse(text).unwrap());
    }
    let mut channels = [vec![0.0; 12_000], vec![0.0; 12_000]];
    channels[0][8000] = 1.0;
    offline.process(&mut channels, 0..12_000);
    channels.map(|channel| channel[8000..].to_vec())
}

fn wearing_kemar(hertz: u32) -> Offline {
    let mut offline = Offline::new(SampleRate::new(hertz).unwrap());
    offline.set_hrtf(sofa::read(Path::new(KEMAR)).unwrap());
    offline
}

/// What the file holds for an azimuth, to the left, and an elevation.
fn measured(angles: [f32; 2]) -> [Vec<f32>; 2] {
    let bytes = std::fs::read(KEMAR).unwrap();
    let file = sofar::hdf::parse_with_children(&bytes).unwrap();
    let [places, responses] = ["SourcePosition", "Data.IR"].map(|name| -> Vec<f32> {
        let data = file.get_child(name).unwrap().unwrap().data;
        data.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes) as f32).collect()
    });
    let index = places.chunks(3).position(|place| place[..2] == angles).unwrap();
    [0, 1].map(|ear| responses[(2 * index + ear) * 512..][..512].to_vec())
}

fn level(samples: &[f32], cycles: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (frame, &sample) in samples.iter().enumerate() {
        let (sin, cos) = (TAU * cycles * frame as f64).sin_cos();
        (real, imaginary) = (real + cos * f64::from(sample), imaginary + sin * f64::from(sample));
    }
    20.0 * real.hypot(imaginary).log10()
}

/// In milliseconds.
fn onset(samples: &[f32], hertz: u32) -> f64 {
    let peak = samples.iter().fold(0f32, |peak, sample| peak.max(sample.abs()));
    samples.iter().position(|sample| sample.abs() > 0.2 * peak).unwrap() as f64 * 1e3
        / f64::from(hertz)
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's KEMAR head")]
fn kemar_hears_ahead_at_the_travel_time_and_the_right_with_its_right_ear_at_any_rate() {
    for hertz in [48_000, 96_000] {
        let mut offline = wearing_kemar(hertz);
        let ahead = ears(&mut offline, "0 3.432 0");
        assert!(ahead.iter().all(|ear| (onset(ear, hertz) - 10.0).abs() < 0.05));

        let [left, right] = ears(&mut offline, "3.432 0 0");
        let between = onset(&left, hertz) - onset(&right, hertz);
        // A sphere of its size gives 0.66 ms.
        assert!((0.6..0.8).contains(&between), "{between} ms");
        let cycles = 6000.0 / f64::from(hertz);
        assert!(level(&right, cycles) > level(&left, cycles) + 10.0);
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's KEMAR head")]
fn kemar_at_48_khz_tells_ears_and_directions_apart_as_the_file_does_at_44_1() {
    let mut offline = wearing_kemar(48_000);
    let heard = ["-2 0 0", "0 -1.732 1"].map(|place| ears(&mut offline, place)).concat();
    let measured = [[90.0, 0.0], [180.0, 30.0]].map(measured).concat();
    for hertz in [650.0, 1000.0, 2550.0, 5000.0, 13_000.0] {
        let added =
            |ear: usize| level(&heard[ear], hertz / 48e3) - level(&measured[ear], hertz / 44.1e3);
        assert!((1..4).all(|ear| (added(ear) - added(0)).abs() < 1.0), "{hertz} Hz");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's KEMAR head")]
fn kemars_ear_canal_is_not_heard_on_top_of_the_listeners_own() {
    let resonance = |ear: &[f32], rate: f64| level(ear, 2300.0 / rate) - level(ear, 700.0 / rate);
    assert!(resonance(&measured([0.0, 0.0])[0], 44.1e3) > 15.0);
    let heard = resonance(&ears(&mut wearing_kemar(48_000), "0 2 0")[0], 48e3);
    assert!(heard.abs() < 5.0, "{heard} dB");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's KEMAR head")]
fn a_file_that_is_no_head_is_named_with_its_fault() {
    let (folder, kemar) = (tempfile::tempdir().unwrap(), std::fs::read(KEMAR).unwrap());
    let path = folder.path().join("head.sofa");
    for (bytes, fault) in [
        (&b""[..], "not a SOFA file"),
        (b"RIFF\0\0\0\0WAVEfmt ", "not a SOFA file"),
        (&kemar[..100], "damaged"),
        (&kemar[..kemar.len() / 2], "damaged"),
    ] {
        std::fs::write(&path, bytes).unwrap();
        let message = sofa::read(&path).unwrap_err().to_string();
        assert!(message.contains("head.sofa") && message.contains(fault), "{message}");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's KEMAR head")]
fn a_head_beyond_the_stated_limit_is_refused_with_it() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::copy(KEMAR, &file).unwrap();
    file.as_file().set_len((512 << 20) + 1).unwrap();
    assert!(sofa::read(file.path()).unwrap_err().to_string().contains("512 MiB"));
}

#[test]
fn a_head_that_the_settings_name_in_vain_is_reported() {
    let (bridge, _audio) = Bridge::new(Control::default());
    let reports = bridge.reports().clone();
    let mut settings = Settings::default();
    (settings.udp_port, settings.midi_ports) = (0, false);
    settings.sofa = Some("no such head.sofa".into());
    bridge.listen(settings);
    let mut reports = std::iter::from_fn(|| reports.recv_timeout(Duration::from_secs(30)).ok());
    assert!(
        reports
            .any(|report| matches!(report, Report::Problem(why) if why.contains("no such head")))
    );
}
