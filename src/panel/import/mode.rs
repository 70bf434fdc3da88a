//! What the EDID, device tree and modeline readers return: only stated values, with no defaults.

use miette::Result;

use crate::fpd_link::Mapping;
use crate::panel::{Polarity, Power};
use crate::range::Range;

/// The limit on the timings in one input, since nobody would choose from a longer list.
pub const MAX_CANDIDATES: usize = 256;

pub struct Found {
    /// "EDID", "device tree" or "modeline".
    pub kind: &'static str,
    /// Never empty.
    pub candidates: Vec<Candidate>,
    pub preferred: Option<usize>,
}

/// One timing of the input. An invalid timing is an error only if it is the one selected.
pub struct Candidate {
    /// Safe to print.
    pub name: String,
    pub mode: Result<Mode>,
}

#[derive(Default)]
pub struct Mode {
    pub model: Option<String>,
    /// `typ` is always set.
    pub pixel_clock_hz: Range,
    pub h: Timing,
    pub v: Timing,
    pub links: Option<usize>,
    /// An unusable mapping is an error only when the user gives none.
    pub mapping: Option<Result<Mapping>>,
    /// The number of bits in each colour, if the input gives a depth without a mapping.
    pub bits: Option<u32>,
    pub data_mirror: bool,
    pub swap_links: bool,
    /// Only the minimums of the waits that the input states.
    pub delays: Power,
    pub warnings: Vec<String>,
}

/// The horizontal or vertical timing. `typ` is always set in each range.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Timing {
    pub active: u32,
    pub front: Range<u32>,
    pub sync: Range<u32>,
    pub back: Range<u32>,
    pub polarity: Option<Polarity>,
}

impl Timing {
    pub fn fixed(active: u32, [front, sync, back]: [u32; 3], polarity: Option<Polarity>) -> Timing {
        Timing {
            active,
            front: Range::typical(front),
            sync: Range::typical(sync),
            back: Range::typical(back),
            polarity,
        }
    }

    /// Returns the total. Its `min`, `typ` and `max` are each set only if all three parts have one.
    pub fn total(&self) -> Range {
        let sum = |pick: fn(Range<u32>) -> Option<u32>| -> Option<f64> {
            let part = |range: Range<u32>| pick(range).map(f64::from);
            Some(f64::from(self.active) + part(self.front)? + part(self.sync)? + part(self.back)?)
        };
        Range::new(sum(|r| r.min), sum(|r| r.typ), sum(|r| r.max))
    }
}

impl Mode {
    pub fn clock_hz(&self) -> f64 {
        self.pixel_clock_hz.typ.unwrap_or(0.0)
    }

    /// Whether both would put the same signals on the wire.
    pub fn is_like(&self, other: &Mode) -> bool {
        let signals = |mode: &Mode| {
            let mapping = mode.mapping.as_ref().map(|m| m.as_ref().ok().copied());
            let layout = (mapping, mode.bits, mode.data_mirror, mode.swap_links);
            (mode.pixel_clock_hz, mode.h, mode.v, mode.links, layout)
        };
        signals(self) == signals(other)
    }

    pub fn refresh_hz(&self) -> f64 {
        let total = |timing: &Timing| timing.total().typ.unwrap_or(0.0);
        self.clock_hz() / (total(&self.h) * total(&self.v))
    }
}

impl Candidate {
    /// Its line in a list of timings.
    pub fn line(&self, number: usize) -> String {
        let summary: String = self.mode.as_ref().map_or("unusable".to_owned(), |mode| {
            let (width, height) = (mode.h.active, mode.v.active);
            let (hz, mhz) = (mode.refresh_hz(), mode.clock_hz() / 1e6);
            format!("{width}x{height} at {hz:.2} Hz, {mhz} MHz")
        });
        format!("  {number}: {}: {summary}", self.name)
    }
}

pub fn polarity(is_positive: bool) -> Polarity {
    if is_positive {
        Polarity::Positive
    } else {
        Polarity::Negative
    }
}
