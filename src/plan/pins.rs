//! Assigns a pin to every port of a design.

use miette::{Result, bail};

use super::peripheral::Peripheral;
use crate::board::Board;
use crate::family::{Pair, PinKind, PinUse};
use crate::fpd_link::Lane;
use crate::link::LinkPlan;

/// The pins of a design that drives a panel, without those of its source.
pub fn for_link(
    board: &Board,
    link: &LinkPlan,
    pairs: &[(Lane, Pair)],
    peripherals: &[Peripheral],
) -> Result<Vec<PinUse>> {
    // Reports list the button ahead of the panel's pins, and the other peripherals after them.
    let (before, after): (Vec<PinUse>, Vec<PinUse>) = peripherals
        .iter()
        .flat_map(Peripheral::pins)
        .partition(|used| used.signal == "button");
    let mut pins: Vec<PinUse> = vec![PinUse::new("osc", &board.oscillator, PinKind::Oscillator)];
    pins.extend(before);
    for control in link.controls() {
        let Some(line) = board.controls.get(&control) else {
            bail!(
                "the panel needs a pin for {control}, and the board {} names none; add one to its file",
                board.name
            );
        };
        let kind: PinKind = match line.tri_state {
            true => PinKind::TriStateOutput,
            false => PinKind::Output,
        };
        pins.push(PinUse::new(control, &line.pin, kind).with_active_low(line.active_low));
    }
    let ports: Vec<String> = link.pair_signals();
    for (lane, Pair { p, n, .. }) in pairs {
        for (signal, pin) in [(format!("{lane}_p"), p), (format!("{lane}_n"), n)] {
            if ports.contains(&signal) {
                pins.push(PinUse::new(signal, pin, PinKind::Output));
            }
        }
    }
    Ok([pins, after].concat())
}

/// The pins of the EDID reader. It drives the controls to their off level, and does not drive the
/// pairs or the tri-state controls.
pub fn for_probe(board: &Board) -> Result<Vec<PinUse>> {
    let (Some(ddc), Some(uart)) = (&board.ddc, &board.uart) else {
        bail!(
            "reading an EDID needs [ddc] and [uart] pins, and the board {} does not have both",
            board.name
        );
    };
    let mut pins: Vec<PinUse> = vec![PinUse::new("osc", &board.oscillator, PinKind::Oscillator)];
    for (control, line) in board.controls.iter().filter(|(_, line)| !line.tri_state) {
        let output = PinUse::new(control, &line.pin, PinKind::Output);
        pins.push(output.with_active_low(line.active_low));
    }
    pins.extend(Peripheral::Uart(uart.clone()).pins());
    pins.push(PinUse::new("ddc_scl", &ddc.scl, PinKind::OpenDrain).with_active_low(true));
    pins.push(PinUse::new("ddc_sda", &ddc.sda, PinKind::OpenDrain).with_active_low(true));
    Ok(pins)
}
