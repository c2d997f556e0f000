//! Says when an input is not as its Source's fields show. A cue, a chase or another show can change
//! the input, and a plugin cannot move its own parameters to match.

use egui::{Label, RichText, Ui};
use haasbox_feed::{Control, Plan, SourceStatus};
use haasbox_unit::Channel;

use super::fields::OFF;
use super::{SourceHost, SourceSetting};
use crate::theme::AMBER;
use crate::widgets::{Button, Scale};

/// The matrix's plan follows a moment behind a move, so a mismatch must last this many seconds.
const PATIENCE: f64 = 0.5;
/// Levels that are this many decibels apart are the same.
const TOLERANCE: f32 = 0.05;

#[derive(Default)]
pub(super) struct Mismatch {
    /// The controls that differ, and since when.
    seen: (Vec<Control>, f64),
}

impl Mismatch {
    pub(super) fn show(&mut self, ui: &mut Ui, status: &SourceStatus, host: &mut dyn SourceHost) {
        let Some(inputs) = status.inputs else { return };
        let (plan, input, now) = (&status.plan, inputs.first, ui.input(|input| input.time));
        let (controls, phrases): (Vec<_>, Vec<_>) =
            differences(plan, input, host).into_iter().unzip();
        if controls != self.seen.0 {
            self.seen = (controls, now);
        }
        if !phrases.is_empty() && now - self.seen.1 > PATIENCE {
            let text = format!("In Haasbox, input {input} is now {}.", phrases.join(", and "));
            ui.add(Label::new(RichText::new(text).color(AMBER)).wrap());
            if Button::new("Use this track's values").show(ui).clicked() {
                for &control in &self.seen.0 {
                    host.resend(control);
                    if control == Control::Position(0) {
                        host.resend(Control::Position(1));
                        host.resend(Control::Position(2));
                    }
                }
            }
        } else if plan.shut.contains(input) && !is_shut(host) {
            ui.colored_label(
                AMBER,
                format!("Input {input} is muted or turned off, in Haasbox's mixer."),
            );
        }
    }
}

/// Each control that the user has set here and the input lacks, with what the input has instead.
/// A source that is merely elsewhere is not listed, since the plan shows that.
fn differences(plan: &Plan, input: Channel, host: &dyn SourceHost) -> Vec<(Control, String)> {
    let own = |control| host.get(SourceSetting::Control(control));
    let (level, mut found) = (plan.levels[input.index()].0, Vec::new());
    if own(Control::Level) != 0.0 && (level.max(OFF) - own(Control::Level)).abs() > TOLERANCE {
        found.push((Control::Level, format!("at {}", Scale::LEVEL.text(level))));
    }
    if own(Control::Mute) != 0.0 && !plan.muted.contains(input) {
        found.push((Control::Mute, "not muted".into()));
    }
    if (0..3).any(|axis| own(Control::Position(axis)) != 0.0)
        && plan.sources[input.index()].is_none()
    {
        found.push((Control::Position(0), "not on the plan".into()));
    }
    found
}

/// Whether the Source's own Mute or Level silences it.
fn is_shut(host: &dyn SourceHost) -> bool {
    let own = |control| host.get(SourceSetting::Control(control));
    own(Control::Mute) != 0.0 || own(Control::Level) <= OFF
}
