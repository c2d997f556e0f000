//! The playback channels that have something loaded.

use egui::{Align2, ScrollArea, Ui, UiBuilder, vec2};
use haasbox_unit::playback::{FileRef, PlaybackCommand, Player, Transport};
use haasbox_unit::{Channel, Channels};

use super::clock;
use crate::context::UiContext;
use crate::theme::{self, BODY, GREEN, QUIET, RED, ROW, TEXT, WELL};
use crate::widgets::{Button, caption, paint_text};

const KEYS_WIDTH: f32 = 128.0;

pub(super) fn show(ui: &mut Ui, cx: &UiContext) {
    let (now, playback) = (cx.state().now, &cx.state().playback);
    ui.horizontal(|ui| {
        caption(ui, "Playback channels");
        ui.add_space(ui.available_width() - KEYS_WIDTH + 6.0);
        let text = playback.recording.map_or("Record outputs".into(), |since| {
            format!("Recording {}", clock(now.since(since)))
        });
        let is_on = playback.recording.is_some();
        let button = Button::new(&text).named("Record outputs").size(vec2(KEYS_WIDTH - 6.0, ROW));
        if button.colour(RED).on(is_on).show(ui).clicked() {
            cx.operate(PlaybackCommand::Transport(if is_on {
                Transport::EndRecord
            } else {
                Transport::Record
            }));
        }
    });
    let loaded: Vec<_> =
        Channel::all().filter_map(|channel| Some((channel, playback.player(channel)?))).collect();
    if loaded.is_empty() {
        ui.weak("Nothing is loaded. Each channel plays through the input of its number.");
    }
    // The channels of one file share a row, and are started and stopped together.
    let files: Vec<_> = loaded
        .chunk_by(|(at, one), (next, other)| {
            next.index() == at.index() + 1
                && one.track.file == other.track.file
                && other.file_channel() == one.file_channel() + 1
                && one.position(now) == other.position(now)
        })
        .collect();
    ScrollArea::vertical().id_salt("players").auto_shrink(false).show_rows(
        ui,
        ROW,
        files.len(),
        |ui, rows| {
            for file in &files[rows] {
                row(ui, cx, file[0].0, file[file.len() - 1].0, file[0].1);
            }
        },
    );
}

fn row(ui: &mut Ui, cx: &UiContext, first: Channel, last: Channel, player: &Player) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW));
    let (about, keys) = rect.split_left_right_at_x(rect.right() - KEYS_WIDTH);
    let title = if first == last { first.to_string() } else { format!("{first}–{last}") };
    paint_text(ui, about, Align2::LEFT_CENTER, &title, theme::bold(13.0), TEXT);

    let about = about.with_min_x(about.left() + 44.0);
    let file = player.file.filter(|file| file.present);
    let entry =
        file.and_then(|file| cx.unit.facts.directory.audio.find(&FileRef::Number(file.number)));
    let (name, colour) = match entry {
        Some(entry) => (entry.file_name().into(), TEXT),
        None => (format!("Missing: {}", player.track.file), RED),
    };
    let position = player.position(cx.state().now);
    paint_text(ui, about.with_max_x(about.right() - 52.0), Align2::LEFT_TOP, &name, BODY, colour);
    paint_text(ui, about, Align2::RIGHT_TOP, &clock(position), BODY, QUIET);
    let share =
        file.map_or(0.0, |file| position.seconds() / file.audio.length().seconds().max(1e-3));
    let bar = about.with_min_y(about.bottom() - 3.0);
    ui.painter().rect_filled(bar, 1, WELL);
    let done = bar.with_max_x(bar.lerp_inside([share.min(1.0) as f32, 0.0]).x);
    ui.painter().rect_filled(done, 1, if player.is_playing() { GREEN } else { QUIET });

    let channels = Channels::span(first, last);
    let run = match player.is_playing() {
        true => ("Pause", PlaybackCommand::Pause(channels)),
        false => ("Play", PlaybackCommand::Resume(channels)),
    };
    let keys = UiBuilder::new().id_salt(first).max_rect(keys.with_min_x(keys.left() + 6.0));
    ui.new_child(keys).horizontal(|ui| {
        for (text, command) in [run, ("Unload", PlaybackCommand::Unload(channels))] {
            let name = format!("{text} playback {title}");
            if Button::new(text).named(&name).size(vec2(58.0, ROW)).show(ui).clicked() {
                cx.operate(command);
            }
        }
    });
}
