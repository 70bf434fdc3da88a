//! The FPGA families. All the code that is specific to a family is in its folder, behind [`Family`].

mod chip;
mod ecp5;
mod ice40;
mod link;
mod pads;
mod pll;
mod read_back;
#[cfg(test)]
mod tests;

use std::fmt::Debug;

use miette::Result;

pub use chip::{Chip, Device, Grade};
pub use link::{LinkIo, RegisterCells, SerialRegister, Serializer};
pub use pads::*;
pub use pll::{Pll, PllLimits};
pub use read_back::ReadBack;

use crate::fpd_link::{Lane, Mapping};
use crate::toolchain::Package;
use crate::toolchain::nextpnr::Clock;
use crate::toolchain::paths::{LinkPaths, PathResult};
use crate::wrapper::Wrapper;

pub const ALL: [&dyn Family; 2] = [&ice40::Ice40, &ecp5::Ecp5];

/// The figures, names and texts of a family.
pub struct Facts {
    /// Its name on the command line and in JSON.
    pub id: &'static str,
    /// Its name in messages.
    pub name: &'static str,
    pub devices: &'static [Device],
    /// The device, the package and the slowest speed grade for a core that has no board.
    pub typical_chip: (&'static str, &'static str, Option<u8>),
    /// The side of the die that each bank is on, from bank 0.
    pub bank_sides: &'static [Side],
    pub pll: PllLimits,
    /// The width of a block RAM when it is 2048 words deep.
    pub block_ram_bits: u32,
    /// The fastest serial clock of an emulated pair, if that is below the serializers' own limits.
    pub emulated_max_hz: Option<f64>,
    /// The warning for true LVDS in a 3.3 V bank, where the data sheet leaves that in doubt.
    pub true_lvds_3v3_warning: Option<&'static str>,
    /// The fabric drives both legs of a pair, so the design has a port for each. Otherwise the pad
    /// drives the N leg itself.
    pub drives_both_legs: bool,
    /// An empty Verilog module for each vendor cell, with which a core can be linted.
    pub stubs: &'static str,
    /// The wiring guide's explanation of why each control line needs its pull resistor.
    pub pull_resistor_note: &'static str,
    /// Which pads a pair can take, as the end of the sentence "A pair takes ...".
    pub pair_rule: &'static str,
    pub flow: FlowFacts,
}

/// The names in a family's tool flow.
pub struct FlowFacts {
    /// nextpnr, the packer and the unpacker, in that order.
    pub tools: Package,
    /// The extension of the constraints file, which is also nextpnr's flag for that file.
    pub constraints: &'static str,
    /// nextpnr's flag for the routed design, and the name of that file.
    pub routed: [&'static str; 2],
    pub bitstream: &'static str,
    /// The cells in nextpnr's report that are counted as logic and as block RAM.
    pub logic_cell: &'static str,
    pub block_ram_cell: &'static str,
    /// The name of every kind of flip-flop in the netlist starts with this.
    pub flip_flop: &'static str,
    /// nextpnr adds this to the name of a clock that comes from a pad.
    pub pad_clock_suffix: &'static str,
    /// The data inputs of a pair's output cell, in the SDF file.
    pub pad_data_port: &'static str,
    /// The delay of a global clock net that the SDF file leaves out.
    pub clock_tree_ns: f64,
    /// A programmer that is preferred to openFPGALoader, and takes only the bitstream's path.
    pub programmer: Option<&'static str>,
    /// What `verify` tells the user about its method.
    pub verify_method: &'static str,
}

/// No method has a default, so that a new family cannot silently inherit another's behaviour.
pub trait Family: Debug + Sync {
    fn facts(&self) -> &'static Facts;

    // Chips and pads.

    /// Refuses a speed grade that the device is not made in.
    fn grade(&self, device: &str, package: &str, speed: Option<u8>) -> Result<Grade, String>;
    /// Refuses a set of input pads that leaves the design no PLL.
    fn check_inputs(&self, chip: &Chip, inputs: &[Site]) -> Result<(), String>;
    /// The driver that the pair of `p` and `n` gets, or the reason why it cannot carry a lane.
    fn pair_driver(&self, p: &Pin, n: &Pin, wanted: Option<Driver>) -> Result<Driver, String>;
    /// Whether a pad conducts into its bank's supply when it is driven while the chip has no power.
    fn has_clamp_diode(&self, site: Site) -> bool;
    /// The current that a CMOS output is rated for.
    fn rated_pad_ma(&self, supply_v: f64) -> f64;
    /// The serial clock's worst duty-cycle error and its period jitter, each as a fraction of its period.
    fn clock_errors(&self, serial_hz: f64) -> (f64, f64);
    /// What a user can do, other than lower the clock, when `serializer` is too slow.
    fn faster_link(&self, serializer: Serializer) -> &'static str;
    /// What the wiring guide adds to its advice on measuring these pairs.
    fn pair_caution(&self, pairs: &[(Lane, Pair)]) -> Option<&'static str>;

    // Vendor cells.

    /// Adds the PLL on the net `reference`, the clock buffers and the output cells of every lane.
    /// They drive `pixel_clock` and `pll_lock`, and are controlled by `pll_reset` and `drive`.
    fn add_link(&self, wrapper: &mut Wrapper, link: &LinkIo, reference: &str);
    /// The flip-flops of the DDR serializer. They are placed only if `pairs` is not empty.
    fn register_cells<'a>(&self, chip: &Chip, pairs: &'a [(Lane, Pair)]) -> RegisterCells<'a>;
    /// A pad that drives the net `level` while `drive` is high, and is tri-stated otherwise.
    fn tri_state(&self, port: &str, level: &str) -> String;
    /// An open-drain pad that pulls low while the net `pull` is high, and is read on the net `level`.
    fn open_drain(&self, port: &str, pull: &str, level: &str) -> String;

    // The tool flow.

    /// The lines of the constraints file for one pin.
    fn pin_constraint(&self, used: &PinUse, pairs: &[(Lane, Pair)]) -> String;
    /// The same for a core that has no board, with the ball left for the user to fill in.
    fn blank_constraint(&self, port: &str) -> String;
    fn clock_constraint(&self, clock: &Clock) -> String;
    /// The yosys commands between reading the module `top` and writing its netlist.
    fn synthesis(&self, pins: &[PinUse]) -> String;
    /// Checks the text of the routed design, and corrects what nextpnr has no constraint for.
    fn finish_routed(&self, design: String, link: &LinkIo) -> Result<String>;
    /// Times the paths into the output cells, which nextpnr does not.
    fn time_pads(&self, paths: &LinkPaths, serializer: Serializer) -> Vec<Result<PathResult>>;
    /// The packer's arguments that record in the bitstream what it was built for.
    fn stamp_arguments(&self, panel: &str, mapping: Mapping) -> Vec<String>;
    /// Checks a bitstream as far as the open tools allow, and returns its Verilog for the simulator.
    fn read_back(&self, build: &ReadBack) -> Result<String>;
}

impl dyn Family {
    /// The text of the constraints file. Ball names come from the chip's pin table and port names from
    /// this program, so it contains no text from the user.
    pub fn constraints(&self, pins: &[PinUse], pairs: &[(Lane, Pair)], clocks: &[Clock]) -> String {
        let pins = pins.iter().map(|used| self.pin_constraint(used, pairs));
        let clocks = clocks.iter().map(|clock| self.clock_constraint(clock));
        format!(
            "# Generated by lvdsgen.\n{}",
            pins.chain(clocks).collect::<String>()
        )
    }
}
