//! Counts the seven serial clocks of two words, and makes the pixel clock from them.
//!
//! It needs no reset: a 3-bit feedback shift register has seven states in its cycle, and the eighth
//! leads into it. Each register has a single lookup table before it.
//!
//! ```text
//! serial cycle   0 1 2 3 4 5 6
//! a              0 1 1 0 1 0 0
//! b              0 0 1 1 0 1 0
//! c              0 0 0 1 1 0 1
//! divided        1 1 0 1 1 0 0
//! load_soon      0 1 0 0 0 1 0
//! mark           0 0 1 1 1 1 0
//! ```

use rust_hdl::prelude::*;

use super::Register;

#[derive(LogicBlock, Default)]
pub struct Divider {
    pub clock: Signal<In, Clock>,
    /// `divided`, back from its global net.
    pub pixel_clock: Signal<In, Clock>,
    pub divided: Signal<Out, Bit>,
    /// The shifters load at the end of the next serial cycle.
    pub load_soon: Signal<Out, Bit>,
    /// In the pixel domain: the next word goes out with the last bit of the one before.
    pub carries: Signal<Out, Bit>,
    a: Register,
    b: Register,
    c: Register,
    pixel: Register,
    load: Register,
    /// The only signal from this domain to the pixel domain. It changes a serial clock before a
    /// pixel edge is launched, and not again for two.
    mark: Register,
    marked: DFF<Bit>,
}

impl Divider {
    pub fn new(mut register: impl FnMut() -> Register) -> Divider {
        Divider {
            a: register(),
            b: register(),
            c: register(),
            pixel: register(),
            load: register(),
            mark: register(),
            ..Self::default()
        }
    }
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, a, b, c, pixel, load, mark);
        self.a.d.next = (self.b.q.val() == self.c.q.val()) & !(self.a.q.val() & self.b.q.val());
        self.b.d.next = self.a.q.val();
        self.c.d.next = self.b.q.val();
        // Each is the table's row, one cycle early.
        self.pixel.d.next = (self.a.q.val() == self.b.q.val()) | (!self.a.q.val() & self.c.q.val());
        self.load.d.next = !self.b.q.val() & (self.a.q.val() == self.c.q.val());
        self.mark.d.next = self.a.q.val() | (self.b.q.val() & self.c.q.val());
        self.divided.next = self.pixel.q.val();
        self.load_soon.next = self.load.q.val();

        self.marked.clock.next = self.pixel_clock.val();
        self.marked.d.next = self.mark.q.val();
        self.carries.next = self.marked.q.val();
    }
}
