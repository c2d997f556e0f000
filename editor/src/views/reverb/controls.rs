//! The presets and the musical controls.

use egui::{Ui, vec2};
use haasbox_unit::reverb::{Knob, Network, Preset, Reverb, ReverbChange, ReverbCommand};
use haasbox_unit::{Command, Decibels, Engine, Time};

use crate::context::UiContext;
use crate::theme::{AMBER, ROW, SMALL};
use crate::widgets::{Button, Scale, Taper, Value, card};
use haasbox_show::Change;

pub(super) const DECAY: Scale =
    Scale { taper: Taper::Logarithmic, decimals: 2, ..Scale::linear(0.1, 30.0, 0.0, "s") };
const SIZE: Scale = Scale {
    taper: Taper::Logarithmic,
    ..Scale::linear(*Knob::SIZES.start(), *Knob::SIZES.end(), 0.0, "m")
};
const AMOUNT: Scale = Scale { decimals: 0, ..Scale::linear(0.0, 100.0, 0.0, "%") };
const PRE_DELAY: Scale = Scale { max: 2730.5, decimals: 1, ..Scale::DELAY };

/// A control's name, its scale, and the change that a value on that scale makes.
type MusicalControl = (&'static str, Scale, fn(f32) -> ReverbChange);

const CONTROLS: [MusicalControl; 6] = [
    ("Decay", DECAY, |seconds| ReverbChange::Knob(Knob::Decay(time(seconds * 1000.0)))),
    ("Size", SIZE, |metres| ReverbChange::Knob(Knob::Size(metres))),
    ("Damping", AMOUNT, |percent| ReverbChange::Knob(Knob::Damping(percent / 100.0))),
    ("Modulation", AMOUNT, |percent| ReverbChange::Knob(Knob::Modulation(percent / 100.0))),
    ("Pre-delay", PRE_DELAY, |millis| ReverbChange::PreDelay(time(millis))),
    ("Level", Scale::CUT, |level| ReverbChange::MixLevel(Decibels(level))),
];

pub(super) fn show(ui: &mut Ui, cx: &UiContext, engine: Engine) {
    let reverb = cx.state().reverbs.engine(engine);
    card(ui, "", |ui| {
        ui.columns(Preset::ALL.len(), |columns| {
            for (ui, preset) in columns.iter_mut().zip(Preset::ALL) {
                let (text, size) = (title(preset), vec2(ui.available_width(), ROW));
                if Button::new(&text)
                    .on(preset_of(reverb) == Some(preset))
                    .size(size)
                    .show(ui)
                    .clicked()
                {
                    edit(cx, engine, "preset", ReverbChange::Preset(preset));
                }
            }
        });
        // A double click goes back to the preset that was loaded last.
        let (values, defaults) = (numbers(reverb), defaults(reverb.preset.unwrap_or(Preset::Hall)));
        ui.columns(CONTROLS.len(), |columns| {
            for (index, (ui, (text, scale, change))) in columns.iter_mut().zip(CONTROLS).enumerate()
            {
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.label(egui::RichText::new(text).font(SMALL).weak());
                let (what, scale) =
                    (text.to_lowercase(), Scale { default: defaults[index], ..scale });
                let name = format!("Reverb {engine} {what}");
                let is_manual = cx.is_manual(ReverbCommand::Change(engine, change(values[index])));
                let field = Value::new(&name, values[index], scale).manual(is_manual);
                if let Some(value) = field.field(ui, ui.available_width()) {
                    edit(cx, engine, &what, change(value));
                }
            }
        });
        if reverb.network.lines != Network::OFF.lines && !reverb.follows_character() {
            let note = "A controller has set this engine's lines. The graphs show them; these controls write over them.";
            ui.label(egui::RichText::new(note).font(SMALL).color(AMBER));
        }
    });
}

/// The preset that was loaded, if the engine's tail has not been changed since.
pub(super) fn preset_of(reverb: &Reverb) -> Option<Preset> {
    reverb
        .preset
        .filter(|preset| preset.character() == reverb.character && reverb.follows_character())
}

pub(super) fn title(preset: Preset) -> String {
    format!("{preset:?}")
}

/// The value of each control, in the order of [`CONTROLS`].
fn numbers(reverb: &Reverb) -> [f32; 6] {
    on_scales(reverb.character, reverb.network.pre_delay, reverb.mix_level)
}

fn defaults(preset: Preset) -> [f32; 6] {
    on_scales(preset.character(), preset.pre_delay(), Preset::LEVEL)
}

fn on_scales(
    character: haasbox_unit::reverb::Character,
    pre_delay: Time,
    level: Decibels,
) -> [f32; 6] {
    let [decay, pre_delay] =
        [character.decay.seconds(), pre_delay.seconds() * 1000.0].map(|value| value as f32);
    [
        decay,
        character.size,
        character.damping * 100.0,
        character.modulation * 100.0,
        pre_delay,
        level.0,
    ]
}

/// Rounds to a tenth of a millisecond, so that a round figure stays round.
fn time(millis: f32) -> Time {
    Time::from_units((millis * 10.0).round() as u64, 10_000)
}

fn edit(cx: &UiContext, engine: Engine, what: &str, change: ReverbChange) {
    let (reverbs, command) =
        (&cx.state().reverbs, |change| Command::from(ReverbCommand::Change(engine, change)));
    let reverb = reverbs.engine(engine);
    let mut before: Vec<_> = match change {
        ReverbChange::PreDelay(_) => {
            vec![command(ReverbChange::PreDelay(reverb.network.pre_delay))]
        }
        ReverbChange::MixLevel(_) => vec![command(ReverbChange::MixLevel(reverb.mix_level))],
        _ => reverb.undoing(&change).into_iter().map(command).collect(),
    };
    if matches!(change, ReverbChange::Preset(_)) && !reverbs.enabled {
        before.push(ReverbCommand::Enable(false).into());
    }
    cx.make(Change {
        name: format!("Reverb {engine} {what}"),
        before,
        after: vec![command(change)],
    });
}
