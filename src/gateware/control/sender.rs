//! A UART sender for 8N1. It takes `character` in a clock with both `send` and `idle` high.

use rust_hdl::prelude::*;

use super::protocol::BAUD;
use crate::gateware::parts::Counter;

#[derive(LogicBlock, Default)]
pub struct Sender {
    pub clock: Signal<In, Clock>,
    pub character: Signal<In, Bits<8>>,
    pub send: Signal<In, Bit>,
    pub idle: Signal<Out, Bit>,
    pub tx: Signal<Out, Bit>,
    busy: DFF<Bit>,
    timer: Counter<12>,
    bit_ends: DFF<Bit>,
    sent: Counter<4>,
    // Both are inverted, so that zero is idle and the stop bit shifts in by itself.
    shift: DFF<Bits<8>>,
    space: DFF<Bit>,
}

impl Sender {
    pub fn new(clock_hz: f64) -> Sender {
        Sender {
            timer: Counter::new((clock_hz / f64::from(BAUD)).round() as u32),
            sent: Counter::new(10),
            ..Self::default()
        }
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, busy, bit_ends, shift, space);
        clock!(self, clock, timer, sent);
        self.timer.enable.next = true;
        self.timer.clear.next = !self.busy.q.val();
        self.bit_ends.d.next = self.timer.last.val();
        self.sent.enable.next = self.bit_ends.q.val();
        self.sent.clear.next = !self.busy.q.val();
        if !self.busy.q.val() {
            self.busy.d.next = self.send.val();
            self.space.d.next = self.send.val();
            self.shift.d.next = !self.character.val();
        } else if self.bit_ends.q.val() {
            self.busy.d.next = !self.sent.last.val();
            self.space.d.next = self.shift.q.val().get_bit(0);
            self.shift.d.next = self.shift.q.val() >> 1;
        }
        self.idle.next = !self.busy.q.val();
        self.tx.next = !self.space.q.val();
    }
}
