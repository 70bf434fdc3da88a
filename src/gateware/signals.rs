//! Bundles of signals that pass between blocks. A struct's first field takes the lowest bits.

use rust_hdl::prelude::*;

use crate::fpd_link::Lane;
use crate::picture::Pattern;
use crate::plan::LinkPlan;

pub fn constant<const N: usize>(value: u32) -> Constant<Bits<N>> {
    Constant::new(value.to_bits())
}

/// Ones in the bits that `most` needs. A register masked with it loses the others in synthesis,
/// which is how a width that is only known when the design is planned costs nothing.
pub fn mask_for<const N: usize>(most: u32) -> Constant<Bits<N>> {
    constant((most + 1).next_power_of_two() - 1)
}

pub fn several<T: Default>(count: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(count).collect()
}

/// A block that a design may lack. rust-hdl has no `Option`, but it unrolls a loop over a `Vec`.
pub fn optional<T>(block: Option<T>) -> Vec<T> {
    block.into_iter().collect()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Rgb {
    pub blue: Bits<8>,
    pub green: Bits<8>,
    pub red: Bits<8>,
}

impl From<Bits<24>> for Rgb {
    fn from(bits: Bits<24>) -> Rgb {
        Rgb {
            blue: bits.get_bits(0),
            green: bits.get_bits(8),
            red: bits.get_bits(16),
        }
    }
}

/// Active high, whatever the panel wants.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Syncs {
    pub hs: Bit,
    pub vs: Bit,
    pub de: Bit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Pixel {
    pub colour: Rgb,
    pub syncs: Syncs,
}

/// Where the raster is. On two links `x` is that of the left pixel, and even.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Position {
    pub x: Bits<13>,
    pub y: Bits<12>,
    pub de: Bit,
    /// With the first pixel of each line.
    pub line_start: Bit,
    /// With the first pixel of each frame.
    pub frame_start: Bit,
}

/// What live control can change in the pixel domain. Without it they are constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Settings {
    /// A `Pattern`, or 0 for the user's picture.
    pub pattern: Bits<4>,
    /// See `mapping_code`.
    pub mapping: Bits<2>,
    pub swap: Bit,
    /// One bit for each lane of link 0, by `lane_bit`.
    pub invert0: Bits<5>,
    pub invert1: Bits<5>,
}

impl Settings {
    pub fn new(link: &LinkPlan, pattern: Option<Pattern>, inverted: &[Lane]) -> Settings {
        let invert = |index: usize| -> Bits<5> {
            let lanes = link
                .format
                .lanes()
                .into_iter()
                .filter(|lane| lane.link == index && inverted.contains(lane));
            lanes.fold(Bits::default(), |bits, lane| {
                bits.replace_bit(lane.role.register_bit(), true)
            })
        };
        Settings {
            pattern: pattern.map_or(0, |pattern| pattern as u8).to_bits(),
            mapping: (link.format.mapping as u8).to_bits(),
            swap: link.format.swap_links,
            invert0: invert(0),
            invert1: invert(1),
        }
    }
}

/// The clocks, which the wrapper makes.
#[derive(LogicInterface, Default)]
pub struct Clocks {
    /// The board's oscillator. It runs the power sequence, and nothing that the PLL does stops it.
    pub osc: Signal<In, Clock>,
    /// Asynchronous.
    pub pll_lock: Signal<In, Bit>,
    /// 3.5 times the link clock. Only the DDR serializer uses it.
    pub serial: Signal<In, Clock>,
    /// From the DDR serializer, for the wrapper to put on a global net and return as `pixel`.
    pub divided: Signal<Out, Bit>,
    /// One rising edge for each word.
    pub pixel: Signal<In, Clock>,
}

/// Outputs of the oscillator's domain, each straight from a register or its inverse.
#[derive(LogicInterface, Default)]
pub struct PowerPins {
    /// The output enable of every pair.
    pub drive: Signal<Out, Bit>,
    /// The PLL's reset, active high.
    pub pll_reset: Signal<Out, Bit>,
    /// For the ECP5's ECLKSYNCB.
    pub eclk_stop: Signal<Out, Bit>,
    /// For the ECP5's CLKDIVF and ODDR71B.
    pub gearbox_reset: Signal<Out, Bit>,
    pub vdd_en: Signal<Out, Bit>,
    pub bl_power: Signal<Out, Bit>,
    pub bl_pwm: Signal<Out, Bit>,
    pub bl_en: Signal<Out, Bit>,
    pub sel68: Signal<Out, Bit>,
    pub scan: Signal<Out, Bit>,
}
