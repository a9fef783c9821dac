//! The look: the NeXT cube's black and greys, one accent, and Inter.

use std::sync::Arc;

use egui::epaint::text::{FontTweak, VariationCoords};
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow, Stroke,
    TextStyle, Theme, vec2,
};

pub const BLACK: Color32 = Color32::from_rgb(0x08, 0x08, 0x09);
/// Behind graphs and fields.
pub const WELL: Color32 = Color32::from_rgb(0x0E, 0x0E, 0x10);
pub const PANEL: Color32 = Color32::from_rgb(0x1C, 0x1C, 0x1F);
pub const RAISED: Color32 = Color32::from_rgb(0x2A, 0x2A, 0x2E);
pub const EDGE: Color32 = Color32::from_rgb(0x3C, 0x3C, 0x41);
pub const GRID: Color32 = Color32::from_rgb(0x20, 0x20, 0x24);
pub const FAINT: Color32 = Color32::from_rgb(0x74, 0x74, 0x7A);
pub const GREY: Color32 = Color32::from_rgb(0xAA, 0xAA, 0xAE);
pub const WHITE: Color32 = Color32::from_rgb(0xEC, 0xEC, 0xEE);
pub const ACCENT: Color32 = Color32::from_rgb(0xFF, 0xB0, 0x2E);
/// Only for errors and overloads.
pub const ALARM: Color32 = Color32::from_rgb(0xFF, 0x5A, 0x4D);

/// Between panels, and around them.
pub const GAP: f32 = 8.0;
pub const RADIUS: f32 = 2.0;
/// The height of a button, a field and a row of a list.
pub const ROW: f32 = 24.0;

pub const SMALL: FontId = FontId::proportional(10.5);
pub const BODY: FontId = FontId::proportional(12.5);
pub const CODE: FontId = FontId::monospace(11.0);

const BOLD: &str = "bold";

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(BOLD.into()))
}

/// The accent, or grey for what has no effect on the sound at present.
pub fn accent_if(is_active: bool) -> Color32 {
    if is_active { ACCENT } else { FAINT }
}

/// Tells neighbouring voices apart, on the Orchestra page.
pub fn voice_colour(voice: usize) -> Color32 {
    let hue = (0.105 + voice as f32 * 0.381_966).fract();
    egui::ecolor::HsvaGamma { h: hue, s: 0.62, v: 0.92, a: 1.0 }.into()
}

fn fonts() -> FontDefinitions {
    let inter = damascene_fonts_inter::INTER_VARIABLE;
    let faces = [
        ("regular", inter, 430.0, FontFamily::Proportional),
        (BOLD, inter, 620.0, FontFamily::Name(BOLD.into())),
        (
            "code",
            damascene_fonts_jetbrains_mono::JETBRAINS_MONO_VARIABLE,
            400.0,
            FontFamily::Monospace,
        ),
    ];
    let mut fonts = FontDefinitions::empty();
    for (name, bytes, weight, family) in faces {
        let tweak =
            FontTweak { coords: VariationCoords::new([(b"wght", weight)]), ..Default::default() };
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes).tweak(tweak)));
        fonts.families.insert(family, vec![name.into()]);
    }
    fonts
}

/// Styles the few parts that egui draws: text fields, scroll bars, popups and tooltips.
pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.set_theme(Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        for (text_style, font) in [
            (TextStyle::Small, SMALL),
            (TextStyle::Body, BODY),
            (TextStyle::Button, BODY),
            (TextStyle::Monospace, CODE),
        ] {
            style.text_styles.insert(text_style, font);
        }
        style.spacing.item_spacing = vec2(0.0, 0.0);
        style.spacing.menu_margin = Margin::same(6);
        style.spacing.tooltip_width = 260.0;
        style.spacing.scroll =
            egui::style::ScrollStyle { bar_width: 5.0, ..egui::style::ScrollStyle::solid() };
        style.spacing.scroll.fade.strength = 0.0;
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.6;
        style.interaction.tooltip_grace_time = 0.0;
        style.animation_time = 0.05;
        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(WHITE);
        visuals.weak_text_color = Some(FAINT);
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = WELL;
        visuals.window_stroke = Stroke::new(1.0, EDGE);
        visuals.window_corner_radius = RADIUS.into();
        visuals.menu_corner_radius = RADIUS.into();
        visuals.popup_shadow =
            Shadow { offset: [0, 4], blur: 16, spread: 0, color: Color32::from_black_alpha(160) };
        visuals.selection.bg_fill = ACCENT.gamma_multiply(0.35);
        visuals.selection.stroke = Stroke::new(1.0, WHITE);
        visuals.text_cursor.stroke = Stroke::new(1.5, ACCENT);
        visuals.text_cursor.blink = false;
        visuals.widgets.inactive.bg_fill = EDGE;
        visuals.widgets.hovered.bg_fill = FAINT;
        visuals.widgets.active.bg_fill = ACCENT;
    });
}
