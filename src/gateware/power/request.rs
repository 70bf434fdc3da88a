//! The two ways in which power is requested: by a board's button and UART, or on a core's port.

use rust_hdl::prelude::*;

use super::sequencer::State;

#[derive(LogicBlock, Default)]
pub struct RequestLatch {
    pub clock: Signal<In, Clock>,
    pub pressed: Signal<In, Bit>,
    pub power_on: Signal<In, Bit>,
    pub power_off: Signal<In, Bit>,
    pub request: Signal<Out, Bit>,
    /// This starts at zero, so that the panel comes up by itself.
    held_off: DFF<Bit>,
}

impl Logic for RequestLatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held_off);
        self.held_off.d.next = self.held_off.q.val() ^ self.pressed.val();
        if self.power_on.val() {
            self.held_off.d.next = false;
        } else if self.power_off.val() {
            self.held_off.d.next = true;
        }
        self.request.next = !self.held_off.q.val();
    }
}

#[derive(LogicBlock, Default)]
pub struct RequestPort {
    pub clock: Signal<In, Clock>,
    pub power_request: Signal<In, Bit>,
    pub request: Signal<Out, Bit>,
    pub state: Signal<In, State>,
    pub power_ready: Signal<Out, Bit>,
    synchronizer: BitSynchronizer,
    lit: DFF<Bit>,
}

impl Logic for RequestPort {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, synchronizer, lit);
        self.synchronizer.sig_in.next = self.power_request.val();
        self.request.next = self.synchronizer.sig_out.val();
        self.lit.d.next = self.state.val() == State::On;
        self.power_ready.next = self.lit.q.val();
    }
}
