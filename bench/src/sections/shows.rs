//! Opening a long show, chasing to its end, and editing it.

use std::fmt::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use haasbox_bridge::{Bridge, DocumentEdit, Pace};
use haasbox_protocol::words;
use haasbox_show::{Script, ShowEdit, ShowFile};
use haasbox_unit::show::{CueNumber, PreparedShow};
use haasbox_unit::{Channel, Control, Handoff, Origin, SampleRate, Side};

use crate::report::Report;

const CUES: u16 = 5000;
const BLOCK: usize = 128;

pub(super) fn run(report: &mut Report) -> Result<()> {
    let text = long_show()?;
    report.figure("open a show of 5,000 cues (goal: 1000 ms)", || {
        let start = Instant::now();
        open(&text)?;
        Ok(format!("{:.0} ms", start.elapsed().as_secs_f64() * 1e3))
    })?;
    report.figure("chase to its last cue (goal: 100 ms)", || {
        let (mut control, chase) = (open(&text)?, words::parse(&format!("chase {CUES}"))?);
        let start = Instant::now();
        control.apply(&chase, Origin::Local);
        let mut job = control.take_chase_job();
        let sent = start.elapsed();
        if let Some(job) = &mut job {
            job.run();
        }
        let back = start.elapsed();
        drop(control.receive(Handoff::Chase(job)));
        let [all, audio] =
            [start.elapsed(), start.elapsed() - back + sent].map(|it| it.as_secs_f64() * 1e3);
        let last_gone = control.state().show.current_cue;
        ensure!(last_gone == Some(CueNumber::whole(CUES - 1)), "the chase ended at {last_gone:?}");
        Ok(format!("{all:.0} ms, of which {audio:.2} ms on the audio thread"))
    })?;
    report.figure("a cue's edit reaches the unit (goal: 33 ms)", || edit(&text))
}

/// Times edits of cues all over the show, each from the window's call until the unit has it.
fn edit(text: &str) -> Result<String> {
    let (bridge, mut audio) = Bridge::new(Control::default());
    bridge.activate(SampleRate::HZ_48000, Pace::RealTime);
    let file = ShowFile::parse(text.to_owned()).map_err(|mistakes| anyhow!("{}", mistakes[0]))?;
    bridge.start_afresh(Path::new(""), file);
    let (seen, opening) =
        (bridge.refresh_unit(Box::default()).recv()?, bridge.document().opening());
    // The window has shown a cue's actions by the time that they are edited.
    bridge.document().actions(Script::Setup);

    let is_done = AtomicBool::new(false);
    let mut times = thread::scope(|scope| {
        scope.spawn(|| {
            let mut channels = [[0.0; BLOCK]; 2];
            while !is_done.load(Relaxed) {
                audio.block(&mut channels, BLOCK).finish();
                thread::sleep(Duration::from_secs(BLOCK as u64) / 48_000);
            }
        });
        let time_one = |number: u16| {
            let script = Script::Cue(CueNumber::whole(number).into());
            let edit = ShowEdit::Actions {
                script,
                actions: vec![format!("input 64 delay {} ms", number % 999)],
            };
            let start = Instant::now();
            bridge.edit(DocumentEdit::Show(edit), &seen, opening)?;
            bridge.submit(words::parse(&format!("go {number}"))?);
            let delay =
                bridge.inspect(|seen| seen.state.mixer.strip(Side::Input, Channel::LAST).delay);
            let elapsed = start.elapsed();
            let millis = delay.map(|delay| delay.time().millis());
            ensure!(millis == Some((number % 999).into()), "cue {number} did not have its edit");
            thread::sleep(Duration::from_millis(30));
            Ok(elapsed.as_secs_f64() * 1e3)
        };
        let times: Result<Vec<_>> = (1..=CUES).step_by(125).map(time_one).collect();
        is_done.store(true, Relaxed);
        times
    })?;
    times.sort_by(f64::total_cmp);
    let [median, longest] = [times[times.len() / 2], times[times.len() - 1]];
    Ok(format!("median {median:.0} ms, longest {longest:.0} ms: {:.2} of a frame", longest / 33.0))
}

fn open(text: &str) -> Result<Control> {
    let file = ShowFile::parse(text.to_owned()).map_err(|mistakes| anyhow!("{}", mistakes[0]))?;
    let mut control = Control::default();
    drop(control.receive(Handoff::Show(Some(PreparedShow::new(file.show, 1, None)))));
    Ok(control)
}

/// Each cue fades a level and glides a delay, and then moves a source or fades an output.
pub(super) fn long_show() -> Result<String> {
    let mut text = String::from("format = 1\nrig = \"ring\"\n");
    for cue in 1..=CUES {
        let (input, output, amount) = (cue % 32 + 1, cue % 61 + 1, cue % 19);
        let last = match cue % 4 {
            0 => format!("input {} move to {} 2 0 over 3 s", input + 32, f32::from(amount) / 2.0),
            _ => format!("output {output} level -{amount} dB over 1 s"),
        };
        writeln!(
            text,
            "[[cue]]\nnumber = \"{cue}\"\nname = \"Cue {cue}\"\ndo = [\
             \"input {input} level -{amount} dB over 2 s\", \
             \"crosspoint {input} {output} delay {amount} ms over 1 s\", \"at 0.5 s: {last}\"]"
        )?;
    }
    Ok(text)
}
