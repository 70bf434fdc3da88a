//! Bundles of signals that pass between blocks. A struct's first field takes the lowest bits.

use rust_hdl::prelude::*;

use crate::fpd_link::Lane;
use crate::link::LinkPlan;

/// A colour in the video stream, which has as many bits as the deepest mapping. A link takes the top
/// bits of each, and synthesis removes whatever feeds only the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Rgb {
    pub blue: Bits<10>,
    pub green: Bits<10>,
    pub red: Bits<10>,
}

pub const COLOUR_BITS: usize = 10;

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
    /// The discriminant of a `Mapping`.
    pub mapping: Bits<3>,
    pub swap: Bit,
    /// One byte for each link, from link 0. It has a bit for each lane; see `Role::register_bit`.
    pub invert: Bits<16>,
}

impl Settings {
    pub fn new(link: &LinkPlan, pattern: u8, inverted: &[Lane]) -> Settings {
        let lanes = link.format.lanes().into_iter();
        let bits = lanes
            .filter(|lane| inverted.contains(lane))
            .map(Settings::invert_bit);
        Settings {
            pattern: pattern.to_bits(),
            mapping: (link.format.mapping as u8).to_bits(),
            swap: link.format.swap_links,
            invert: bits.sum::<u32>().to_bits(),
        }
    }

    /// The bit of `invert` that belongs to `lane`.
    pub fn invert_bit(lane: Lane) -> u32 {
        1 << (8 * lane.link + lane.role.register_bit())
    }
}

/// Outputs of the oscillator's domain, each straight from a register or its inverse.
#[derive(LogicInterface, Default)]
pub struct PowerPins {
    /// The output enable of every pair.
    pub drive: Signal<Out, Bit>,
    /// The PLL's reset, active high.
    pub pll_reset: Signal<Out, Bit>,
    /// Stops the gearboxes' edge clock.
    pub eclk_stop: Signal<Out, Bit>,
    /// Resets the gearboxes and their clock divider.
    pub gearbox_reset: Signal<Out, Bit>,
    pub vdd_en: Signal<Out, Bit>,
    pub bl_power: Signal<Out, Bit>,
    pub bl_pwm: Signal<Out, Bit>,
    pub bl_en: Signal<Out, Bit>,
    pub sel68: Signal<Out, Bit>,
    pub scan: Signal<Out, Bit>,
}
