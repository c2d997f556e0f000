//! Opening a long show, and chasing to its end.

use std::fmt::Write;
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use haasbox_protocol::words;
use haasbox_show::ShowFile;
use haasbox_unit::show::{CueNumber, PreparedShow};
use haasbox_unit::{Control, Handoff, Origin};

use crate::report::Report;

const CUES: u16 = 5000;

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
        let mut rehearsal = control.take_chase_job();
        let sent = start.elapsed();
        rehearsal.iter_mut().for_each(|rehearsal| rehearsal.run());
        let back = start.elapsed();
        drop(control.receive(Handoff::Chase(rehearsal)));
        let [all, audio] =
            [start.elapsed(), start.elapsed() - back + sent].map(|it| it.as_secs_f64() * 1e3);
        let last_gone = control.state().show.current_cue;
        ensure!(last_gone == Some(CueNumber::whole(CUES - 1)), "the chase ended at {last_gone:?}");
        Ok(format!("{all:.0} ms, of which {audio:.2} ms on the audio thread"))
    })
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
