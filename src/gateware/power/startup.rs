//! Starts the edge clock's divider and the gearboxes in step (FPGA-TN-02035).
//!
//! Each takes its word boundary from the end of reset. Reset ends while the edge clock is stopped,
//! so all of them see the same first edge however long the reset net is. Loss of lock starts over.
//!
//! ```text
//! step    0 1 2 3 4 5 6 7
//! stop    . . 1 1 1 . . .
//! reset   1 . . 1 . . . .
//! ready   . . . . . . . 1
//! ```

use rust_hdl::prelude::*;

use crate::gateware::parts::Timer;
use crate::link::LinkPlan;

#[derive(LogicBlock, Default)]
pub struct Startup {
    pub clock: Signal<In, Clock>,
    /// The PLL's lock, synchronized.
    pub locked: Signal<In, Bit>,
    pub stop: Signal<Out, Bit>,
    pub reset: Signal<Out, Bit>,
    /// Falls with `locked`, in the same clock.
    pub ready: Signal<Out, Bit>,
    timer: Timer,
    step: DFF<Bits<3>>,
    stopping: DFF<Bit>,
    resetting: DFF<Bit>,
}

impl Startup {
    pub fn new(link: &LinkPlan) -> Startup {
        Startup {
            timer: Timer::new(link.startup_step_cycles()),
            ..Self::default()
        }
    }
}

impl Logic for Startup {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, stopping, resetting);
        clock!(self, clock, timer);
        self.timer.enable.next = true;
        self.timer.clear.next = !self.locked.val();
        if !self.locked.val() {
            self.step.d.next = 0.into();
        } else if self.timer.last.val() & (self.step.q.val() != 7) {
            // This adds one. A sum would be given a carry chain, which is larger at this width.
            self.step.d.next = self.step.q.val() ^ 1;
            if self.step.q.val().get_bits::<2>(0) == 3 {
                self.step.d.next = 4.into();
            } else if self.step.q.val().get_bit(0) {
                self.step.d.next = self.step.q.val() ^ 3;
            }
        }
        self.stopping.d.next =
            (self.step.q.val() == 2) | (self.step.q.val() == 3) | (self.step.q.val() == 4);
        self.resetting.d.next = (self.step.q.val() == 0) | (self.step.q.val() == 3);
        self.stop.next = self.stopping.q.val();
        self.reset.next = self.resetting.q.val();
        self.ready.next = self.locked.val() & (self.step.q.val() == 7);
    }
}
