//! The description of a link that a family needs in order to instantiate its cells.

use serde::{Deserialize, Serialize};

use super::pads::Pair;
use super::pll::Pll;
use crate::fpd_link::Lane;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Serializer {
    /// The chip's own 7:1 output gearbox
    Gearbox,
    /// Shift registers in the fabric and plain DDR pads
    Ddr,
}

/// The PLL and the output cells of a design.
pub struct LinkIo {
    pub pll: Pll,
    pub serializer: Serializer,
    pub lanes: Vec<Lane>,
    /// The pair of each lane. It is empty for a core that has no board.
    pub pairs: Vec<(Lane, Pair)>,
}

/// The job of one register in the DDR serializer. A lane is given by its index in `LinkIo::lanes`.
#[derive(Clone, Copy, Debug)]
pub enum SerialRegister {
    Divider,
    Shifter {
        lane: usize,
    },
    /// One of the two registers that feed a lane's pads. `bit` is 0 for the early bit and 1 for the late one.
    PadStage {
        lane: usize,
        bit: usize,
    },
}

/// Returns the Verilog of a flip-flop between the nets `clock`, `d` and `q`, with its placement.
pub type RegisterCells<'a> = Box<dyn FnMut(SerialRegister) -> String + 'a>;
