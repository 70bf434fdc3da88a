//! Carries pixels from the input's clock to the pixel clock, which the PLL locks to it at an
//! unknown phase. Both sides run round a memory of 32 places without stopping, half a turn apart.
//!
//! Only the top bit of the write address crosses. While `run` is low, its rise sets the read
//! address. While `run` is high nothing is moved, and `aligned` falls if the two have drifted.

use rust_hdl::prelude::*;

use crate::gateware::parameter::several;
use crate::gateware::signals::Syncs;
use crate::gateware::video::Rgb24;

/// The input lines in one clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Sample {
    pub colour: Rgb24,
    pub syncs: Syncs,
}

#[derive(LogicBlock, Default)]
pub struct ElasticFifo {
    pub write_clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub written: Vec<Signal<In, Sample>>,
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub read: Vec<Signal<Out, Sample>>,
    /// Low for at least 32 clocks at a time.
    pub aligned: Signal<Out, Bit>,
    memories: Vec<RAM<Sample, 5>>,
    outputs: Vec<DFF<Sample>>,
    write_address: DFF<Bits<5>>,
    read_address: DFF<Bits<5>>,
    upper_half: BitSynchronizer,
    was_upper_half: DFF<Bit>,
    in_window: DFF<Bit>,
}

impl ElasticFifo {
    pub fn new(links: usize) -> ElasticFifo {
        ElasticFifo {
            written: several(links),
            read: several(links),
            memories: several(links),
            outputs: several(links),
            ..ElasticFifo::default()
        }
    }
}

impl Logic for ElasticFifo {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, write_clock, write_address);
        dff_setup!(self, clock, read_address, was_upper_half, in_window);
        clock!(self, clock, upper_half);
        if self.write.val() {
            self.write_address.d.next = self.write_address.q.val() + 1;
        }

        self.upper_half.sig_in.next = self.write_address.q.val().get_bit(4);
        self.was_upper_half.d.next = self.upper_half.sig_out.val();
        self.read_address.d.next = self.read_address.q.val() + 1;
        // The writer is at about 19 now, and the reader should be at 3, or at least below 8.
        if self.upper_half.sig_out.val() & !self.was_upper_half.q.val() {
            self.in_window.d.next = self.read_address.q.val().get_bits::<2>(3) == 0;
            if !self.run.val() {
                self.read_address.d.next = 4.into();
            }
        }
        self.aligned.next = self.in_window.q.val();

        for i in 0..self.memories.len() {
            self.memories[i].write_clock.next = self.write_clock.val();
            self.memories[i].write_enable.next = self.write.val();
            self.memories[i].write_address.next = self.write_address.q.val();
            self.memories[i].write_data.next = self.written[i].val();
            self.memories[i].read_clock.next = self.clock.val();
            self.memories[i].read_address.next = self.read_address.q.val();
            self.outputs[i].clock.next = self.clock.val();
            self.outputs[i].d.next = self.memories[i].read_data.val();
            self.read[i].next = self.outputs[i].q.val();
        }
    }
}
