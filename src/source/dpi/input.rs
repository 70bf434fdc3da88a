//! Samples parallel RGB, pairs its pixels for two links, and judges whether it fits the panel.
//!
//! `source_valid` is made in the oscillator's domain, so it falls when the input's clock stops: within
//! 4096 of the slowest clocks allowed.

use rust_hdl::prelude::*;

use super::fifo::{ElasticFifo, Sample};
use super::geometry::Geometry;
use super::limits::DpiInput;
use super::period_monitor::PeriodMonitor;
use crate::gateware::parameter::{Parameter, several};
use crate::gateware::parts::Counter;
use crate::gateware::signals::Syncs;
use crate::gateware::stream::VideoOut;
use crate::gateware::video::Widen;
use crate::link::LinkPlan;
use crate::panel::Polarity;

/// Input clocks in each interval that the clock's monitor times.
const WATCHED_CLOCKS: u32 = 4096;

#[derive(LogicBlock, Default)]
pub struct ParallelInput {
    pub dpi_clk: Signal<In, Clock>,
    pub lines: Signal<In, Sample>,
    pub osc: Signal<In, Clock>,
    pub source_valid: Signal<Out, Bit>,
    pub reference_valid: Signal<Out, Bit>,
    pub pixel_clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub video: VideoOut,
    clock: Signal<Local, Clock>,
    sampled: DFF<Sample>,
    raw: Signal<Local, Syncs>,
    sent: Signal<Local, Syncs>,
    read: Signal<Local, Sample>,
    syncs: Signal<Local, Syncs>,
    newer: DFF<Sample>,
    older: DFF<Sample>,
    was_de: DFF<Bit>,
    /// `newer` is the right pixel of a pair.
    pair_is_whole: DFF<Bit>,
    clocks: Counter<13>,
    geometry: Geometry,
    fifo: ElasticFifo,
    widen: Vec<Widen>,
    clock_monitor: PeriodMonitor,
    frame_monitor: PeriodMonitor,
    shaped: BitSynchronizer,
    aligned: BitSynchronizer,
    fitting: DFF<Bit>,
    falling_edge: Parameter<Bit>,
    /// No pixel has left the FIFO since the last vertical sync.
    frame_pending: DFF<Bit>,
    one_link: Parameter<Bit>,
    negative: Parameter<Syncs>,
}

impl ParallelInput {
    pub fn new(link: &LinkPlan, input: &DpiInput) -> ParallelInput {
        let cycles = |input_clocks: u32, hz: f64| -> f64 {
            f64::from(input_clocks) / hz * link.oscillator_hz
        };
        let ([slowest_hz, fastest_hz], [min_refresh, max_refresh]) =
            (input.clock_hz, input.refresh_hz);
        let frame = |end: usize| -> u32 { input.line_pixels[end] * input.frame_lines[end] };
        ParallelInput {
            clocks: Counter::new(2 * WATCHED_CLOCKS),
            geometry: Geometry::new(link, input),
            fifo: ElasticFifo::new(link.format.links),
            clock_monitor: PeriodMonitor::new(
                cycles(WATCHED_CLOCKS, fastest_hz),
                cycles(WATCHED_CLOCKS, slowest_hz),
            ),
            frame_monitor: PeriodMonitor::new(
                max_refresh.map_or(cycles(frame(0), fastest_hz), |hz| {
                    cycles(1, hz.max(link.refresh_hz))
                }),
                min_refresh.map_or(cycles(frame(1), slowest_hz), |hz| {
                    cycles(1, hz.min(link.refresh_hz))
                }),
            ),
            falling_edge: Parameter::new(input.sample_on_falling_edge),
            video: VideoOut::new(link.format.links),
            widen: several(link.format.links),
            one_link: Parameter::new(link.format.links == 1),
            negative: Parameter::new(Syncs {
                hs: link.h.polarity == Polarity::Negative,
                vs: link.v.polarity == Polarity::Negative,
                de: false,
            }),
            ..Self::default()
        }
    }
}

impl Logic for ParallelInput {
    #[hdl_gen]
    fn update(&mut self) {
        // The whole domain runs on the sampling edge, so no path in it has only half a period.
        self.clock.next = self.dpi_clk.val();
        if self.falling_edge.val() {
            self.clock.next = !self.dpi_clk.val();
        }
        dff_setup!(self, clock, sampled, newer, older, was_de, pair_is_whole);
        clock!(self, clock, clocks, geometry);
        self.sampled.d.next = self.lines.val();

        self.raw.next = self.sampled.q.val().syncs;
        self.syncs.next.hs = self.raw.val().hs ^ self.negative.val().hs;
        self.syncs.next.vs = self.raw.val().vs ^ self.negative.val().vs;
        self.syncs.next.de = self.raw.val().de;
        self.newer.d.next.colour = self.sampled.q.val().colour;
        self.newer.d.next.syncs = self.syncs.val();
        self.older.d.next = self.newer.q.val();

        // A line's first pixel is a left one.
        self.was_de.d.next = self.syncs.val().de;
        self.pair_is_whole.d.next =
            !self.pair_is_whole.q.val() & (self.was_de.q.val() | !self.syncs.val().de);
        self.fifo.write_clock.next = self.clock.val();
        self.fifo.write.next = self.one_link.val() | self.pair_is_whole.q.val();
        self.fifo.clock.next = self.pixel_clock.val();
        self.fifo.run.next = self.run.val();
        for i in 0..self.fifo.read.len() {
            self.fifo.written[i].next = self.newer.q.val();
            self.read.next = self.fifo.read[i].val();
            self.widen[i].narrow.next = self.read.val().colour;
            self.video.pixels[i].next = self.widen[i].wide.val();
        }
        if !self.one_link.val() {
            self.fifo.written[0].next = self.older.q.val();
        }
        self.sent.next = self.fifo.read[0].val().syncs;
        self.frame_pending.clock.next = self.pixel_clock.val();
        self.frame_pending.d.next =
            self.sent.val().vs | (self.frame_pending.q.val() & !self.sent.val().de);
        self.video.first.next = self.frame_pending.q.val();
        self.video.valid.next = self.sent.val().de;
        self.video.hs.next = self.sent.val().hs;
        self.video.vs.next = self.sent.val().vs;

        self.clocks.enable.next = true;
        self.clocks.clear.next = false;
        self.geometry.syncs.next = self.newer.q.val().syncs;
        self.clock_monitor.toggle.next = self.clocks.value.val().get_bit(12);
        self.frame_monitor.toggle.next = self.geometry.frame.val();
        self.shaped.sig_in.next = self.geometry.mode_valid.val();
        self.aligned.sig_in.next = self.fifo.aligned.val();
        clock!(
            self,
            osc,
            clock_monitor,
            frame_monitor,
            shaped,
            aligned,
            fitting
        );
        self.fitting.d.next = self.clock_monitor.in_range.val()
            & self.frame_monitor.in_range.val()
            & self.shaped.sig_out.val()
            & self.aligned.sig_out.val();
        self.source_valid.next = self.fitting.q.val();
        self.reference_valid.next = self.clock_monitor.in_range.val();
    }
}
