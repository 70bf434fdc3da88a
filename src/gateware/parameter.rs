//! Values that are fixed when a design is planned.

use rust_hdl::prelude::*;

/// A constant that has a default, so that a block can derive `Default` for all its ports and
/// registers. A parameter that is never set is an undriven signal, which stops Verilog generation.
#[derive(Default)]
pub struct Parameter<T: Synth>(Option<Constant<T>>);

impl<T: Synth> Parameter<T> {
    pub fn new(value: T) -> Parameter<T> {
        Parameter(Some(Constant::new(value)))
    }

    pub fn val(&self) -> T {
        self.0.map(|constant| constant.val()).unwrap_or_default()
    }
}

impl<T: Synth> Logic for Parameter<T> {
    fn update(&mut self) {}
}

impl<T: Synth> Block for Parameter<T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        match self.0 {
            Some(constant) => constant.accept(name, probe),
            None => Signal::<Local, T>::default().accept(name, probe),
        }
    }
}

pub fn constant<const N: usize>(value: u32) -> Parameter<Bits<N>> {
    Parameter::new(value.to_bits())
}

/// A mask of the low bits that are needed to hold `max`. Synthesis removes a masked register's other
/// bits, so a register can be declared wide and still cost only the width that the plan needs.
pub fn mask_for<const N: usize>(max: u32) -> Parameter<Bits<N>> {
    constant((max + 1).next_power_of_two() - 1)
}

pub fn several<T: Default>(count: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(count).collect()
}

/// A mask of the bits that must be compared to distinguish `value` from each of `others`. A counter
/// reaches only some of the values that its bits can hold, so the mask usually leaves out many bits.
pub fn telling_bits(value: u32, others: impl Iterator<Item = u32>) -> u32 {
    let differences: Vec<u32> = others.map(|other| other ^ value).collect();
    let all: u32 = differences.iter().fold(0, |all, bits| all | bits);
    (0..u32::BITS).fold(all, |mask, bit| {
        let fewer: u32 = mask & !(1 << bit);
        let is_enough: bool = differences.iter().all(|bits| bits & fewer != 0);
        if is_enough { fewer } else { mask }
    })
}
