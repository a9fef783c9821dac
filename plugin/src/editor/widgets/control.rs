//! How every parameter's control behaves, whatever it looks like.

use egui::accesskit::{Action, ActionData};
use egui::{
    Event, EventFilter, Key, Modifiers, MouseWheelUnit, Popup, PopupCloseBehavior, Rect, Response,
    RichText, Sense, Ui, WidgetInfo, vec2,
};
use patchpoint_engine::sound::{Curve, ModSource, Param, Route, SlotParams, Spec, Timing};

use super::button::menu_item;
use super::{field, paint};
use crate::editor::theme::*;
use crate::proxy::Proxy;

/// The drag that takes a knob through its whole travel.
pub const KNOB_POINTS: f32 = 200.0;
/// How much slower everything is while Shift is down.
const FINE: f32 = 0.1;
/// The travel of a notch of the wheel, or of an arrow key.
const NUDGE: f32 = 0.01;

/// Each macro as a parameter and as a source, in the order of a preset's names for them.
pub const MACROS: [(Param, ModSource); 4] = [
    (Param::Macro1, ModSource::Macro1),
    (Param::Macro2, ModSource::Macro2),
    (Param::Macro3, ModSource::Macro3),
    (Param::Macro4, ModSource::Macro4),
];

pub fn fineness(ui: &Ui) -> f32 {
    if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 }
}

/// The name that the user knows a parameter by, which for a macro is the preset's.
pub fn name(proxy: &Proxy, param: Param) -> &str {
    let names = &proxy.project().origin.preset.about.macros;
    for ((macro_param, _), name) in MACROS.into_iter().zip(names) {
        if macro_param == param && !name.is_empty() {
            return name;
        }
    }
    param.spec().name
}

pub fn value_text(proxy: &Proxy, param: Param) -> String {
    param.spec().format(proxy.sound().get(param))
}

/// The same without the zeros that end a fraction, for a narrow place.
pub fn short_value(proxy: &Proxy, param: Param) -> String {
    let text = value_text(proxy, param);
    let (number, unit) = text.split_at(text.find(' ').unwrap_or(text.len()));
    let is_fraction = param.spec().is_continuous() && number.contains('.');
    if is_fraction {
        format!("{}{unit}", number.trim_end_matches('0').trim_end_matches('.'))
    } else {
        text
    }
}

/// A route's source, as its slot shows it.
pub fn source_text(proxy: &Proxy, route: &Route) -> String {
    let slot = SlotParams::ALL.iter().find(|slot| slot.amount == route.amount);
    debug_assert!(slot.is_some(), "every route comes from a slot");
    slot.map_or_else(String::new, |slot| value_text(proxy, slot.source))
}

/// Keeps the arrow keys of a focused control from moving the focus, and counts them: to the right, and up.
pub fn arrows(ui: &Ui, response: &Response) -> [f32; 2] {
    if !response.has_focus() {
        return [0.0; 2];
    }
    let filter =
        EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    let count =
        |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as f32;
    [count(Key::ArrowRight) - count(Key::ArrowLeft), count(Key::ArrowUp) - count(Key::ArrowDown)]
}

/// The notches that the wheel has turned over a control.
pub fn notches(ui: &Ui, response: &Response) -> f32 {
    let turn = |event: &Event| match *event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => (delta.x + delta.y) / 24.0,
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    };
    if response.hovered() { ui.input(|input| input.events.iter().map(turn).sum()) } else { 0.0 }
}

/// Moves a parameter by a share of its travel while `response` is dragged. The travel is kept here, as
/// a stepped parameter would round every small move away.
pub fn drag(ui: &Ui, proxy: &mut Proxy, response: &Response, param: Param, by: f32) {
    let id = response.id.with(param);
    if !response.is_pointer_button_down_on() || !ui.input(|input| input.pointer.primary_down()) {
        return ui.data_mut(|data| data.remove::<f32>(id));
    }
    let kept: Option<f32> = ui.data(|data| data.get_temp(id));
    let travel = (kept.unwrap_or(proxy.travel(param)) + by * fineness(ui)).clamp(0.0, 1.0);
    ui.data_mut(|data| data.insert_temp(id, travel));
    // A touch with no move begins the gesture, as a host in touch mode expects.
    proxy.set(
        param,
        if by == 0.0 { proxy.sound().get(param) } else { param.spec().at_travel(travel) },
    );
}

/// Moves a parameter by so many notches or key presses.
pub fn nudge(ui: &Ui, proxy: &mut Proxy, param: Param, steps: f32) {
    let spec = param.spec();
    if steps == 0.0 {
        return;
    }
    if spec.is_continuous() {
        let (before, mut travel) = (proxy.sound().get(param), proxy.travel(param));
        // At the foot of a power curve, one step is too small to be stored.
        for _ in 0..200 {
            travel += steps * NUDGE * fineness(ui);
            if spec.snap(spec.at_travel(travel)) != before {
                break;
            }
        }
        return proxy.set(param, spec.at_travel(travel));
    }
    // A touchpad turns the wheel by parts of a notch.
    let id = egui::Id::unique(("part of a step", param));
    let steps = steps + ui.data(|data| data.get_temp(id)).unwrap_or(0.0);
    ui.data_mut(|data| data.insert_temp(id, steps.fract()));
    proxy.set(param, proxy.sound().get(param) + steps.trunc());
}

/// A control that is dragged: upwards or to the right, by `points` for its whole travel.
pub fn slide(ui: &Ui, proxy: &mut Proxy, rect: Rect, param: Param, points: f32) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(param), Sense::click_and_drag());
    let moved = response.drag_delta();
    drag(ui, proxy, &response, param, (moved.x - moved.y) / points);
    if response.double_clicked() {
        proxy.set(param, param.spec().default);
    }
    let is_entered = response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    let wants_typing =
        is_entered || response.clicked() && ui.input(|input| input.modifiers.command);
    let travel = proxy.travel(param);
    response.widget_info(|| WidgetInfo::slider(true, travel.into(), param.spec().name));
    operate(ui, proxy, &response, param, wants_typing);
    response
}

/// The wheel, the keys, the menu, typing and the tooltip.
pub fn operate(
    ui: &Ui,
    proxy: &mut Proxy,
    response: &Response,
    param: Param,
    mut wants_typing: bool,
) {
    let spec = param.spec();
    let asked =
        |action| ui.input(|input| input.num_accesskit_action_requests(response.id, action)) as f32;
    let [right, up] = arrows(ui, response);
    // A list runs downwards.
    let upwards = if matches!(spec.curve, Curve::Choice([_, _, _, ..])) { -1.0 } else { 1.0 };
    let steps = right + upwards * (up + notches(ui, response)) + asked(Action::Increment)
        - asked(Action::Decrement);
    nudge(ui, proxy, param, steps);
    for (key, value) in [(Key::Home, spec.min), (Key::End, spec.max), (Key::Delete, spec.default)] {
        if response.has_focus() && ui.input(|input| input.key_pressed(key)) {
            proxy.set(param, value);
        }
    }
    let assigned = ui.input(|input| {
        input.accesskit_action_requests(response.id, Action::SetValue).find_map(|request| {
            match request.data {
                Some(ActionData::NumericValue(travel)) => Some(travel as f32),
                _ => None,
            }
        })
    });
    assigned.into_iter().for_each(|travel| proxy.set(param, spec.at_travel(travel)));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_value(value_text(proxy, param)));

    Popup::context_menu(response)
        .accessible_name("Control")
        .show(|ui| wants_typing |= context_menu(ui, proxy, param));
    typing(ui, proxy, response, param, wants_typing);
    response.clone().on_hover_ui(|ui| tooltip(ui, proxy, param));
    if proxy.shared().controllers.learning() == Some(param) {
        paint::outline(ui, response.rect, ACCENT);
    }
    paint::focus_ring(ui, response);
}

/// Returns whether the user wants to type.
fn context_menu(ui: &mut Ui, proxy: &mut Proxy, param: Param) -> bool {
    let spec = param.spec();
    let wants_typing = menu_item(ui, "Type a value", "Enter");
    if menu_item(ui, "Reset", &spec.format(spec.default)) {
        proxy.set(param, spec.default);
    }
    let controllers = &proxy.shared().controllers;
    if menu_item(ui, "Learn a MIDI controller", "") {
        controllers.learn(Some(param));
    }
    if let Some(controller) = controllers.controller_of(param)
        && menu_item(ui, &format!("Forget controller {controller}"), "")
    {
        controllers.forget(param);
    }
    wants_typing
}

fn range_text(spec: &Spec) -> String {
    format!("{} to {}", spec.format(spec.min), spec.format(spec.max))
}

/// A field under the control, until Enter, Escape or a click elsewhere.
fn typing(ui: &Ui, proxy: &mut Proxy, response: &Response, param: Param, begins: bool) {
    const LABEL: &str = "Typed value";
    let (id, spec) = (response.id.with("typing"), param.spec());
    if begins {
        // It opens in the next frame, which has neither the Enter nor the click that asked for it.
        ui.data_mut(|data| data.insert_temp(id, (value_text(proxy, param), false, true)));
        return ui.ctx().request_repaint();
    }
    let kept: Option<(String, bool, bool)> = ui.data(|data| data.get_temp(id));
    let Some((mut text, mut is_wrong, mut is_new)) = kept else { return };
    let (mut is_open, mut is_done) = (true, false);
    let popup =
        Popup::from_response(response).id(id).open_bool(&mut is_open).accessible_name("Typing");
    popup.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        let (_, rect) = ui.allocate_space(vec2(170.0, ROW));
        let typed = field::field(ui, rect, LABEL, "", &mut text);
        if ui.input(|input| input.key_pressed(Key::Enter)) {
            let value = spec.parse(&text);
            value.into_iter().for_each(|value| proxy.set(param, value));
            is_done = value.is_some();
            is_wrong = value.is_none();
        }
        field::offer_to_replace(&typed, &text, &mut is_new);
        typed.request_focus();
        ui.add_space(4.0);
        let (words, colour) = if is_wrong {
            (format!("Type a value from {}", range_text(spec)), ALARM)
        } else {
            (range_text(spec), GREY)
        };
        ui.label(RichText::new(words).font(SMALL).color(colour));
    });
    if is_open && !is_done {
        ui.data_mut(|data| data.insert_temp(id, (text, is_wrong, is_new)));
    } else {
        ui.data_mut(|data| data.remove::<(String, bool, bool)>(id));
        response.request_focus();
    }
}

fn tooltip(ui: &mut Ui, proxy: &Proxy, param: Param) {
    let spec = param.spec();
    ui.spacing_mut().item_spacing.y = 4.0;
    let heading = format!("{}: {}", name(proxy, param), value_text(proxy, param));
    ui.label(RichText::new(heading).font(bold(BODY.size)));
    ui.label(RichText::new(spec.help).color(GREY));
    let mut remarks = Vec::new();
    if !matches!(spec.curve, Curve::Choice(_)) {
        remarks.push(format!("From {}.", range_text(spec)));
    }
    if spec.timing == Timing::NoteOn {
        remarks.push("Acts from the next note on.".into());
    }
    let source_name = |route: Route| {
        format!("{} moves it by {}.", source_text(proxy, &route), value_text(proxy, route.amount))
    };
    remarks.extend(proxy.sound().routes().filter(|route| route.target == param).map(source_name));
    let controller = proxy.shared().controllers.controller_of(param);
    remarks.extend(controller.map(|controller| format!("Follows MIDI controller {controller}.")));
    if !remarks.is_empty() {
        ui.label(RichText::new(remarks.join(" ")).font(SMALL).color(FAINT));
    }
}

/// The travel that the matrix can take a parameter through, if it moves it at all.
pub fn modulated_range(proxy: &Proxy, param: Param) -> Option<[f32; 2]> {
    let (sound, mut range) = (proxy.sound(), [0.0_f32; 2]);
    for route in sound.routes().filter(|route| route.target == param) {
        // A later slot can move this one's amount.
        let amounts = if is_amount(param) { None } else { modulated_range(proxy, route.amount) };
        let amounts =
            amounts.unwrap_or([proxy.travel(route.amount); 2]).map(|travel| 2.0 * travel - 1.0);
        let (low, high) = (amounts[0].min(0.0), amounts[1].max(0.0));
        let reach =
            if route.source.is_bipolar() { [low.min(-high), high.max(-low)] } else { [low, high] };
        range = [range[0] + reach[0], range[1] + reach[1]];
    }
    (range[1] - range[0] > 1e-4).then(|| range.map(|by| (proxy.travel(param) + by).clamp(0.0, 1.0)))
}

fn is_amount(param: Param) -> bool {
    param.spec().group == Param::Slot1Amount.spec().group
}
