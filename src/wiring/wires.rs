//! Works out what each pin of the panel's connectors is wired to.

use crate::board::Control;
use crate::family::{Driver, Pin};
use crate::panel::{Backlight, Connector, ConnectorPin};
use crate::plan::Plan;

/// What lies between the two ends.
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

/// The resistor that holds a control off while the FPGA is unconfigured.
pub fn rest(plan: &Plan, control: Control) -> &'static str {
    if plan
        .board
        .controls
        .get(&control)
        .is_some_and(|line| line.active_low)
    {
        "1 kΩ pull-up"
    } else {
        "1 kΩ pull-down"
    }
}

/// Says "wire", lest the resistor be put in series.
pub fn wire_with_rest(plan: &Plan, control: Control) -> String {
    format!("wire, with a {}", rest(plan, control))
}

pub fn control_place(plan: &Plan, control: Control) -> String {
    plan.board
        .controls
        .get(&control)
        .map(|line| line.pin.place())
        .unwrap_or_default()
}

/// The panel's connectors, and one without pin numbers for the signals that they leave out.
fn connectors(plan: &Plan) -> Vec<(String, ConnectorPin)> {
    let numbered = |connector: &Connector| -> Vec<(String, ConnectorPin)> {
        connector
            .pins
            .iter()
            .zip(1..)
            .map(|(pin, number): (_, u32)| {
                (
                    format!("{} {number}: {}", connector.name, pin.label),
                    pin.clone(),
                )
            })
            .collect()
    };
    let mut pins: Vec<(String, ConnectorPin)> =
        plan.panel.connectors.iter().flat_map(numbered).collect();
    let legs = plan
        .pairs
        .iter()
        .flat_map(|(lane, _)| [format!("{lane}_n"), format!("{lane}_p")]);
    let mut needed: Vec<String> = ["vdd", "gnd"]
        .map(str::to_owned)
        .into_iter()
        .chain(legs)
        .collect();
    needed.extend(
        plan.link
            .controls()
            .iter()
            .filter(|control| matches!(control, Control::Sel68 | Control::Scan))
            .map(Control::to_string),
    );
    if plan.link.led.is_some() {
        needed.extend(["bl_supply", "bl_gnd", "bl_en", "bl_pwm"].map(str::to_owned));
    }
    needed.retain(|signal| pins.iter().all(|(_, pin)| pin.signal != *signal));
    pins.extend(needed.into_iter().map(|signal| {
        (
            format!("{signal}: see its data sheet"),
            ConnectorPin {
                label: String::new(),
                signal,
            },
        )
    }));
    pins
}

fn leg(plan: &Plan, signal: &str) -> Option<(String, String, Path)> {
    let (name, leg) = signal.rsplit_once('_')?;
    let (lane, pair) = plan
        .pairs
        .iter()
        .find(|(lane, _)| lane.to_string() == name)?;
    let is_crossed: bool = plan.board.inverted.contains(lane);
    let pin: &Pin = if (leg == "p") != is_crossed {
        &pair.p
    } else {
        &pair.n
    };
    let through: &str = if pair.driver == Driver::Emulated {
        "resistor network"
    } else {
        "twisted pair"
    };
    let crossed: &str = if is_crossed { ", legs crossed" } else { "" };
    Some((
        pin.place(),
        format!("{through}{crossed}"),
        if leg == "p" {
            Path::PositiveLeg
        } else {
            Path::NegativeLeg
        },
    ))
}

fn route(plan: &Plan, signal: &str) -> (String, String, Path) {
    let direct = |control: Control| {
        (
            control_place(plan, control),
            wire_with_rest(plan, control),
            Path::Control,
        )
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
        _ => leg(plan, signal).unwrap_or_else(|| {
            open(if signal.contains("_d4_") {
                "not driven: hold it at 0"
            } else {
                "leave open"
            })
        }),
    }
}

/// In the order of the panel's pins.
pub fn wires(plan: &Plan) -> Vec<Wire> {
    let wire = |(panel, pin): (String, ConnectorPin)| -> Wire {
        let (from, through, path) = route(plan, &pin.signal);
        Wire {
            panel,
            signal: pin.signal,
            from,
            through,
            path,
        }
    };
    connectors(plan).into_iter().map(wire).collect()
}
