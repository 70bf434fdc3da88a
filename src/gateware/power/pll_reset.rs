//! Resets the PLL at start-up and after each loss of lock or of its reference clock, and again at
//! intervals until it locks. The makers advise a reset whenever the reference has been away.
//!
//! ```text
//! ticks without lock   0 ... pll_reset_ticks ... 2 x pll_reset_ticks ...
//! reset                11111100000000000000000000111111111111111111111
//! ```

use rust_hdl::prelude::*;

use crate::gateware::parts::Timer;
use crate::link::PowerPlan;

#[derive(LogicBlock, Default)]
pub struct PllReset {
    /// The oscillator. Every other port belongs to this clock.
    pub clock: Signal<In, Clock>,
    /// The sequencer's time base, high for one clock.
    pub tick: Signal<In, Bit>,
    /// The PLL's lock output, after a synchronizer.
    pub lock: Signal<In, Bit>,
    /// High while the PLL's reference runs. The reset lasts for a whole pulse after this rises.
    pub reference_valid: Signal<In, Bit>,
    /// The PLL's reset, active high and straight from a register.
    pub reset: Signal<Out, Bit>,
    /// High while the PLL is locked and out of reset. It falls in the same clock as `lock`.
    pub locked: Signal<Out, Bit>,
    timer: Timer,
    /// The pulse is over, and the PLL has as long again to lock.
    released: DFF<Bit>,
    resetting: DFF<Bit>,
}

impl PllReset {
    pub fn new(power: &PowerPlan) -> PllReset {
        PllReset {
            timer: Timer::new(power.pll_reset_ticks),
            ..Self::default()
        }
    }
}

impl Logic for PllReset {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, released, resetting);
        clock!(self, clock, timer);
        self.locked.next = self.lock.val() & self.reference_valid.val() & !self.resetting.q.val();
        self.timer.enable.next = self.tick.val();
        self.timer.clear.next = self.locked.val() | !self.reference_valid.val();
        if self.locked.val() | !self.reference_valid.val() {
            self.released.d.next = false;
        } else if self.tick.val() & self.timer.last.val() {
            self.released.d.next = !self.released.q.val();
        }
        self.resetting.d.next = !self.locked.val() & !self.released.q.val();
        self.reset.next = self.resetting.q.val();
    }
}
