//! Every message in and out, what it meant, and what became of it.
//!
//! A report is put into words once, and a line is drawn only while it is in sight.

use std::collections::VecDeque;
use std::fmt::Write;

use egui::{Align, Align2, Color32, Frame, Layout, Rect, Role, ScrollArea, Sense, TextEdit, Ui};
use egui::{WidgetInfo, vec2};
use haasbox_bridge::{Report, Verdict};
use haasbox_unit::Time;

use crate::log::Log;
use crate::theme::{AMBER, BODY, GROUND, QUIET, RED, ROUNDING, ROW, SMALL, TEXT, WELL};
use crate::widgets::{Button, caption, card, paint_text};

const KEPT: usize = 5000;
/// Formatting more reports than this would make a frame late. The rest wait for the next frame.
const MOST_PER_FRAME: usize = 500;
const BYTES_SHOWN: usize = 48;
const LINE: f32 = 20.0;
/// A line this wide has room for its bytes too.
const WIDE: f32 = 760.0;

#[derive(Default)]
pub(super) struct Monitor {
    /// The lines, oldest first, each with whether it passes the filter.
    lines: VecDeque<(Line, bool)>,
    /// How many of the log's lines have been taken or passed over.
    seen: usize,
    filter: String,
    is_paused: bool,
}

impl Monitor {
    pub(super) fn show(&mut self, ui: &mut Ui, log: &Log) {
        if !self.is_paused {
            self.catch_up(log);
        }
        card(ui, "", |ui| {
            ui.horizontal(|ui| self.toolbar(ui, log));
            let well = Frame::new().fill(WELL).corner_radius(ROUNDING).inner_margin(2);
            well.show(ui, |ui| self.list(ui));
        });
    }

    fn catch_up(&mut self, log: &Log) {
        let oldest = log.count - log.lines.len();
        self.seen = self.seen.max(oldest);
        let filter = self.filter.to_lowercase();
        for report in log.lines.range(self.seen - oldest..).take(MOST_PER_FRAME) {
            let line = Line::of(report);
            let passes = line.passes(&filter);
            self.lines.push_back((line, passes));
            self.seen += 1;
        }
        // Hidden lines are dropped first, so that a flood does not push out those that pass the
        // filter.
        let mut excess = self.lines.len().saturating_sub(KEPT);
        self.lines.retain(|&(_, passes)| {
            let goes = excess > 0 && !passes;
            excess -= usize::from(goes);
            !goes
        });
        self.lines.drain(..excess);
    }

    fn toolbar(&mut self, ui: &mut Ui, log: &Log) {
        caption(ui, "Monitor");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if Button::new("Clear").show(ui).clicked() {
                (self.lines, self.seen) = (VecDeque::new(), log.count);
            }
            self.is_paused ^=
                Button::new("Pause").colour(AMBER).on(self.is_paused).show(ui).clicked();
            let editor = TextEdit::singleline(&mut self.filter).align(Align2::LEFT_CENTER);
            let editor = editor.hint_text("Filter: words to find, or -word to hide");
            let size = vec2(ui.available_width().min(320.0), ROW);
            if ui.add_sized(size, editor).accessible_name("Monitor filter").changed() {
                let filter = self.filter.to_lowercase();
                for (line, passes) in &mut self.lines {
                    *passes = line.passes(&filter);
                }
            }
        });
    }

    fn list(&self, ui: &mut Ui) {
        let shown = || self.lines.iter().filter(|(_, passes)| *passes).map(|(line, _)| line);
        let count = shown().count();
        if count == 0 {
            let text = match self.lines.len() {
                0 => "Messages show here as they come and go.",
                _ => "No line matches the filter.",
            };
            ui.centered_and_justified(|ui| ui.weak(text));
            return;
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical().id_salt("monitor").auto_shrink(false);
        area.stick_to_bottom(true).show_rows(ui, LINE, count, |ui, rows| {
            for (index, line) in shown().enumerate().take(rows.end).skip(rows.start) {
                line.show(ui, index % 2 == 1);
            }
        });
    }
}

/// A report, in words.
struct Line {
    time: String,
    /// Which way the message went, and who was at the other end.
    peer: String,
    /// What the message means. The verdict comes first, unless it was carried out.
    meaning: String,
    bytes: String,
    colour: Color32,
    /// The peer, the meaning and the bytes in lower case, for the filter to search.
    haystack: String,
}

impl Line {
    fn of(report: &Report) -> Self {
        let meaning = report.meaning().unwrap_or_default();
        match report {
            Report::Heard(heard) => {
                let colour = match heard.verdict {
                    Verdict::Applied => TEXT,
                    Verdict::Ignored => QUIET,
                    _ => RED,
                };
                let meaning = match &heard.verdict {
                    Verdict::Applied => meaning,
                    verdict => format!("[{verdict}] {meaning}"),
                };
                let peer = format!("in  {}", heard.sender());
                Self::new(Some(heard.time), peer, meaning, &heard.bytes, colour)
            }
            Report::Sent { time, wire, bytes } => {
                Self::new(Some(*time), format!("out  {wire}"), meaning, bytes, TEXT)
            }
            Report::Problem(problem) => {
                Self::new(None, "problem".into(), problem.clone(), &[], AMBER)
            }
            Report::Notice(notice) => Self::new(None, "note".into(), notice.clone(), &[], QUIET),
        }
    }

    fn new(time: Option<Time>, peer: String, meaning: String, raw: &[u8], colour: Color32) -> Self {
        let time = time.map(|time| format!("{:.3}", time.seconds())).unwrap_or_default();
        let mut bytes = String::new();
        for byte in raw.iter().take(BYTES_SHOWN) {
            let _ = write!(bytes, "{byte:02X} ");
        }
        if raw.len() > BYTES_SHOWN {
            let _ = write!(bytes, "… ({} bytes)", raw.len());
        }
        let meaning = if meaning.is_empty() { bytes.clone() } else { meaning };
        let haystack = format!("{peer} {meaning} {bytes}").to_lowercase();
        Self { time, peer, meaning, bytes, colour, haystack }
    }

    /// Whether the line matches `filter`. A minus before a word excludes that word, but a minus
    /// before a number is its sign, as in "level -6".
    fn passes(&self, filter: &str) -> bool {
        filter.split_whitespace().all(|word| match word.strip_prefix('-') {
            Some("") => true,
            Some(unwanted) if unwanted.parse::<f32>().is_err() => !self.haystack.contains(unwanted),
            _ => self.haystack.contains(word),
        })
    }

    fn show(&self, ui: &mut Ui, is_shaded: bool) {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), LINE), Sense::hover());
        let Self { time, peer, meaning, bytes, colour, .. } = self;
        response
            .widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{peer}: {meaning}")));
        if is_shaded {
            ui.painter().rect_filled(rect, 0, GROUND);
        }
        let cell = |from: f32, to: f32| {
            Rect::from_x_y_ranges(rect.left() + from..=rect.left() + to, rect.y_range())
        };
        let end = rect.width() - 4.0;
        let split = if rect.width() >= WIDE && !bytes.is_empty() { 0.72 * end } else { end };
        paint_text(ui, cell(0.0, 58.0), Align2::RIGHT_CENTER, time, SMALL, QUIET);
        paint_text(ui, cell(68.0, 196.0), Align2::LEFT_CENTER, peer, SMALL, QUIET);
        paint_text(ui, cell(200.0, split), Align2::LEFT_CENTER, meaning, BODY, *colour);
        if split < end {
            paint_text(ui, cell(split + 10.0, end), Align2::LEFT_CENTER, bytes, SMALL, QUIET);
        }
        response.on_hover_ui_at_pointer(|ui| {
            ui.label(meaning);
            if !bytes.is_empty() && bytes != meaning {
                ui.weak(bytes);
            }
        });
    }
}
