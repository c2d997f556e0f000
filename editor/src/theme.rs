//! One visual language: dark enough for an auditorium, with colour kept for what is live.
//!
//! Colour never says anything alone: a word, a shape or a fill says it too.

use std::sync::Arc;

use egui::{Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId};
use egui::{Shadow, Stroke, TextStyle, Theme, Visuals, vec2};

/// The background of the window.
pub(crate) const GROUND: Color32 = Color32::from_rgb(0x0E, 0x11, 0x15);
/// The fill of bars and cards.
pub(crate) const PANEL: Color32 = Color32::from_rgb(0x17, 0x1B, 0x22);
/// The fill of buttons.
pub(crate) const RAISED: Color32 = Color32::from_rgb(0x24, 0x2B, 0x35);
/// The fill of a button that is under the pointer.
pub(crate) const HOVERED: Color32 = Color32::from_rgb(0x31, 0x3A, 0x47);
/// The fill of fields and plots.
pub(crate) const WELL: Color32 = Color32::from_rgb(0x0A, 0x0C, 0x10);
/// The colour of edges and grid lines.
pub(crate) const LINE: Color32 = Color32::from_rgb(0x2B, 0x33, 0x3E);
pub(crate) const TEXT: Color32 = Color32::from_rgb(0xDC, 0xE2, 0xE9);
/// The colour of captions, and of whatever is off.
pub(crate) const QUIET: Color32 = Color32::from_rgb(0x8C, 0x97, 0xA6);

/// The colour of levels, and of the selection.
pub(crate) const ACCENT: Color32 = Color32::from_rgb(0x55, 0xB4, 0xD9);
/// The colour of delays, solos and warnings.
pub(crate) const AMBER: Color32 = Color32::from_rgb(0xE2, 0xAC, 0x4E);
/// The colour of GO, and of whatever is working.
pub(crate) const GREEN: Color32 = Color32::from_rgb(0x4E, 0xC2, 0x8B);
/// The colour of mutes, clips and faults.
pub(crate) const RED: Color32 = Color32::from_rgb(0xEC, 0x6E, 0x64);

/// The colour of manual changes: values that were set by hand, and are in no cue.
pub(crate) const MANUAL: Color32 = Color32::from_rgb(0xD9, 0x8C, 0xF0);

pub(crate) const EDGE: Stroke = Stroke { width: 1.0, color: LINE };
pub(crate) const ROUNDING: CornerRadius = CornerRadius::same(4);
/// The space between cards, and inside their edges.
pub(crate) const GAP: f32 = 10.0;
/// The height of a field or a button.
pub(crate) const ROW: f32 = 24.0;

pub(crate) const SMALL: FontId = FontId::proportional(11.0);
pub(crate) const BODY: FontId = FontId::proportional(13.0);

pub(crate) fn bold(size: f32) -> FontId {
    // The bold face is installed as egui's monospace family, which is free for that: the regular
    // digits are all of one width already.
    FontId::monospace(size)
}

pub(crate) fn install(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    for (family, name, face) in [
        (FontFamily::Proportional, "regular", ttf_noto_sans::REGULAR),
        (FontFamily::Monospace, "bold", ttf_noto_sans::BOLD),
    ] {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(face)));
        fonts.families.insert(family, vec![name.into()]);
    }
    context.set_fonts(fonts);
    context.set_theme(Theme::Dark);
    context.all_styles_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, SMALL),
            (TextStyle::Body, BODY),
            (TextStyle::Button, BODY),
            (TextStyle::Monospace, BODY),
            (TextStyle::Heading, bold(15.0)),
        ]
        .into();
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.button_padding = vec2(10.0, 3.0);
        style.spacing.interact_size = vec2(ROW, ROW);
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;
        style.visuals = visuals();
    });
}

fn visuals() -> Visuals {
    let mut visuals = Visuals::dark();
    (visuals.panel_fill, visuals.window_fill, visuals.faint_bg_color) = (PANEL, PANEL, GROUND);
    (visuals.extreme_bg_color, visuals.window_stroke) = (WELL, EDGE);
    (visuals.warn_fg_color, visuals.error_fg_color) = (AMBER, RED);
    (visuals.weak_text_color, visuals.window_shadow) = (Some(QUIET), Shadow::NONE);
    visuals.selection.bg_fill = ACCENT.gamma_multiply(0.35);
    visuals.selection.stroke = Stroke::new(1.0, TEXT);
    let widgets = &mut visuals.widgets;
    for (look, fill) in [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, RAISED),
        (&mut widgets.hovered, HOVERED),
        (&mut widgets.active, HOVERED),
        (&mut widgets.open, HOVERED),
    ] {
        (look.bg_fill, look.weak_bg_fill, look.bg_stroke) = (fill, fill, Stroke::NONE);
        (look.fg_stroke, look.corner_radius, look.expansion) =
            (Stroke::new(1.0, TEXT), ROUNDING, 0.0);
    }
    widgets.noninteractive.bg_stroke = EDGE;
    visuals
}
