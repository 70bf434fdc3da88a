//! Takes pixels from a ready/valid stream with a start-of-frame flag, as LiteX and AXI4-Stream
//! video have it. One beat holds a pixel for each link. This block makes the handshake, and says
//! whether the beat on offer is the one for `position`.
//!
//! When a beat is missing, or the flag is not where the raster starts a frame, the rest of the
//! frame is black and `underflow` rises. Beats are then dropped up to the next flagged one, which
//! waits for the raster. `underflow` falls when a frame starts well.

use rust_hdl::prelude::*;

use crate::gateware::signals::Position;

#[derive(LogicBlock, Default)]
pub struct Stream {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub position: Signal<In, Position>,
    pub valid: Signal<In, Bit>,
    pub first: Signal<In, Bit>,
    /// Depends on `valid` and `first` in the same clock.
    pub ready: Signal<Out, Bit>,
    pub underflow: Signal<Out, Bit>,
    pub taken: Signal<Out, Bit>,
    wanted: Signal<Local, Bit>,
    in_step: DFF<Bit>,
    missed: DFF<Bit>,
}

impl Logic for Stream {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_step, missed);
        self.wanted.next =
            self.position.val().frame_start | (self.in_step.q.val() & self.position.val().de);
        self.taken.next = self.wanted.val()
            & self.valid.val()
            & (self.first.val() == self.position.val().frame_start);
        self.ready.next = self.taken.val() | (!self.in_step.q.val() & !self.first.val());
        if !self.run.val() {
            self.in_step.d.next = false;
        } else if self.wanted.val() {
            self.in_step.d.next = self.taken.val();
            self.missed.d.next = !self.taken.val();
        }
        self.underflow.next = self.missed.q.val();
    }
}
