//! Works out what each pin of the panel's connectors is wired to.

use crate::board::{Control, Line};
use crate::family::{Driver, Pin};
use crate::panel::Backlight;
use crate::plan::Plan;

/// The kind of connection between the board and the panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Path {
    PositiveLeg,
    NegativeLeg,
    Control,
    Power,
    Ground,
    /// No wire.
    Open,
}

pub struct Wire {
    /// Such as "signal 5: Rin0-".
    pub panel: String,
    /// Our name for it, as in `report.json`.
    pub signal: String,
    /// A header position and ball, or a supply.
    pub from: String,
    pub through: String,
    pub path: Path,
}

/// The pull resistor that holds a control off while the FPGA is unconfigured.
pub fn rest(plan: &Plan, control: Control) -> &'static str {
    match plan.board.controls.get(&control) {
        Some(line) if line.active_low => "1 kΩ pull-up",
        _ => "1 kΩ pull-down",
    }
}

/// The text starts with "wire" so that nobody puts the resistor in series.
pub fn wire_with_rest(plan: &Plan, control: Control) -> String {
    format!("wire, with a {}", rest(plan, control))
}

pub fn control_place(plan: &Plan, control: Control) -> String {
    let line: Option<&Line> = plan.board.controls.get(&control);
    line.map(|line| line.pin.place()).unwrap_or_default()
}

/// The label and the signal of each pin of the panel, then of each signal that its file leaves out.
fn panel_pins(plan: &Plan) -> Vec<(String, String)> {
    let mut pins: Vec<(String, String)> = Vec::new();
    for connector in &plan.panel.connectors {
        for (number, pin) in (1..).zip(&connector.pins) {
            let label: String = format!("{} {number}: {}", connector.name, pin.label);
            pins.push((label, pin.signal.clone()));
        }
    }
    let mut needed: Vec<String> = vec!["vdd".to_owned(), "gnd".to_owned()];
    needed.extend(plan.link.legs());
    let mut straps: Vec<Control> = plan.link.controls();
    straps.retain(|control| matches!(control, Control::Sel68 | Control::Scan));
    needed.extend(straps.iter().map(Control::to_string));
    if plan.link.led.is_some() {
        needed.extend(["bl_supply", "bl_gnd", "bl_en", "bl_pwm"].map(str::to_owned));
    }
    for signal in needed {
        if pins.iter().all(|(_, listed)| *listed != signal) {
            pins.push((format!("{signal}: see its data sheet"), signal));
        }
    }
    pins
}

fn leg(plan: &Plan, signal: &str) -> Option<(String, String, Path)> {
    let (name, leg) = signal.rsplit_once('_')?;
    let (lane, pair) = plan
        .pairs
        .iter()
        .find(|(lane, _)| lane.to_string() == name)?;
    let is_crossed: bool = plan.board.inverted.contains(lane);
    let (straight, other, path) = match leg {
        "p" => (&pair.p, &pair.n, Path::PositiveLeg),
        _ => (&pair.n, &pair.p, Path::NegativeLeg),
    };
    let pin: &Pin = if is_crossed { other } else { straight };
    let through: &str = match pair.driver {
        Driver::Emulated => "resistor network",
        Driver::TrueLvds => "twisted pair",
    };
    let crossed: &str = if is_crossed { ", legs crossed" } else { "" };
    Some((pin.place(), format!("{through}{crossed}"), path))
}

fn route(plan: &Plan, signal: &str) -> (String, String, Path) {
    let direct = |control: Control| {
        let place: String = control_place(plan, control);
        (place, wire_with_rest(plan, control), Path::Control)
    };
    let switched = |volts: Option<f64>, control: Control| {
        let supply: String = volts.map_or("supply, as its data sheet says".to_owned(), |volts| {
            format!("{volts} V supply")
        });
        (supply, format!("switch on {control}"), Path::Power)
    };
    let open = |why: &str| (String::new(), why.to_owned(), Path::Open);
    match (signal, &plan.panel.backlight) {
        ("vdd", _) => switched(plan.panel.supply_v.typ, Control::VddEn),
        ("gnd" | "bl_gnd", _) => ("ground".to_owned(), String::new(), Path::Ground),
        ("sel68", _) if plan.link.sel68_six_bit.is_some() => direct(Control::Sel68),
        ("scan", _) if plan.link.scan_reverse.is_some() => direct(Control::Scan),
        ("bl_supply", Backlight::Led(led)) => switched(led.supply_v.typ, Control::BlPower),
        ("bl_en", _) => direct(Control::BlEn),
        ("bl_pwm", Backlight::Led(_)) => direct(Control::BlPwm),
        ("lamp_high" | "lamp_low", _) => (
            "inverter".to_owned(),
            "HIGH VOLTAGE".to_owned(),
            Path::Power,
        ),
        ("edid_vdd" | "ddc_scl" | "ddc_sda", _) => open("only for lvdsgen probe"),
        _ if let Some(leg) = leg(plan, signal) => leg,
        _ if signal.contains("_d4_") => open("not driven: hold it at 0"),
        _ => open("leave open"),
    }
}

/// In the order of the panel's pins.
pub fn wires(plan: &Plan) -> Vec<Wire> {
    let wire = |(panel, signal): (String, String)| -> Wire {
        let (from, through, path) = route(plan, &signal);
        Wire {
            panel,
            signal,
            from,
            through,
            path,
        }
    };
    panel_pins(plan).into_iter().map(wire).collect()
}
