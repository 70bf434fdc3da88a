//! Checks the length of one porch or sync pulse, which runs from one edge of the syncs to another.
//!
//! The length is the number of clocks or lines after the latest `from` edge, up to and including the
//! first `to` edge. The result comes two clocks after that edge.

use rust_hdl::prelude::*;

use super::limits::{DpiInput, DpiParts};
use crate::gateware::parameter::{Parameter, constant, mask_for};

// The bits of `edges`.
const HS_BEGINS: u32 = 1;
const VS_BEGINS: u32 = 2;
const DE_BEGINS: u32 = 4;
const HS_ENDS: u32 = 8;
const VS_ENDS: u32 = 16;
const DE_ENDS: u32 = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Edges {
    pub hs_begins: Bit,
    pub vs_begins: Bit,
    pub de_begins: Bit,
    pub hs_ends: Bit,
    pub vs_ends: Bit,
    pub de_ends: Bit,
}

#[derive(LogicBlock, Default)]
pub struct Interval {
    /// The DPI input clock.
    pub clock: Signal<In, Clock>,
    /// The edges of the syncs and the data enable, each high for one clock. Domain: `clock`. Valid: always.
    pub edges: Signal<In, Edges>,
    /// High for one clock when an interval was too short or too long. Domain: `clock`. Valid: always.
    pub wrong: Signal<Out, Bit>,
    bits: Signal<Local, Bits<6>>,
    step: Signal<Local, Bit>,
    began: DFF<Bit>,
    ended: DFF<Bit>,
    open: DFF<Bit>,
    /// The count wraps only in a line or a frame that `Geometry` rejects as too long.
    count: DFF<Bits<13>>,
    mistake: DFF<Bit>,
    from: Parameter<Bits<6>>,
    to: Parameter<Bits<6>>,
    counts_clocks: Parameter<Bit>,
    min: Parameter<Bits<13>>,
    max: Parameter<Bits<13>>,
    used: Parameter<Bits<13>>,
}

impl Interval {
    /// Makes one checker for each part of the blanking that the panel limits.
    pub fn all(input: &DpiInput) -> Vec<Interval> {
        let axis = |parts: DpiParts,
                    [after, begins, ends]: [u32; 3],
                    longest: u32,
                    counts_clocks: bool| {
            [
                (parts.front, after, begins),
                (parts.sync, begins, ends),
                (parts.back, ends, DE_BEGINS),
                (parts.start, begins, DE_BEGINS),
            ]
            .into_iter()
            .filter_map(move |(limits, from, to)| {
                Some(Interval::new(limits?, from, to, longest, counts_clocks))
            })
        };
        // The vertical front porch is measured from the start of the last visible line, so it counts
        // one line more.
        let lines = DpiParts {
            front: input.v.front.map(|limits| limits.map(|lines| lines + 1)),
            ..input.v
        };
        axis(
            input.h,
            [DE_ENDS, HS_BEGINS, HS_ENDS],
            input.line_pixels[1],
            true,
        )
        .chain(axis(
            lines,
            [DE_BEGINS, VS_BEGINS, VS_ENDS],
            input.frame_lines[1],
            false,
        ))
        .collect()
    }

    fn new(
        [min, max]: [u32; 2],
        from: u32,
        to: u32,
        longest: u32,
        counts_clocks: bool,
    ) -> Interval {
        Interval {
            from: constant(from),
            to: constant(to),
            counts_clocks: Parameter::new(counts_clocks),
            min: constant(min),
            max: constant(max.min(longest)),
            used: mask_for(longest),
            ..Self::default()
        }
    }
}

impl Logic for Interval {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, began, ended, open, count, mistake);
        self.bits.next = self.edges.val().into();
        self.step.next = self.counts_clocks.val() | self.edges.val().hs_begins;
        self.began.d.next = (self.bits.val() & self.from.val()).any();
        self.ended.d.next = (self.bits.val() & self.to.val()).any();
        self.open.d.next = (self.open.q.val() | self.began.q.val()) & !self.ended.q.val();

        if self.began.q.val() {
            self.count.d.next = 0.into();
            if self.step.val() {
                self.count.d.next = 1.into();
            }
            // If both edges are in the same clock, the length is 0.
            self.mistake.d.next = self.ended.q.val() & self.min.val().any();
        } else {
            if self.step.val() {
                self.count.d.next = (self.count.q.val() + 1) & self.used.val();
            }
            self.mistake.d.next = self.ended.q.val()
                & self.open.q.val()
                & ((self.count.q.val() < self.min.val()) | (self.count.q.val() > self.max.val()));
        }
        self.wrong.next = self.mistake.q.val();
    }
}
