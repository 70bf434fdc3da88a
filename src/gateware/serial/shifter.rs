//! One lane of the DDR serializer: takes a word at each pixel clock, and gives two bits at each
//! serial clock, straight from registers.
//!
//! Every second word is shifted up by one in the pixel domain, behind the last bit of the word
//! before. That leaves the serial domain a plain load-or-shift: one lookup table for each register.

use rust_hdl::prelude::*;

use super::Register;

/// The two bits of a serial clock, for each leg of the pair.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Legs {
    pub early: Bit,
    pub late: Bit,
    pub early_n: Bit,
    pub late_n: Bit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Carried {
    last_slot: Bit,
    word: Bits<7>,
}

/// The registers between a shifter and its pads, early bit first.
pub enum PadStage {
    /// The fabric drives both legs. These hold the inverse of the shifter's lowest two bits.
    OtherLeg([Register; 2]),
    /// The pad drives both legs. These hold the lowest two bits a clock later, with no logic before
    /// them, so that they can sit by the pad wherever the shifter is.
    Relay([Register; 2]),
}

#[derive(LogicBlock, Default)]
pub struct Shifter {
    pub clock: Signal<In, Clock>,
    pub pixel_clock: Signal<In, Clock>,
    pub word: Signal<In, Bits<7>>,
    pub carries: Signal<In, Bit>,
    pub load_soon: Signal<In, Bit>,
    pub legs: Signal<Out, Legs>,
    carried: Signal<Local, Carried>,
    flat: Signal<Local, Bits<8>>,
    staged: DFF<Bits<8>>,
    coming: [Signal<Local, Bit>; 8],
    inverse: Vec<Register>,
    relay: Vec<Register>,
    load: Register,
    shift: [Register; 8],
}

impl Shifter {
    /// `register` is asked for the lowest bits early, so that they get places near the pads.
    pub fn new(stage: PadStage, mut register: impl FnMut() -> Register) -> Shifter {
        let (inverse, relay): (Vec<Register>, Vec<Register>) = match stage {
            PadStage::OtherLeg(registers) => (registers.into(), Vec::new()),
            PadStage::Relay(registers) => (Vec::new(), registers.into()),
        };
        Shifter {
            inverse,
            relay,
            load: register(),
            shift: std::array::from_fn(|_| register()),
            ..Self::default()
        }
    }
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        self.staged.clock.next = self.pixel_clock.val();
        self.carried.next.last_slot = self.staged.q.val().get_bit(6);
        self.carried.next.word = self.word.val();
        self.flat.next = self.carried.val().into();
        self.staged.d.next = self.flat.val();
        if !self.carries.val() {
            self.staged.d.next = self.flat.val() >> 1;
        }

        self.load.clock.next = self.clock.val();
        self.load.d.next = self.load_soon.val();
        for i in 0..8 {
            self.coming[i].next = false;
        }
        for i in 0..6 {
            self.coming[i].next = self.shift[i + 2].q.val();
        }
        for i in 0..8 {
            if self.load.q.val() {
                self.coming[i].next = self.staged.q.val().get_bit(i);
            }
            self.shift[i].clock.next = self.clock.val();
            self.shift[i].d.next = self.coming[i].val();
        }

        self.legs.next.early = self.shift[0].q.val();
        self.legs.next.late = self.shift[1].q.val();
        self.legs.next.early_n = false;
        self.legs.next.late_n = false;
        for i in 0..self.inverse.len() {
            self.inverse[i].clock.next = self.clock.val();
            self.inverse[i].d.next = !self.coming[i].val();
            self.legs.next.early_n = self.inverse[0].q.val();
            self.legs.next.late_n = self.inverse[1].q.val();
        }
        for i in 0..self.relay.len() {
            self.relay[i].clock.next = self.clock.val();
            self.relay[i].d.next = self.shift[i].q.val();
            self.legs.next.early = self.relay[0].q.val();
            self.legs.next.late = self.relay[1].q.val();
        }
    }
}
