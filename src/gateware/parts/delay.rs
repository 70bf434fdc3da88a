//! A chain of registers, which may be empty.

use rust_hdl::prelude::*;

use crate::gateware::parameter::several;

#[derive(LogicBlock, Default)]
pub struct Delay<T: Synth> {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
    stages: Vec<DFF<T>>,
}

impl<T: Synth> Delay<T> {
    pub fn new(clocks: usize) -> Self {
        Delay {
            stages: several(clocks),
            ..Delay::default()
        }
    }
}

impl<T: Synth> Logic for Delay<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.q.next = self.d.val();
        for i in 0..self.stages.len() {
            self.stages[i].clock.next = self.clock.val();
            self.stages[i].d.next = self.q.val();
            self.q.next = self.stages[i].q.val();
        }
    }
}
