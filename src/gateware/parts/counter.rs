//! Counts from 0 to `period` - 1 and round again, one step for each clock with `enable`.

use rust_hdl::prelude::*;

use crate::gateware::parameter::{Parameter, constant, mask_for};

#[derive(LogicBlock, Default)]
pub struct Counter<const N: usize> {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    /// Goes to the start value at the next edge, enabled or not.
    pub clear: Signal<In, Bit>,
    pub value: Signal<Out, Bits<N>>,
    /// High while `value` is the last one.
    pub last: Signal<Out, Bit>,
    count: DFF<Bits<N>>,
    start: Parameter<Bits<N>>,
    top: Parameter<Bits<N>>,
    used: Parameter<Bits<N>>,
}

impl<const N: usize> Counter<N> {
    pub fn new(period: u32) -> Self {
        Self::starting_at(0, period)
    }

    pub fn starting_at(start: u32, period: u32) -> Self {
        Counter {
            start: constant(start),
            top: constant(period - 1),
            used: mask_for(period - 1),
            ..Self::default()
        }
    }
}

impl<const N: usize> Logic for Counter<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.value.next = self.count.q.val();
        // Counting up, the top is the first value with all of its ones, so its zeros need no test.
        self.last.next = (self.count.q.val() & self.top.val()) == self.top.val();
        // One condition loads the counter, so that synthesis can use the flip-flops' synchronous reset.
        if self.clear.val() | (self.enable.val() & self.last.val()) {
            self.count.d.next = 0.into();
            if self.clear.val() {
                self.count.d.next = self.start.val();
            }
        } else if self.enable.val() {
            self.count.d.next = (self.count.q.val() + 1) & self.used.val();
        }
    }
}
