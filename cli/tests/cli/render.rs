//! `haasbox render`.

use crate::rig::{Folder, assert_has};

const RENDER: &str = "render --input in.wav --script script.txt --output out.wav";

fn click(length: usize, at: usize) -> Vec<f32> {
    (0..length).map(|frame| if frame == at { 0.5 } else { 0.0 }).collect()
}

fn folder(script: &str, rate: u32, input: &[Vec<f32>]) -> Folder {
    let folder = Folder::new();
    folder.write("script.txt", script);
    folder.write_wav("in.wav", rate, input);
    folder
}

/// Each frame that is not silent, and its value in ten-thousandths.
fn sounds(channel: &[f32]) -> Vec<(usize, i32)> {
    let rounded = channel.iter().map(|sample| (sample * 1e4).round() as i32);
    rounded.enumerate().filter(|&(_, value)| value != 0).collect()
}

#[test]
fn sixty_four_outputs_are_written_at_the_inputs_rate_until_the_last_echo() {
    let script = "0 udp 4C040000 00000001\n0 do crosspoint 2 64 level -20 dB\n\
                  0 do crosspoint 2 64 delay 100 ms\n";
    let folder = folder(script, 44_100, &[click(100, 0), click(100, 7)]);
    assert_eq!(folder.run(RENDER), Default::default());
    let (rate, outputs) = folder.read_wav("out.wav");
    assert_eq!((rate, outputs.len(), outputs[0].len()), (44_100, 64, 4418));
    let mut expected = vec![Vec::new(); 64];
    (expected[0], expected[1], expected[63]) =
        (vec![(0, 5000)], vec![(7, 5000)], vec![(4417, 500)]);
    assert_eq!(outputs.iter().map(|output| sounds(output)).collect::<Vec<_>>(), expected);
}

#[test]
fn an_echo_after_the_longest_delay_is_waited_for() {
    let script = "0 do matrix diagonal\n0 do output 1 delay 2.5 s";
    let folder = folder(script, 8000, &[click(10, 9)]);
    folder.run(&format!("{RENDER} --outputs 1"));
    assert_eq!(sounds(&folder.read_wav("out.wav").1[0]), [(20_009, 5000)]);
}

#[test]
fn an_event_falls_on_its_own_sample_at_any_block_size() {
    let script = "0 do matrix diagonal\n0.010021 do input 1 level off over 20 ms\n";
    let folder = folder(script, 48_000, &[vec![0.5; 4800]]);
    let render = |block| {
        folder.run(&format!("{RENDER} --outputs 1 --seconds 0.05 --block {block}"));
        folder.read_wav("out.wav").1.remove(0)
    };
    let single = render(1);
    assert_eq!(single.len(), 2400);
    assert!(matches!(single.iter().position(|&sample| sample < 0.4999), Some(481 | 482)));
    assert_eq!(single[2399], 0.0);
    for other in [render(97), render(4096)] {
        assert_eq!(other.len(), single.len());
        assert!(single.iter().zip(other).all(|(one, other)| (one - other).abs() < 1e-5));
    }
}

#[test]
fn a_file_that_the_script_plays_is_heard_to_its_end_and_a_loop_is_cut_off() {
    let play = "0 do matrix diagonal\n0 do playback 1 play in.wav";
    let folder = folder(play, 8000, &[click(56_000, 55_000)]);
    let render = "render --script script.txt --output out.wav --outputs 1 --rate 8000";
    folder.run(render);
    assert_eq!(sounds(&folder.read_wav("out.wav").1[0]), [(55_000, 5000)]);

    folder.write("script.txt", format!("{play} loop from 6 s"));
    assert_has(&folder.run(render).1, &["loops for ever", "--seconds"]);
}

#[test]
fn what_the_unit_will_not_do_is_a_warning_with_its_line() {
    let script =
        "0 do matrix diagonal\n# too loud\n0 do input 1 level 20 dB\n0 udp 4C04\n9 do go\n";
    let folder = folder(script, 48_000, &[click(10, 0)]);
    let (_, warnings) = folder.run(&format!("{RENDER} --seconds 0.01"));
    let warnings: Vec<_> = warnings.lines().collect();
    assert_eq!(warnings.len(), 3);
    assert_has(warnings[0], &["warning: script.txt, line 3", "at most 10 dB"]);
    assert_has(warnings[1], &["line 4", "2 bytes"]);
    assert_has(warnings[2], &["line 5", "after the end"]);
    assert_eq!(sounds(&folder.read_wav("out.wav").1[0]), [(0, 5000)]);
}

#[test]
fn a_script_with_no_events_is_a_warning() {
    let folder = folder("# to be written\n", 8000, &[click(10, 0)]);
    assert_has(&folder.run(&format!("{RENDER} --outputs 1")).1, &["script.txt has no events"]);
}

#[test]
fn replies_are_a_script_with_the_source_that_they_go_out_on() {
    let script = "0.25 udp 6EA70004\n0.5 do transmit midi port 2 90 3C 7F\n";
    let folder = folder(script, 48_000, &[click(10, 0)]);
    folder.run(&format!("{RENDER} --outputs 1 --seconds 0.5 --replies replies.txt"));
    let replies = folder.read("replies.txt");
    let words: Vec<Vec<_>> =
        replies.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(words[0][..6], ["0.25", "udp", "6E", "A7", "00", "04"]);
    assert_eq!(words[1..], [["0.5", "midi2", "90", "3C", "7F"]]);
}

#[test]
fn an_error_names_its_cause_and_leaves_every_file_as_it_was() {
    let folder = folder("0 do go\n1 do input 1 levle 0\n", 48_000, &[click(10, 0)]);
    folder.write("out.wav", "the last good render");
    let before = folder.names();
    for (arguments, parts) in [
        ("--script script.txt", &["script.txt, line 2", "did you mean \"level\""][..]),
        ("--script absent.txt", &["absent.txt"]),
        ("--script in.wav", &["in.wav", "not a text file"]),
        ("--input script.txt", &["script.txt"]),
        ("--input out.wav", &["out.wav would be overwritten"]),
        ("--input in.wav --replies ./in.wav", &["in.wav would be overwritten"]),
        ("--input in.wav --replies absent/replies.txt", &["cannot write absent/replies.txt"]),
        ("--input in.wav --rate 44100", &["48000 Hz", "--rate"]),
        ("--input in.wav --outputs 65", &["--outputs", "64"]),
        ("--input in.wav --block 0", &["--block"]),
        ("", &["nothing to render"]),
    ] {
        assert_has(&folder.fail(&format!("render --output out.wav {arguments}")), parts);
        assert_eq!(folder.names(), before);
        assert_eq!(folder.read("out.wav"), "the last good render");
    }
}

#[test]
#[cfg(unix)]
fn an_interrupted_render_leaves_the_older_file_and_nothing_else() {
    use crate::rig::{PROGRAM, Process, wait_until};

    let folder = Folder::new();
    folder.write("out.wav", "the last good render");
    let before = folder.names();
    let arguments = "render --output out.wav --outputs 1 --seconds 3600 --block 1";
    let mut render = Process(folder.command(PROGRAM, arguments).spawn().unwrap());
    wait_until(|| folder.names() != before);
    render.interrupt();
    assert!(!render.ends_well());
    assert_eq!((folder.names(), folder.read("out.wav")), (before, "the last good render".into()));
}

#[test]
fn what_is_inaudible_is_kept_between_sounds_and_left_out_after_the_last() {
    // Output 1 has a faint echo at 0.5 s and at 2 s, and a loud one at 1 s between them.
    let mut script = "0 do matrix diagonal\n0 do crosspoint 1 1 delay 500 ms\n".to_owned();
    for (input, delay) in [(2, 1000), (3, 2000)] {
        script += &format!("0 do crosspoint {input} 1 level 0 dB\n");
        script += &format!("0 do crosspoint {input} 1 delay {delay} ms\n");
    }
    let folder = folder(&script, 8000, &[vec![1e-7], vec![0.5], vec![1e-7]]);
    folder.run(&format!("{RENDER} --outputs 1"));
    let mut expected = vec![0.0; 8001];
    (expected[4000], expected[8000]) = (1e-7, 0.5);
    assert!(folder.read_wav("out.wav").1 == [expected]);
}
