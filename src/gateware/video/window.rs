//! A registered flag that is high for a run of a counter's values, such as a sync pulse.

use rust_hdl::prelude::*;

use crate::gateware::parameter::{Parameter, constant};

#[derive(LogicBlock, Default)]
pub struct WindowComparator<const N: usize> {
    pub clock: Signal<In, Clock>,
    pub position: Signal<In, Bits<N>>,
    /// The counter's enable.
    pub advance: Signal<In, Bit>,
    pub clear: Signal<In, Bit>,
    pub active: Signal<Out, Bit>,
    /// The next position is the run's first.
    pub begins: Signal<Out, Bit>,
    flag: DFF<Bit>,
    before_first: Parameter<Bits<N>>,
    last: Parameter<Bits<N>>,
}

impl<const N: usize> WindowComparator<N> {
    pub fn new(first: u32, length: u32, period: u32) -> Self {
        WindowComparator {
            before_first: constant((first + period - 1) % period),
            last: constant((first + length - 1) % period),
            ..Self::default()
        }
    }
}

impl<const N: usize> Logic for WindowComparator<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, flag);
        self.active.next = self.flag.q.val();
        self.begins.next = self.position.val() == self.before_first.val();
        if self.clear.val() {
            self.flag.d.next = false;
        } else if self.advance.val() {
            self.flag.d.next =
                self.begins.val() | (self.flag.q.val() & (self.position.val() != self.last.val()));
        }
    }
}
