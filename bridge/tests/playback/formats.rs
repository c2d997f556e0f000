//! Files as libsndfile writes them (see files/make.py), and as recorders leave them.

use std::path::Path;

use haasbox_media::audio::Reader;

use crate::rig::*;

fn triangle(frames: usize, channel: usize) -> Vec<f32> {
    let sample = |frame: usize| (frame * (7 + 4 * channel) % 60_000).abs_diff(30_000) as f32;
    (0..frames).map(|frame| (sample(frame) - 15_000.0) / 32_768.0).collect()
}

fn sweep() -> Vec<f32> {
    let sample = |t: f64| 0.5 * (std::f64::consts::TAU * (200.0 + 300.0 * t) * t).sin();
    (0..96_000).map(|frame| sample(f64::from(frame) / 48_000.0) as f32).collect()
}

pub(crate) fn read_all(path: &Path) -> Vec<Vec<f32>> {
    let mut reader = Reader::open(path).unwrap();
    let frames = reader.frames() as usize;
    let mut channels = vec![vec![0.0; frames]; reader.channels()];
    assert_eq!(reader.read(&mut channels, frames).unwrap(), frames);
    channels
}

fn read_bytes(bytes: &[u8]) -> Vec<Vec<f32>> {
    let folder = tempfile::tempdir().unwrap();
    put(folder.path(), "file", bytes);
    read_all(&folder.path().join("file"))
}

#[test]
fn every_uncompressed_kind_is_read_exactly() {
    let aiff = ["16.aiff", "24.aiff", "sowt.aifc", "float.aifc"];
    for name in aiff.into_iter().chain(["24.rf64", "32-extensible.wav", "double.wav"]) {
        assert_eq!(Reader::open(&fixture(name)).unwrap().rate().hertz(), 44_100, "{name}");
        assert_eq!(read_all(&fixture(name)), [0, 1, 2].map(|n| triangle(101, n)), "{name}");
    }
}

#[test]
fn eight_bits_are_unsigned_in_wav_and_signed_in_aiff() {
    let expected = [[-1.0, -0.5, 0.0, 127.0 / 128.0]];
    let format = [1 | 1 << 16, 8000, 8000, 1 | 8 << 16].map(u32::to_le_bytes);
    let chunks = [chunk(b"fmt ", format.as_flattened()), chunk(b"data", &[0, 64, 128, 255])];
    assert_eq!(read_bytes(&riff(&chunks)), expected);
    let aiff = b"FORM\0\0\0\x32AIFFCOMM\0\0\0\x12\0\x01\0\0\0\x04\0\x08\x40\x0B\xFA\0\0\0\0\0\0\0\
        SSND\0\0\0\x0C\0\0\0\0\0\0\0\0\x80\xC0\0\x7F";
    assert_eq!(read_bytes(aiff), expected);
}

#[test]
fn a_compressed_wav_is_refused_with_the_remedy() {
    let mu_law = [7 | 1 << 16, 8000, 8000, 1 | 8 << 16].map(u32::to_le_bytes);
    let folder = tempfile::tempdir().unwrap();
    let chunks = [chunk(b"fmt ", mu_law.as_flattened()), chunk(b"data", &[0xFF, 0xFB, 0x90, 0])];
    put(folder.path(), "phone.wav", &riff(&chunks));
    let error = Reader::open(&folder.path().join("phone.wav")).err().unwrap();
    assert!(error.to_string().ends_with("save it as PCM"), "{error}");
}

#[test]
fn bw64_takes_its_length_from_ds64_and_does_not_play_its_metadata() {
    let sound = noise(1, 100);
    let [format, mut data] = wave_chunks(48_000, &[&sound]);
    data[4..8].fill(0xFF);
    let rest = [format, chunk(b"chna", &[0; 44]), data, chunk(b"axml", b"<ebuCoreMain/>")].concat();
    let sizes = [40 + rest.len() as u64, 300, 0].map(u64::to_le_bytes);
    let sizes = chunk(b"ds64", &[sizes.as_flattened(), &[0; 4]].concat());
    let bytes = [&b"BW64\xFF\xFF\xFF\xFFWAVE"[..], &sizes, &rest].concat();
    assert_same(&read_bytes(&bytes)[0], &sound);
}

#[test]
fn flac_plays_bit_exact_from_anywhere_and_round_a_loop() {
    let mut rig = Rig::with(&[]);
    std::fs::copy(fixture("triangle.flac"), rig.path().join("a.flac")).unwrap();
    rig.say("playback 1 go a from 1.5 s loop from 0.7 s repeats 1");
    let ([_, heard], sound) = (rig.hear(86_400), triangle(96_000, 1));
    assert_same(&heard, &[&sound[72_000..], &sound[33_600..]].concat());
}

#[test]
fn an_mp3_has_its_true_length_with_no_encoder_delay_and_seeks_to_the_sample() {
    let whole = read_all(&fixture("sweep.mp3")).remove(0);
    // libsndfile's own decoding is 0.022 out; one frame's slip would be 0.09.
    assert!(largest_difference(&whole[2000..94_000], &sweep()[2000..94_000]) < 0.03);
    assert_eq!(whole.len(), 96_000);
    let (mut reader, mut part) = (Reader::open(&fixture("sweep.mp3")).unwrap(), [[0.0; 999]]);
    for start in [70_001, 30_000, 5, 95_001] {
        reader.seek(start as u64);
        reader.read(&mut part, 999).unwrap();
        assert!(largest_difference(&part[0], &whole[start..start + 999]) < 1e-6, "{start}");
    }
}

#[test]
fn an_mp3_that_states_no_length_is_counted() {
    let bytes = std::fs::read(fixture("sweep.mp3")).unwrap();
    // The first packet, of 384 bytes, is the tag; it says how many follow.
    let packets = u32::from_be_bytes(bytes[29..33].try_into().unwrap()) as usize;
    assert_eq!(read_bytes(&bytes[384..])[0].len(), packets * 1152);
}

#[test]
fn other_chunks_are_passed_over_wherever_they_lie_and_however_they_are_padded() {
    let sound = noise(1, 333);
    let [format, data] = wave_chunks(48_000, &[&sound]);
    let (broadcast, notes) = (chunk(b"bext", &[b'x'; 603]), chunk(b"LIST", b"INFOabc"));
    let unpadded = broadcast[..broadcast.len() - 1].to_vec();
    for chunks in [
        [&broadcast, &format, &data, &notes],
        [&unpadded, &format, &notes, &data],
        [&data, &notes, &broadcast, &format],
    ] {
        assert_same(&read_bytes(&riff(&chunks.map(Vec::clone)))[0], &sound);
    }
    let tagged = [&riff(&[format, data])[..], b"TAG", &[b' '; 125]].concat();
    assert_same(&read_bytes(&tagged)[0], &sound);
}

#[test]
fn a_recording_whose_header_was_never_finished_is_read_to_its_end() {
    let sound = noise(1, 1000);
    let whole = riff(&wave_chunks(48_000, &[&sound, &sound]));
    for (form, data) in [(0, 0), (36, 0), (636, 600), (u32::MAX, u32::MAX), (9036, 9000)] {
        let mut bytes = whole[..whole.len() - 2].to_vec();
        bytes[4..8].copy_from_slice(&form.to_le_bytes());
        bytes[40..44].copy_from_slice(&data.to_le_bytes());
        assert_same(&read_bytes(&bytes)[1], &sound[..999]);
    }
}

#[test]
fn a_damaged_header_gives_an_error_or_sound_and_never_a_panic() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    for name in ["24.aiff", "float.aifc", "24.rf64", "32-extensible.wav"] {
        let mut errors = 0;
        for _ in 0..400 {
            let mut bytes = std::fs::read(fixture(name)).unwrap();
            for _ in 0..3 {
                bytes[random.usize(..110)] = [0, 0xFF, random.u8(..)][random.usize(..3)];
            }
            bytes.truncate(random.usize(..4000));
            put(folder.path(), name, &bytes);
            let read = Reader::open(&folder.path().join(name))
                .and_then(|mut reader| reader.read(&mut [[0.0; 200]; 4], 200));
            errors += usize::from(read.is_err_and(|error| error.to_string().contains(name)));
        }
        assert!((1..400).contains(&errors));
    }
}

#[test]
fn a_file_beyond_the_stated_limits_is_refused_with_them() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |rate, channels| {
        put(folder.path(), "a.wav", &riff(&wave_chunks(rate, &vec![&[0.5][..]; channels])));
        Reader::open(&folder.path().join("a.wav")).err().map(|error| error.to_string())
    };
    assert_eq!([refusal(8000, 1024), refusal(384_000, 1)], [None, None]);
    assert!(refusal(48_000, 1025).unwrap().contains("1 to 1024"));
    for rate in [7999, 384_001] {
        assert!(refusal(rate, 1).unwrap().contains("8 and 384 kHz"));
    }
}

/// The fixture, with a header that claims 2^36 - 1 frames: 16 days.
fn flac_of_sixteen_days() -> Vec<u8> {
    let mut bytes = std::fs::read(fixture("triangle.flac")).unwrap();
    bytes[21] |= 0x0F;
    bytes[22..26].fill(0xFF);
    bytes
}

fn frames_in(bytes: &[u8]) -> u64 {
    let folder = tempfile::tempdir().unwrap();
    put(folder.path(), "file", bytes);
    Reader::open(&folder.path().join("file")).unwrap().frames()
}

#[test]
fn a_compressed_file_is_as_long_as_its_sound_whatever_its_header_claims() {
    assert_eq!(frames_in(&flac_of_sixteen_days()), 96_000);
    assert_eq!(read_bytes(&flac_of_sixteen_days()), [0, 1].map(|n| triangle(96_000, n)));

    let flac = std::fs::read(fixture("triangle.flac")).unwrap();
    let half = read_bytes(&flac[..flac.len() / 2]).remove(0);
    assert!((40_000..56_000).contains(&half.len()), "{}", half.len());
    assert_same(&half, &triangle(half.len(), 0));

    let mut mp3 = std::fs::read(fixture("sweep.mp3")).unwrap();
    mp3[29..33].copy_from_slice(&0x0FFF_FFFF_u32.to_be_bytes());
    // The encoder's padding, of less than two packets, can no longer be told from the sound.
    assert!((96_000..96_000 + 2 * 1152).contains(&frames_in(&mp3)));
}

#[test]
fn a_track_ends_with_the_sound_of_a_file_that_claims_more_and_that_is_reported() {
    let mut rig = Rig::with(&[]);
    put(rig.path(), "a.flac", &flac_of_sixteen_days());
    rig.rescan();
    rig.say("playback 1 go a");
    assert_same(&rig.first(96_500)[..96_000], &triangle(96_000, 0));
    assert!(rig.unit.state().playback.playing().is_empty());
    assert!(rig.problems().contains("a.flac: it is cut short"));
}

#[test]
fn files_at_rates_that_share_no_factor_with_the_units_keep_their_pitch_time_and_level() {
    for (rate, hertz, gain) in
        [(44_101, 20_000.0, 1.0), (383_999, 997.0, 1.0), (96_001, 24_500.0, 0.0)]
    {
        let mut rig = Rig::with(&[]);
        let sound = tone(hertz, rate, rate as usize / 5);
        put(rig.path(), "a.wav", &riff(&wave_chunks(rate, &[&sound])));
        rig.say("playback 1 go a");
        let ideal: Vec<_> = tone(hertz, 48_000, 9000).iter().map(|sample| gain * sample).collect();
        let heard = rig.first(9000);
        let error = largest_difference(&heard, &ideal);
        assert!(error < 1e-5, "{rate} Hz: {error}");

        rig.first(20_000);
        rig.say("playback 1 go a from 0.18 s");
        let offset_error = largest_difference(&rig.first(300), &ideal[8640..8940]);
        // The start falls on the nearest frame of the file, and then of the unit.
        assert!(offset_error < 1e-5, "{rate} Hz: {offset_error}");
    }
}
