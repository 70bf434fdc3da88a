//! Samples parallel RGB, pairs its pixels for two links, and judges whether it fits the panel.
//!
//! `fits` is made in the oscillator's domain, so it falls when the input's clock stops: within
//! 4096 of the slowest clocks allowed.

use rust_hdl::prelude::*;

use super::elastic::Elastic;
use super::geometry::Geometry;
use super::watch::Watch;
use crate::gateware::parts::Counter;
use crate::gateware::signals::{Pixel, Rgb, Syncs};
use crate::panel::Polarity;
use crate::plan::{DpiInput, LinkPlan};

/// Input clocks in each interval that the clock's watch times.
const WATCHED_CLOCKS: u32 = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct DpiPins {
    /// Blue, green, red from bit 0 up, with six or eight bits each.
    pub data: Bits<24>,
    pub hs: Bit,
    pub vs: Bit,
    pub de: Bit,
}

/// Six bits widened to eight, so that white stays white.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Widened {
    blue_again: Bits<2>,
    blue: Bits<6>,
    green_again: Bits<2>,
    green: Bits<6>,
    red_again: Bits<2>,
    red: Bits<6>,
}

#[derive(LogicBlock)]
pub struct ParallelInput {
    pub input_clock: Signal<In, Clock>,
    pub pins: Signal<In, DpiPins>,
    pub osc: Signal<In, Clock>,
    pub fits: Signal<Out, Bit>,
    /// High while the input's clock is inside its limits. It belongs to `osc`.
    pub clock_valid: Signal<Out, Bit>,
    pub pixel_clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub left: Signal<Out, Pixel>,
    /// The same as `left` on one link.
    pub right: Signal<Out, Pixel>,
    clock: Signal<Local, Clock>,
    sampled: DFF<DpiPins>,
    data: Signal<Local, Bits<24>>,
    widened: Signal<Local, Widened>,
    colour: Signal<Local, Rgb>,
    syncs: Signal<Local, Syncs>,
    newer: DFF<Pixel>,
    older: DFF<Pixel>,
    was_de: DFF<Bit>,
    /// `newer` is the right pixel of a pair.
    pair_is_whole: DFF<Bit>,
    clocks: Counter<13>,
    geometry: Geometry,
    elastic: Elastic,
    clock_watch: Watch,
    frame_watch: Watch,
    shaped: BitSynchronizer,
    aligned: BitSynchronizer,
    fitting: DFF<Bit>,
    falling_edge: Constant<Bit>,
    six_bit: Constant<Bit>,
    one_link: Constant<Bit>,
    negative: Constant<Syncs>,
}

impl ParallelInput {
    pub fn new(link: &LinkPlan, input: &DpiInput) -> ParallelInput {
        let cycles = |input_clocks: u32, hz: f64| -> f64 {
            f64::from(input_clocks) / hz * link.oscillator_hz
        };
        let ([slowest_hz, fastest_hz], [least_refresh, most_refresh]) =
            (input.clock_hz, input.refresh_hz);
        let frame = |end: usize| -> u32 { input.line_pixels[end] * input.frame_lines[end] };
        ParallelInput {
            input_clock: Signal::default(),
            pins: Signal::default(),
            osc: Signal::default(),
            fits: Signal::default(),
            clock_valid: Signal::default(),
            pixel_clock: Signal::default(),
            run: Signal::default(),
            left: Signal::default(),
            right: Signal::default(),
            clock: Signal::default(),
            sampled: DFF::default(),
            data: Signal::default(),
            widened: Signal::default(),
            colour: Signal::default(),
            syncs: Signal::default(),
            newer: DFF::default(),
            older: DFF::default(),
            was_de: DFF::default(),
            pair_is_whole: DFF::default(),
            clocks: Counter::new(2 * WATCHED_CLOCKS),
            geometry: Geometry::new(link, input),
            elastic: Elastic::new(link.format.links),
            clock_watch: Watch::new(
                cycles(WATCHED_CLOCKS, fastest_hz),
                cycles(WATCHED_CLOCKS, slowest_hz),
            ),
            frame_watch: Watch::new(
                most_refresh.map_or(cycles(frame(0), fastest_hz), |hz| {
                    cycles(1, hz.max(link.refresh_hz))
                }),
                least_refresh.map_or(cycles(frame(1), slowest_hz), |hz| {
                    cycles(1, hz.min(link.refresh_hz))
                }),
            ),
            shaped: BitSynchronizer::default(),
            aligned: BitSynchronizer::default(),
            fitting: DFF::default(),
            falling_edge: Constant::new(input.sample_on_falling_edge),
            six_bit: Constant::new(input.bits == 18),
            one_link: Constant::new(link.format.links == 1),
            negative: Constant::new(Syncs {
                hs: link.h.polarity == Polarity::Negative,
                vs: link.v.polarity == Polarity::Negative,
                de: false,
            }),
        }
    }
}

impl Logic for ParallelInput {
    #[hdl_gen]
    fn update(&mut self) {
        // The whole domain runs on the sampling edge, so no path in it has only half a period.
        self.clock.next = self.input_clock.val();
        if self.falling_edge.val() {
            self.clock.next = !self.input_clock.val();
        }
        dff_setup!(self, clock, sampled, newer, older, was_de, pair_is_whole);
        clock!(self, clock, clocks, geometry);
        self.sampled.d.next = self.pins.val();

        self.data.next = self.sampled.q.val().data;
        self.widened.next.blue = self.data.val().get_bits::<6>(0);
        self.widened.next.blue_again = self.data.val().get_bits::<2>(4);
        self.widened.next.green = self.data.val().get_bits::<6>(6);
        self.widened.next.green_again = self.data.val().get_bits::<2>(10);
        self.widened.next.red = self.data.val().get_bits::<6>(12);
        self.widened.next.red_again = self.data.val().get_bits::<2>(16);
        if self.six_bit.val() {
            self.data.next = self.widened.val().into();
        }
        self.colour.next = self.data.val().into();
        self.syncs.next.hs = self.sampled.q.val().hs ^ self.negative.val().hs;
        self.syncs.next.vs = self.sampled.q.val().vs ^ self.negative.val().vs;
        self.syncs.next.de = self.sampled.q.val().de;
        self.newer.d.next.colour = self.colour.val();
        self.newer.d.next.syncs = self.syncs.val();
        self.older.d.next = self.newer.q.val();

        // A line's first pixel is a left one.
        self.was_de.d.next = self.syncs.val().de;
        self.pair_is_whole.d.next =
            !self.pair_is_whole.q.val() & (self.was_de.q.val() | !self.syncs.val().de);
        self.elastic.write_clock.next = self.clock.val();
        self.elastic.write.next = self.one_link.val() | self.pair_is_whole.q.val();
        self.elastic.clock.next = self.pixel_clock.val();
        self.elastic.run.next = self.run.val();
        for i in 0..self.elastic.read.len() {
            self.elastic.written[i].next = self.newer.q.val();
            self.right.next = self.elastic.read[i].val();
        }
        if !self.one_link.val() {
            self.elastic.written[0].next = self.older.q.val();
        }
        self.left.next = self.elastic.read[0].val();

        self.clocks.enable.next = true;
        self.clocks.clear.next = false;
        self.geometry.syncs.next = self.newer.q.val().syncs;
        self.clock_watch.toggle.next = self.clocks.value.val().get_bit(12);
        self.frame_watch.toggle.next = self.geometry.frame.val();
        self.shaped.sig_in.next = self.geometry.fits.val();
        self.aligned.sig_in.next = self.elastic.aligned.val();
        clock!(
            self,
            osc,
            clock_watch,
            frame_watch,
            shaped,
            aligned,
            fitting
        );
        self.fitting.d.next = self.clock_watch.fits.val()
            & self.frame_watch.fits.val()
            & self.shaped.sig_out.val()
            & self.aligned.sig_out.val();
        self.fits.next = self.fitting.q.val();
        self.clock_valid.next = self.clock_watch.fits.val();
    }
}
