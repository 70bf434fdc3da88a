//! Takes pixels from a video stream that has no timing of its own, as the raster asks for them.
//!
//! When a beat is missing, or the flag is not where the raster starts a frame, the rest of the
//! frame is black and `underflow` rises. Beats are then dropped up to the next flagged one, which
//! waits for the raster. `underflow` falls when a frame starts well.

use rust_hdl::prelude::*;

use crate::gateware::parameter::{Parameter, several};
use crate::gateware::signals::{Position, Rgb};
use crate::gateware::stream::VideoIn;

#[derive(LogicBlock, Default)]
pub struct StreamSink {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub position: Signal<In, Position>,
    pub stream: VideoIn,
    pub colours: Vec<Signal<Out, Rgb>>,
    pub underflow: Signal<Out, Bit>,
    black: Parameter<Rgb>,
    taken: Signal<Local, Bit>,
    wanted: Signal<Local, Bit>,
    in_step: DFF<Bit>,
    missed: DFF<Bit>,
}

impl StreamSink {
    pub fn new(links: usize) -> StreamSink {
        StreamSink {
            stream: VideoIn::new(links),
            colours: several(links),
            black: Parameter::new(Rgb::default()),
            ..Self::default()
        }
    }
}

impl Logic for StreamSink {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_step, missed);
        self.wanted.next =
            self.position.val().frame_start | (self.in_step.q.val() & self.position.val().de);
        self.taken.next = self.wanted.val()
            & self.stream.valid.val()
            & (self.stream.first.val() == self.position.val().frame_start);
        self.stream.ready.next =
            self.taken.val() | (!self.in_step.q.val() & !self.stream.first.val());
        if !self.run.val() {
            self.in_step.d.next = false;
        } else if self.wanted.val() {
            self.in_step.d.next = self.taken.val();
            self.missed.d.next = !self.taken.val();
        }
        self.underflow.next = self.missed.q.val();
        for i in 0..self.colours.len() {
            self.colours[i].next = self.black.val();
            if self.taken.val() {
                self.colours[i].next = self.stream.pixels[i].val();
            }
        }
    }
}
