//! `wiring.svg`: the board on the left, the panel on the right, and a line for each wire.

use super::wires::{Path, Wire, control_place, wire_with_rest, wires};
use crate::board::Control;
use crate::electrical::Network;
use crate::plan::Plan;

const WIDTH: usize = 1000;
const ROW: usize = 24;
const TOP: usize = 80;
/// Where the wires start and end.
const LEFT: usize = 290;
const RIGHT: usize = 710;
/// Longer names are truncated to fit their boxes. `wiring.md` has them in full.
const MAX_CHARACTERS: usize = 36;

#[derive(Default)]
struct Drawing(String);

impl Drawing {
    fn text(&mut self, x: usize, y: usize, anchor: &str, text: &str) {
        let is_cut: bool = text.chars().count() > MAX_CHARACTERS;
        let cut: &str = if is_cut { "…" } else { "" };
        let shown: String = text
            .chars()
            .take(MAX_CHARACTERS)
            .filter(|character| !matches!(character, '\u{fffe}' | '\u{ffff}'))
            .collect();
        let escaped: String = shown
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        self.0 += &format!(
            "<text x=\"{x}\" y=\"{}\" text-anchor=\"{anchor}\">{escaped}{cut}</text>\n",
            y + 4
        );
    }

    fn line(&mut self, path: &str, colour: &str) {
        self.0 +=
            &format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>\n");
    }

    fn frame(&mut self, x: usize, y: usize, width: usize, height: usize, fill: &str) {
        self.0 += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"3\" fill=\"{fill}\" stroke=\"#444\"/>\n"
        );
    }

    /// A box with a label, centred on a point.
    fn part(&mut self, x: usize, y: usize, width: usize, label: &str) {
        self.frame(x - width / 2, y - 9, width, 18, "#fffbe6");
        self.text(x, y, "middle", label);
    }

    fn wire(&mut self, y: usize, wire: &Wire) {
        let colour: Option<&str> = match wire.path {
            Path::PositiveLeg => Some("#0060c0"),
            Path::NegativeLeg => Some("#70b0f0"),
            Path::Control => Some("#208030"),
            Path::Power => Some("#d02020"),
            Path::Ground => Some("#222"),
            Path::Open => None,
        };
        self.text(LEFT - 10, y, "end", &wire.from);
        self.text(RIGHT + 10, y, "start", &wire.panel);
        match colour {
            Some(colour) => self.line(&format!("M{LEFT} {y}H{RIGHT}"), colour),
            None => self.text(RIGHT - 10, y, "end", &wire.through),
        }
        if colour.is_some() && !wire.through.is_empty() {
            self.part(WIDTH / 2, y, 230, &wire.through);
        }
    }

    fn network(&mut self, y: usize, network: &Network) {
        let title: String = format!("Resistor network, each {} V pair", network.supply_v);
        self.text(20, y, "start", &title);
        let (upper, lower) = (y + 70, y + 150);
        let legs: String = format!("M{LEFT} {upper}H{RIGHT}M{LEFT} {lower}H{RIGHT}");
        self.line(&format!("{legs}M620 {upper}V{lower}"), "#0060c0");
        let grounds: String = format!("M490 {upper}v-55h-14h28M490 {lower}v55h-14h28");
        self.line(&grounds, "#222");
        for (leg_y, ground_y, pad, pin) in [
            (upper, upper - 30, "pad of the + pin", "panel +"),
            (lower, lower + 30, "pad of the - pin", "panel -"),
        ] {
            self.text(LEFT - 10, leg_y, "end", pad);
            self.text(RIGHT + 10, leg_y, "start", pin);
            self.part(370, leg_y, 90, &format!("Rs {} Ω", network.series_ohm));
            self.part(490, ground_y, 90, &format!("Rg {} Ω", network.ground_ohm));
        }
        self.text(510, upper - 55, "start", "ground");
        self.text(510, lower + 55, "start", "ground");
        let across: String = format!("Rp {} Ω", network.across_ohm);
        self.part(620, (upper + lower) / 2, 90, &across);
    }
}

/// The wires that end at a switch or an inverter instead of at the panel.
fn enables(plan: &Plan) -> Vec<Wire> {
    let backlight = if plan.link.led.is_some() {
        (Control::BlPower, "backlight switch")
    } else {
        (Control::BlEn, "inverter")
    };
    let wire = |(control, target): (Control, &str)| Wire {
        panel: format!("{target}: enable ({control})"),
        signal: control.to_string(),
        from: control_place(plan, control),
        through: wire_with_rest(plan, control),
        path: Path::Control,
    };
    [(Control::VddEn, "panel supply switch"), backlight]
        .map(wire)
        .into()
}

pub fn svg(plan: &Plan) -> String {
    let (to_panel, enables, mut drawing) = (wires(plan), enables(plan), Drawing::default());
    let enables_y: usize = TOP + (to_panel.len() + 1) * ROW;
    let mut y: usize = enables_y + enables.len() * ROW;
    drawing.frame(10, 20, LEFT - 10, y - 20, "#eef6ee");
    let (right_width, switches_y) = (WIDTH - RIGHT - 10, enables_y - ROW / 2 - 4);
    drawing.frame(RIGHT, 20, right_width, enables_y - ROW - 20, "#eef2fa");
    drawing.frame(RIGHT, switches_y, right_width, y - switches_y, "#faf0ee");
    let board: String = format!("{} and supplies", plan.board.name);
    drawing.text(LEFT / 2, 45, "middle", &board);
    let panel: String = format!("Panel: {}", plan.panel.name);
    drawing.text((RIGHT + WIDTH) / 2, 45, "middle", &panel);
    for (top, wires) in [(TOP, &to_panel), (enables_y, &enables)] {
        for (index, wire) in wires.iter().enumerate() {
            drawing.wire(top + index * ROW, wire);
        }
    }
    for network in &plan.electrical.networks {
        drawing.network(y + 30, network);
        y += 250;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{0}\" viewBox=\"0 0 {WIDTH} {0}\" font-family=\"sans-serif\" font-size=\"13\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{1}</svg>\n",
        y + 20,
        drawing.0
    )
}
