//! A level that runs from 0 to 1023 across a row or a column of any size, without a divider.

use rust_hdl::prelude::*;

use super::definition::{LEVEL_FRACTION_BITS, level_step};
use crate::gateware::parameter::{Parameter, constant};

#[derive(LogicBlock, Default)]
pub struct Level {
    pub clock: Signal<In, Clock>,
    /// Back to the first position at the next edge.
    pub clear: Signal<In, Bit>,
    pub advance: Signal<In, Bit>,
    pub position: Signal<In, Bits<13>>,
    pub level: Signal<Out, Bits<10>>,
    sum: DFF<Bits<24>>,
    product: Signal<Local, Bits<24>>,
    /// If the step is a power of two, the sum is the position shifted by this much, and needs no adder.
    is_shift: Parameter<Bit>,
    shift: Parameter<Bits<24>>,
    first: Parameter<Bits<24>>,
    step: Parameter<Bits<24>>,
    used: Parameter<Bits<24>>,
}

impl Level {
    /// For the positions `first`, `first + stride`, ... of `size`.
    pub fn new(size: u32, first: u32, stride: u32) -> Level {
        let (step, all) = (level_step(size), (256 << LEVEL_FRACTION_BITS) - 1);
        Level {
            is_shift: Parameter::new(step.is_power_of_two()),
            shift: constant(step.trailing_zeros()),
            first: constant(first * step),
            step: constant((stride * step) & all),
            used: constant(all & (all << step.trailing_zeros())),
            ..Self::default()
        }
    }
}

impl Logic for Level {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sum);
        self.product.next = self.sum.q.val();
        if self.is_shift.val() {
            self.product.next = bit_cast::<24, 13>(self.position.val()) << self.shift.val();
        }
        self.level.next = self.product.val().get_bits::<10>(14);
        if self.clear.val() {
            self.sum.d.next = self.first.val();
        } else if self.advance.val() {
            self.sum.d.next = (self.sum.q.val() + self.step.val()) & self.used.val();
        }
    }
}
