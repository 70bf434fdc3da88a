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

/// Ones in the bits that `most` needs. A register masked with it loses the others in synthesis,
/// which is how a width that is only known when the design is planned costs nothing.
pub fn mask_for<const N: usize>(most: u32) -> Parameter<Bits<N>> {
    constant((most + 1).next_power_of_two() - 1)
}

pub fn several<T: Default>(count: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(count).collect()
}
