//! Gives every port of a design its pin.

use miette::{Result, bail};

use super::{DpiInput, LinkPlan};
use crate::board::{Board, Control};
use crate::family::{Pair, PinKind, PinUse};
use crate::fpd_link::Lane;

fn uart(board: &Board) -> Vec<PinUse> {
    let pins = board.uart.iter().flat_map(|uart| {
        [
            PinUse::new(
                "uart_rx",
                &uart.rx,
                if uart.rx.header.is_empty() {
                    PinKind::LocalInput
                } else {
                    PinKind::ExternalInput
                },
            )
            .with_active_low(true),
            PinUse::new("uart_tx", &uart.tx, PinKind::Output),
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
    let mut pins: Vec<PinUse> = vec![PinUse::new("osc", &board.oscillator, PinKind::Oscillator)];
    pins.extend(board.button.iter().map(|button| {
        PinUse::new("button", &button.pin, PinKind::LocalInput).with_active_low(button.active_low)
    }));
    for control in link.controls() {
        let Some(line) = board.controls.get(&control) else {
            bail!(
                "the panel needs a pin for {control}, and the board {} names none; add one to its file",
                board.name
            );
        };
        pins.push(
            PinUse::new(
                control,
                &line.pin,
                if line.tri_state {
                    PinKind::TriStateOutput
                } else {
                    PinKind::Output
                },
            )
            .with_active_low(line.active_low),
        );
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
            .map(|(signal, pin)| PinUse::new(signal, pin, PinKind::Output)),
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
        pins.extend(timing.map(|(name, pin)| {
            PinUse::new(
                format!("dpi_{name}"),
                pin,
                if name == "clk" {
                    PinKind::ExternalInput
                } else {
                    PinKind::SynchronousInput
                },
            )
        }));
        let data = dpi.data.iter().take(input.bits).enumerate();
        pins.extend(data.map(|(index, pin)| {
            PinUse::new(format!("dpi_d{index}"), pin, PinKind::SynchronousInput)
        }));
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
    let mut pins: Vec<PinUse> = vec![PinUse::new("osc", &board.oscillator, PinKind::Oscillator)];
    pins.extend(
        board
            .controls
            .iter()
            .filter(|(_, line)| !line.tri_state)
            .map(|(control, line)| {
                PinUse::new(control, &line.pin, PinKind::Output).with_active_low(line.active_low)
            }),
    );
    pins.extend(uart(board));
    pins.push(PinUse::new("ddc_scl", &ddc.scl, PinKind::OpenDrain).with_active_low(true));
    pins.push(PinUse::new("ddc_sda", &ddc.sda, PinKind::OpenDrain).with_active_low(true));
    Ok(pins)
}

impl LinkPlan {
    /// The ports of the pairs.
    pub fn pair_signals(&self) -> Vec<String> {
        let legs: &[&str] = if self.chip.family.facts().drives_both_legs {
            &["p", "n"]
        } else {
            &["p"]
        };
        self.format
            .lanes()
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
