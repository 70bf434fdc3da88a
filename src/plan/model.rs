//! The plan: plain, checked values. Gateware, reports and the wiring guide only read it.

use serde::{Deserialize, Serialize};

use crate::board::{Board, Pair, Pin};
use crate::lane::Lane;
use crate::panel::{Mapping, Panel, Polarity};

/// A design for one panel on one board.
#[derive(Clone, Debug)]
pub struct Plan {
    pub panel: Panel,
    pub board: Board,
    pub link: LinkPlan,
    pub pairs: Vec<(Lane, Pair)>,
    /// Every port of the top module.
    pub pins: Vec<PinUse>,
    pub dpi: Option<DpiInput>,
    pub warnings: Vec<String>,
}

/// The part of a plan that needs no board.
#[derive(Clone, Debug)]
pub struct LinkPlan {
    pub links: usize,
    pub mapping: Mapping,
    pub serializer: Serializer,
    /// What the PLL really gives.
    pub link_clock_hz: f64,
    pub refresh_hz: f64,
    pub h: AxisPlan,
    pub v: AxisPlan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Serializer {
    /// The ECP5's 7:1 output block, ODDR71B
    Gearbox,
    /// Shift registers in the fabric and plain DDR pads
    Ddr,
}

/// In pixels of the whole line, or in lines.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct AxisPlan {
    pub active: u32,
    pub front: u32,
    pub sync: u32,
    pub back: u32,
    pub polarity: Polarity,
}

impl AxisPlan {
    pub fn total(&self) -> u32 {
        self.active + self.front + self.sync + self.back
    }
}

/// One port of the top module, which has the signal's name.
#[derive(Clone, Debug)]
pub struct PinUse {
    /// `osc`, `button`, a `Control`, `link0_d0_p` ..., `uart_rx`, `uart_tx`, `ddc_scl`, `ddc_sda`,
    /// `dpi_clk`, `dpi_de`, `dpi_hs`, `dpi_vs` or `dpi_d0` ... `dpi_d23`.
    pub signal: String,
    pub pin: Pin,
    pub direction: Direction,
    /// An input rests high, with a pull-up; an output is inverted.
    pub active_low: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    In,
    Out,
    InOut,
}

/// The source sends the plan's timing at `links` x the link clock, with DE active high and the
/// syncs in the panel's polarity (positive where the panel wants them held low).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DpiInput {
    /// 18 or 24.
    pub bits: usize,
    pub sample_on_falling_edge: bool,
}
