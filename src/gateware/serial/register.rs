//! One flip-flop of the serial clock, as a vendor's cell.
//!
//! Synthesis would merge the copies that keep fan-out low, and turn a register's logic into slow
//! reset and enable nets. It leaves an instance alone, and an instance can be given a place.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Register {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, Bit>,
    pub q: Signal<Out, Bit>,
    _instance: String,
}

impl Register {
    /// `instance` is the Verilog of a cell between `clock`, `d` and `q` that starts at zero.
    pub fn new(instance: String) -> Register {
        Register {
            _instance: instance,
            ..Self::default()
        }
    }
}

impl Logic for Register {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Wrapper(Wrapper {
            code: self._instance.clone(),
            cores: String::new(),
        })
    }
}
