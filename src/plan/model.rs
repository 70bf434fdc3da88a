//! The plan: plain, checked values. Gateware, reports and the wiring guide only read it.

use serde::{Deserialize, Serialize};

use super::{LedPlan, PiMode, PowerPlan};
use crate::board::Board;
use crate::electrical::Electrical;
use crate::family::{Chip, LinkIo, Pair, PinUse, Pll, Serializer};
use crate::fpd_link::{Format, Lane};
use crate::panel::{Level, Panel, Polarity};
use crate::picture::{Pattern, StoredImage, VerilogSource};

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
    /// The user's own picture, unless it comes from `dpi`.
    pub content: Option<Content>,
    /// The pattern shown at first. `None` shows `content` or `dpi`.
    pub pattern: Option<Pattern>,
    /// Whether the design has live control, and with it every pattern.
    pub has_uart: bool,
    pub electrical: Electrical,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Content {
    Image(StoredImage),
    Verilog(VerilogSource),
    /// A rust-hdl block, which the caller hands to the gateware.
    Block,
}

/// The part of a plan that needs no board.
#[derive(Clone, Debug)]
pub struct LinkPlan {
    pub chip: Chip,
    pub oscillator_hz: f64,
    pub pll: Pll,
    pub power: PowerPlan,
    pub led: Option<LedPlan>,
    pub reverse_scan: bool,
    pub sel68_six_bit: Option<Level>,
    pub scan_reverse: Option<Level>,
    pub dither: bool,
    /// From the leading edge of HS to the edges of VS.
    pub vsync_delay_clocks: u32,
    pub format: Format,
    pub serializer: Serializer,
    /// What the PLL really gives.
    pub link_clock_hz: f64,
    pub refresh_hz: f64,
    pub h: AxisPlan,
    pub v: AxisPlan,
}

impl LinkPlan {
    /// Oscillator cycles in each step of the ECP5 gearboxes' start-up. A step outlasts the four
    /// edge clocks that ECLKSYNCB takes to stop, twice over, and the delay of the reset net.
    pub fn startup_step_cycles(&self) -> u32 {
        let seconds: f64 = 8.0 / self.pll.output_hz() + 40e-9;
        ((seconds * self.oscillator_hz).ceil() as u32).max(4)
    }

    /// A lamp is always fully on.
    pub fn duty_percent(&self) -> u8 {
        self.led.map_or(100, |led| led.duty_percent)
    }

    pub fn io(&self, pairs: &[(Lane, Pair)]) -> LinkIo {
        LinkIo {
            pll: self.pll,
            serializer: self.serializer,
            lanes: self.format.lanes(),
            pairs: pairs.to_vec(),
        }
    }
}

/// In pixels of the whole line, or in lines.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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

/// The source sends the plan's timing at `links` x the link clock, with DE active high and the
/// syncs in the panel's polarity (positive where the panel wants them held low).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct DpiInput {
    /// 18 or 24.
    pub bits: usize,
    pub sample_on_falling_edge: bool,
    /// The least and most of each figure for which the panel is powered.
    pub clock_hz: [f64; 2],
    pub line_pixels: [u32; 2],
    pub frame_lines: [u32; 2],
    pub refresh_hz: [Option<f64>; 2],
    pub h: DpiParts,
    pub v: DpiParts,
    pub raspberry_pi: PiMode,
}

/// The least and most pixels or lines of each part of the blanking, where the panel limits it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct DpiParts {
    pub front: Option<[u32; 2]>,
    pub sync: Option<[u32; 2]>,
    pub back: Option<[u32; 2]>,
    /// Sync and back porch together.
    pub start: Option<[u32; 2]>,
}
