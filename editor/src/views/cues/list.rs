//! One list's cues, of which only those in sight are drawn.

use egui::{Align2, Rect, ScrollArea, Ui, vec2};
use haasbox_protocol::words::{Words, seconds};
use haasbox_show::{CueKey, Named, Script};
use haasbox_unit::show::{Cue, Follow, ListNumber, ListStatus, PathNumber, ShowCommand, Step};

use super::{clock, reference};
use crate::context::UiContext;
use crate::theme::{self, AMBER, BODY, GREEN, GROUND, QUIET, RED, ROUNDING, SMALL, TEXT};
use crate::widgets::{Button, Text, item, list_row, menu, paint_text};

const ROW_HEIGHT: f32 = 28.0;
/// From this width on, the table says what each cue does.
const WIDE: f32 = 800.0;

#[derive(Default)]
pub(super) struct CueTable {
    /// The cue to scroll to.
    pub(super) reveal: Option<CueKey>,
    standby: Option<CueKey>,
}

pub(super) fn toolbar(ui: &mut Ui, cx: &UiContext, list: &mut ListNumber) {
    let named = |list: ListNumber| Named::List(list.index() as u8 + 1);
    menu(ui, &format!("List {list}"), 240.0, |ui| {
        let has_cues = |&list: &ListNumber| !cues_of(cx, list).is_empty();
        let unused = ListNumber::all().find(|list| !has_cues(list));
        ScrollArea::vertical().show(ui, |ui| {
            for other in ListNumber::all().filter(|other| has_cues(other) || Some(*other) == unused)
            {
                let text = format!("{other}  {}", cx.document.name(named(other)));
                let remark = match status(cx, other) {
                    _ if Some(other) == unused => "new",
                    Some(_) => "open",
                    None => "closed",
                };
                if item(ui, text.trim_end(), remark, other == *list).clicked() {
                    *list = other;
                }
            }
        });
    });
    let (list, is_open) = (*list, status(cx, *list).is_some());
    let name = Text::new("List name", cx.document.name(named(list))).hint("List name");
    if let Some(name) = name.show(ui, 140.0) {
        cx.rename(named(list), name);
    }
    ui.add_enabled_ui(!cues_of(cx, list).is_empty(), |ui| {
        if Button::new(if is_open { "Close list" } else { "Open list" }).show(ui).clicked() {
            let open = ShowCommand::OpenList { show: None, list: Some(list) };
            cx.operate(if is_open { ShowCommand::CloseList(list) } else { open });
        }
    });
    ui.add_space(theme::GAP);
    ui.add_enabled_ui(is_open, |ui| {
        ui.weak("Standby");
        for (text, name, step) in
            [("Back", "Standby back", Step::Previous), ("Next", "Standby next", Step::Next)]
        {
            if Button::new(text).named(name).show(ui).clicked() {
                cx.operate(ShowCommand::Standby { list: Some(list), step });
            }
        }
    });
}

impl CueTable {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        cx: &UiContext,
        list: ListNumber,
        chosen: &mut Option<CueKey>,
    ) {
        let cues = cues_of(cx, list);
        let standby = standby(cx, list);
        if std::mem::replace(&mut self.standby, standby) != standby {
            self.reveal = self.reveal.or(standby);
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let (_, header) = ui.allocate_space(vec2(ui.available_width(), 20.0));
        let width = header.width();
        let titles = ["", "CUE", "NAME", "TRIGGER", if width >= WIDE { "ACTIONS" } else { "" }];
        for (cell, title) in columns(header, width).into_iter().zip(titles) {
            paint_text(ui, cell, Align2::LEFT_TOP, title, SMALL, QUIET);
        }
        let setup = list_row(ui, "Set-up cue", ROW_HEIGHT, chosen.is_none());
        let [_, _, name, trigger, _] = columns(setup.rect, width);
        paint_text(ui, name, Align2::LEFT_CENTER, "Set-up", BODY, QUIET);
        paint_trigger(ui, cx, trigger, Script::Setup, "as the show opens");
        chosen.take_if(|_| setup.clicked());
        if cues.is_empty() {
            ui.add_space(3.0 * theme::GAP);
            ui.vertical_centered(|ui| {
                ui.weak("No cues yet. Set the mix that you want to hear, then capture it below.")
            });
        }
        ScrollArea::vertical().id_salt(list).auto_shrink(false).show_rows(
            ui,
            ROW_HEIGHT,
            cues.len(),
            |ui, rows| {
                let place = self
                    .reveal
                    .and_then(|key| cues.binary_search_by_key(&key, |&(key, _)| key).ok());
                if let Some(place) = place {
                    let top = ui.cursor().min
                        + vec2(0.0, ROW_HEIGHT * (place as f32 - rows.start as f32 - 1.0));
                    ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, 4.0 * ROW_HEIGHT)), None);
                }
                self.reveal.take_if(|key| place.is_some() || Some(*key) != *chosen);
                for &(key, _) in &cues[rows] {
                    let row = list_row(
                        ui,
                        &format!("Cue {}", label(key)),
                        ROW_HEIGHT,
                        *chosen == Some(key),
                    );
                    paint_cue(ui, cx, row.rect, width, key, standby == Some(key));
                    if row.clicked() {
                        *chosen = Some(key);
                    }
                    if row.double_clicked() {
                        cx.operate(ShowCommand::Load(reference(key)));
                    }
                }
            },
        );
    }
}

fn paint_cue(ui: &Ui, cx: &UiContext, rect: Rect, width: f32, key: CueKey, is_standby: bool) {
    let (state, [mark, number, name, trigger, actions]) = (cx.state(), columns(rect, width));
    let mut running = state.show.running.iter().flatten();
    let run =
        running.find(|run| (run.list, run.path, run.number) == (key.list, key.path, key.number));
    let mark = mark.shrink2(vec2(0.0, 5.0));
    if let Some(run) = run {
        let gone = run.watch.at(state.now).min(run.length);
        let share = (gone.seconds() / run.length.seconds().max(1e-3)) as f32;
        let done = rect.with_max_x(rect.lerp_inside([share, 0.0]).x);
        ui.painter().rect_filled(done, ROUNDING, GREEN.gamma_multiply(0.16));
        ui.painter().rect_filled(done.with_min_y(done.bottom() - 2.0), 0, GREEN);
        if !is_standby {
            let left = format!("−{}", clock(run.length.since(gone)));
            let text = if run.watch.is_running() { &left } else { "HELD" };
            paint_text(ui, mark, Align2::CENTER_CENTER, text, theme::bold(12.0), GREEN);
        }
    }
    if is_standby {
        ui.painter().rect_filled(mark, ROUNDING, AMBER);
        paint_text(ui, mark, Align2::CENTER_CENTER, "STANDBY", theme::bold(10.5), GROUND);
    }
    paint_text(ui, number, Align2::LEFT_CENTER, &label(key), theme::bold(13.0), TEXT);
    paint_text(ui, name, Align2::LEFT_CENTER, cx.document.name(Named::Cue(key)), BODY, TEXT);
    let Some(cue) = cx.document.cue(key) else { return };
    paint_trigger(ui, cx, trigger, Script::Cue(key), &triggers(cue));
    if actions.is_positive() {
        paint_text(ui, actions, Align2::LEFT_CENTER, &summary(cue), BODY, QUIET);
    }
}

/// A warning takes the trigger's place while what has been typed for the script cannot go into it.
fn paint_trigger(ui: &Ui, cx: &UiContext, cell: Rect, script: Script, trigger: &str) {
    let has_mistake = cx.document.typed(script).is_some_and(|typed| !typed.mistakes.is_empty());
    let (text, colour) = if has_mistake { ("Typing has a mistake", RED) } else { (trigger, QUIET) };
    paint_text(ui, cell, Align2::LEFT_CENTER, text, BODY, colour);
}

/// The cells for the state, the number, the name, the triggers and, if a table of `width` has room,
/// the actions.
fn columns(row: Rect, width: f32) -> [Rect; 5] {
    let trigger = (width - 200.0).min(450.0);
    let actions = if width >= WIDE { trigger + 200.0 } else { width };
    let edges = [8.0, 80.0, 150.0, trigger, actions, width - 8.0].map(|x| row.left() + x);
    std::array::from_fn(|at| row.with_min_x(edges[at]).with_max_x(edges[at + 1] - 8.0))
}

/// The first action, and how many more there are.
fn summary(cue: &Cue) -> String {
    let first = cue.actions.iter().find_map(|action| action.request.as_deref());
    let first = first.map(|request| Words(&request.command).to_string()).unwrap_or_default();
    match cue.actions.len() {
        0 | 1 => first,
        count => format!("{first}, and {} more", count - 1),
    }
}

fn label(key: CueKey) -> String {
    match key.path {
        PathNumber::FIRST => key.number.to_string(),
        path => format!("P{path} {}", key.number),
    }
}

fn triggers(cue: &Cue) -> String {
    let minutes = |time: haasbox_unit::Time| time.millis() / 60_000;
    let parts = [
        cue.timecode.map(|timecode| timecode.to_string()),
        cue.show_clock.map(|time| format!("clock {}", clock(time))),
        cue.time_of_day.map(|time| format!("at {}:{:02}", minutes(time) / 60, minutes(time) % 60)),
        cue.note.map(|note| format!("note {}", note.number)),
        cue.program.map(|program| format!("program {}", program.number)),
        cue.follow.map(|follow| match follow {
            Follow::After(time) => format!("next in {} s", seconds(time)),
            Follow::AtEnd => "next at end".into(),
        }),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

pub(super) fn standby(cx: &UiContext, list: ListNumber) -> Option<CueKey> {
    status(cx, list)
        .and_then(|status| Some(CueKey { list, path: status.path, number: status.standby? }))
}

fn status<'a>(cx: &UiContext<'a>, list: ListNumber) -> Option<&'a ListStatus> {
    cx.state().show.lists.iter().flatten().find(|status| status.number == list)
}

pub(super) fn cues_of<'a>(cx: &UiContext<'a>, list: ListNumber) -> &'a [(CueKey, usize)] {
    let cues = cx.document.cues();
    &cues[cues.partition_point(|(key, _)| key.list < list)
        ..cues.partition_point(|(key, _)| key.list <= list)]
}
