//! The list of channels, with the number of EQ bands that each uses.

use egui::{Align2, Frame, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};
use haasbox_unit::eq::{BandSet, EqCommand};
use haasbox_unit::{CHANNELS, Channel, Side, Strips};

use super::{EqView, strip};
use crate::context::UiContext;
use crate::theme::{self, ACCENT, BODY, GROUND, PANEL, QUIET, RAISED, ROUNDING, ROW, SMALL, TEXT};
use crate::widgets::{choice, mark_manual, paint_text};

impl EqView {
    pub(super) fn channels(&mut self, ui: &mut Ui, cx: &UiContext) {
        let sides = [(Side::Input, "Inputs"), (Side::Output, "Outputs")];
        if let Some(side) = choice(ui, self.side, &sides) {
            (self.side, self.last) = (side, self.channel);
        }
        Frame::new().fill(PANEL).corner_radius(6).inner_margin(4).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW, CHANNELS, |ui, rows| {
                for channel in rows.filter_map(Channel::new) {
                    self.row(ui, cx, channel);
                }
            });
        });
    }

    fn row(&mut self, ui: &mut Ui, cx: &UiContext, channel: Channel) {
        let side = self.side;
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::CLICK);
        let (is_shown, is_selected) = (channel == self.channel, self.selected().contains(channel));
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, is_selected, format!("{side:?} {channel}"))
        });
        if response.clicked() {
            self.last = channel;
            if !ui.input(|input| input.modifiers.shift) {
                self.channel = channel;
            }
        }

        if is_selected || response.hovered() {
            let fill = match (is_shown, is_selected) {
                (true, _) => ACCENT,
                (false, true) => RAISED.lerp_to_gamma(ACCENT, 0.25),
                (false, false) => RAISED,
            };
            ui.painter().rect_filled(rect.shrink(0.5), ROUNDING, fill);
        }
        let (ink, faint) = if is_shown { (GROUND, GROUND) } else { (TEXT, QUIET) };
        let (number, rest) = rect.shrink2(vec2(6.0, 0.0)).split_left_right_at_x(rect.left() + 24.0);
        let (name, ink) = match cx.name(side, channel) {
            "" => (format!("{side:?} {channel}"), faint),
            name => (name.into(), ink),
        };
        let count = match strip::used(cx.state().eq.strip(side, channel)).iter().count() {
            0 => String::new(),
            1 => "1 band".into(),
            count => format!("{count} bands"),
        };
        let right = rest.right() - if count.is_empty() { 0.0 } else { 48.0 };
        paint_text(
            ui,
            number,
            Align2::RIGHT_CENTER,
            &channel.to_string(),
            theme::bold(12.0),
            faint,
        );
        paint_text(
            ui,
            rest.with_min_x(rest.left() + 8.0).with_max_x(right),
            Align2::LEFT_CENTER,
            &name,
            BODY,
            ink,
        );
        paint_text(ui, rest, Align2::RIGHT_CENTER, &count, SMALL, faint);
        if cx.is_manual(EqCommand::Clear { strips: Strips::on(side, channel), slots: BandSet::ALL })
        {
            mark_manual(ui.painter(), rect.left_center() + vec2(5.0, 0.0));
        }
    }
}
