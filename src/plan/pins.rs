//! Gives every port of a design its pin.

use miette::{Result, bail};

use super::{Direction, DpiInput, LinkPlan, PinUse};
use crate::board::{Board, Control, Family, Pair, Pin};
use crate::lane::Lane;

fn used(signal: impl ToString, pin: &Pin, direction: Direction, active_low: bool) -> PinUse {
    PinUse {
        signal: signal.to_string(),
        pin: pin.clone(),
        direction,
        tri_state: false,
        active_low,
    }
}

fn uart(board: &Board) -> Vec<PinUse> {
    let pins = board.uart.iter().flat_map(|uart| {
        [
            used("uart_rx", &uart.rx, Direction::In, true),
            used("uart_tx", &uart.tx, Direction::Out, false),
        ]
    });
    pins.collect()
}

/// The pins of a design that drives a panel.
pub fn for_panel(
    board: &Board,
    link: &LinkPlan,
    pairs: &[(Lane, Pair)],
    has_uart: bool,
    dpi: Option<&DpiInput>,
) -> Result<Vec<PinUse>> {
    let mut pins: Vec<PinUse> = vec![used("osc", &board.oscillator, Direction::In, false)];
    pins.extend(
        board
            .button
            .iter()
            .map(|button| used("button", &button.pin, Direction::In, button.active_low)),
    );
    for control in link.controls() {
        let Some(line) = board.controls.get(&control) else {
            bail!(
                "the panel needs a pin for {control}, and the board {} names none; add one to its file",
                board.name
            );
        };
        pins.push(PinUse {
            tri_state: line.tri_state,
            ..used(control, &line.pin, Direction::Out, line.active_low)
        });
    }
    let ports: Vec<String> = link.pair_signals();
    let legs = pairs.iter().flat_map(|(lane, pair)| {
        [
            (format!("{lane}_p"), &pair.p),
            (format!("{lane}_n"), &pair.n),
        ]
    });
    pins.extend(
        legs.filter(|(signal, _)| ports.contains(signal))
            .map(|(signal, pin)| used(signal, pin, Direction::Out, false)),
    );
    if has_uart {
        pins.extend(uart(board));
    }
    if let Some((input, dpi)) = dpi.zip(board.dpi.as_ref()) {
        let timing = [
            ("clk", &dpi.clock),
            ("de", &dpi.de),
            ("hs", &dpi.hs),
            ("vs", &dpi.vs),
        ];
        pins.extend(
            timing.map(|(name, pin)| used(format!("dpi_{name}"), pin, Direction::In, false)),
        );
        let data = dpi.data.iter().take(input.bits).enumerate();
        pins.extend(
            data.map(|(index, pin)| used(format!("dpi_d{index}"), pin, Direction::In, false)),
        );
    }
    Ok(pins)
}

/// The pins of the EDID reader. It holds the controls off, and leaves the pairs and the
/// tri-state controls alone.
pub fn for_probe(board: &Board) -> Result<Vec<PinUse>> {
    let (Some(ddc), Some(_)) = (&board.ddc, &board.uart) else {
        bail!(
            "reading an EDID needs [ddc] and [uart] pins, and the board {} does not have both",
            board.name
        );
    };
    let mut pins: Vec<PinUse> = vec![used("osc", &board.oscillator, Direction::In, false)];
    pins.extend(
        board
            .controls
            .iter()
            .filter(|(_, line)| !line.tri_state)
            .map(|(control, line)| used(control, &line.pin, Direction::Out, line.active_low)),
    );
    pins.extend(uart(board));
    pins.push(used("ddc_scl", &ddc.scl, Direction::InOut, true));
    pins.push(used("ddc_sda", &ddc.sda, Direction::InOut, true));
    Ok(pins)
}

impl LinkPlan {
    /// The ports of the pairs.
    pub fn pair_signals(&self) -> Vec<String> {
        // An ECP5 drives the other leg itself, and cannot be placed if that leg is a port.
        let legs: &[&str] = if self.family == Family::Ice40 {
            &["p", "n"]
        } else {
            &["p"]
        };
        self.lanes()
            .iter()
            .flat_map(|lane| legs.iter().map(move |leg| format!("{lane}_{leg}")))
            .collect()
    }

    /// The control lines that the panel has.
    pub fn controls(&self) -> Vec<Control> {
        let controls: [(Control, bool); 6] = [
            (Control::VddEn, true),
            (Control::BlPower, self.led.is_some()),
            (Control::BlPwm, self.led.is_some()),
            (Control::BlEn, true),
            (Control::Sel68, self.sel68_six_bit.is_some()),
            (Control::Scan, self.scan_reverse.is_some()),
        ];
        controls
            .into_iter()
            .filter_map(|(control, present)| present.then_some(control))
            .collect()
    }
}
