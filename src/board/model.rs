//! A board as the rest of the program sees it, with every ball looked up in the chip's pin table.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::input::Source;
use crate::lane::Lane;

#[derive(Clone, Debug)]
pub struct Board {
    pub name: String,
    pub description: String,
    /// Where the pins come from.
    pub source: String,
    /// Jumpers, rework and cautions, for the wiring guide.
    pub notes: Vec<String>,
    pub chip: Chip,
    pub oscillator: Pin,
    pub oscillator_hz: f64,
    pub button: Option<Line>,
    /// `VddEn` and `BlEn` are always there.
    pub controls: BTreeMap<Control, Line>,
    /// In the order of `Lane::pair_index`.
    pub pairs: Vec<Pair>,
    /// Lanes whose legs are crossed between chip and panel.
    pub inverted: Vec<Lane>,
    pub uart: Option<Uart>,
    pub ddc: Option<Ddc>,
    pub dpi: Option<Dpi>,
    pub programming: Programming,
    /// The file that this was read from, kept so that a build can be judged again later.
    pub file: Source,
}

impl Board {
    /// The pin on `ball`, among those that a design for a panel can use.
    pub fn pin_at(&self, ball: &str) -> Option<&Pin> {
        let lines = self.button.iter().chain(self.controls.values());
        let dpi = self.dpi.iter().flat_map(|dpi| {
            [&dpi.clock, &dpi.de, &dpi.hs, &dpi.vs]
                .into_iter()
                .chain(&dpi.data)
        });
        [&self.oscillator]
            .into_iter()
            .chain(lines.map(|line| &line.pin))
            .chain(self.pairs.iter().flat_map(|pair| [&pair.p, &pair.n]))
            .chain(self.uart.iter().flat_map(|uart| [&uart.rx, &uart.tx]))
            .chain(dpi)
            .find(|pin| pin.ball == ball)
    }
}

/// How openFPGALoader reaches a board.
#[derive(Clone, Debug)]
pub struct Programming {
    /// The board's name in openFPGALoader.
    pub board: Option<String>,
    /// The cable to name instead, for a version of openFPGALoader that does not know the board.
    pub cable: Option<Cable>,
    /// The flash is sold write-protected, and the protection guards no bootloader.
    pub unprotect_flash: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cable {
    pub name: String,
    /// TDI:TDO:TCK:TMS, for a cable whose JTAG pins are driven by software.
    pub pins: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    #[strum(serialize = "iCE40")]
    Ice40,
    #[strum(serialize = "ECP5")]
    Ecp5,
}

#[derive(Clone, Debug)]
pub struct Chip {
    pub family: Family,
    /// As Lattice names it: "LFE5U-25F".
    pub device: String,
    /// An ECP5's speed grade.
    pub speed: Option<u8>,
    /// As in messages: "iCE40 HX8K", "LFE5U-25F speed 6".
    pub title: String,
    /// The flags that select device, package and speed in nextpnr.
    pub nextpnr_args: Vec<String>,
    /// Fastest clock of a plain DDR output (SB_IO, ODDRX1F).
    pub ddr_max_hz: f64,
    /// Fastest edge clock of ODDR71B. ECP5 only.
    pub gearbox_max_hz: Option<f64>,
    /// Block RAMs: 4 kbit each on iCE40, 18 kbit on ECP5.
    pub block_rams: u32,
    /// Columns of the iCE40 tile grid that hold RAM instead of logic.
    pub ram_columns: Vec<u32>,
}

impl Chip {
    /// Whether a pad conducts into its bank's supply when it is driven while the chip has no power.
    /// The pads of an ECP5's left and right banks always have that clamp diode.
    pub fn clamps(&self, site: Site) -> bool {
        self.family == Family::Ecp5 && matches!(site.side, Side::Left | Side::Right)
    }
}

#[derive(Clone, Debug)]
pub struct Pin {
    pub ball: String,
    /// Where a wire reaches it, such as "J2.24". Empty for a part on the board.
    pub header: String,
    pub site: Site,
    /// The supply of its bank.
    pub volts: f64,
}

/// Where a pad lies on the die, in nextpnr's tile coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub side: Side,
    pub bank: u8,
    pub x: u32,
    pub y: u32,
    /// iCE40: io0 or io1. ECP5: 0 to 3 for PIO A to D.
    pub index: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Left,
    Right,
    Top,
    Bottom,
}

/// A single-ended signal.
#[derive(Clone, Debug)]
pub struct Line {
    pub pin: Pin,
    pub active_low: bool,
    /// The output is tri-stated whenever the pairs are. Only a backlight's lines can be.
    pub tri_state: bool,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display, strum::VariantArray,
)]
#[strum(serialize_all = "snake_case")]
pub enum Control {
    VddEn,
    BlPower,
    BlPwm,
    BlEn,
    Sel68,
    Scan,
}

/// The two pads of one iCE40 I/O tile, or an ECP5's A/B or C/D pair.
#[derive(Clone, Debug)]
pub struct Pair {
    pub p: Pin,
    pub n: Pin,
    pub driver: Driver,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Driver {
    /// The ECP5's current driver, which needs no resistors.
    TrueLvds,
    /// Two CMOS outputs in opposition, behind a resistor network.
    Emulated,
}

#[derive(Clone, Debug)]
pub struct Uart {
    /// Into the FPGA.
    pub rx: Pin,
    pub tx: Pin,
}

#[derive(Clone, Debug)]
pub struct Ddc {
    pub scl: Pin,
    pub sda: Pin,
}

/// Parallel RGB input.
#[derive(Clone, Debug)]
pub struct Dpi {
    pub clock: Pin,
    pub de: Pin,
    pub hs: Pin,
    pub vs: Pin,
    /// 18 or 24 pins: DPI data line 0 upwards, which is blue, green, red, each from its lowest bit.
    /// An 18-bit input uses the first 18.
    pub data: Vec<Pin>,
}
