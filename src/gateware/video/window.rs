//! A window comparator: a registered flag that is high for a run of a counter's values.

use rust_hdl::prelude::*;

use crate::gateware::parameter::{Parameter, constant, telling_bits};

#[derive(LogicBlock, Default)]
pub struct WindowComparator<const N: usize> {
    pub clock: Signal<In, Clock>,
    pub position: Signal<In, Bits<N>>,
    pub advance: Signal<In, Bit>,
    pub clear: Signal<In, Bit>,
    pub active: Signal<Out, Bit>,
    pub begins: Signal<Out, Bit>,
    flag: DFF<Bit>,
    // Each end of the window is a value, and the bits of the position that are compared with it.
    before_first: Parameter<Bits<N>>,
    before_first_bits: Parameter<Bits<N>>,
    last: Parameter<Bits<N>>,
    last_bits: Parameter<Bits<N>>,
}

impl<const N: usize> WindowComparator<N> {
    /// The counter runs from 0 to `period` - 1, and the window may wrap around. `clear` must
    /// hold the counter outside the window.
    pub fn new(first: u32, length: u32, period: u32) -> Self {
        // Each end has to be told only from the positions on its own side of the window.
        let end = |from: u32, count: u32| -> [u32; 2] {
            let mut positions = (from..from + count).map(|position| position % period);
            let value: u32 = positions.next_back().unwrap_or_default();
            let bits: u32 = telling_bits(value, positions);
            [value & bits, bits]
        };
        let [before_first, before_first_bits] = end(first + length, period - length).map(constant);
        let [last, last_bits] = end(first, length).map(constant);
        WindowComparator {
            before_first,
            before_first_bits,
            last,
            last_bits,
            ..Self::default()
        }
    }
}

impl<const N: usize> Logic for WindowComparator<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, flag);
        self.active.next = self.flag.q.val();
        self.begins.next = !self.flag.q.val()
            & ((self.position.val() & self.before_first_bits.val()) == self.before_first.val());
        if self.clear.val() {
            self.flag.d.next = false;
        } else if self.advance.val() {
            self.flag.d.next = self.begins.val()
                | (self.flag.q.val()
                    & ((self.position.val() & self.last_bits.val()) != self.last.val()));
        }
    }
}
