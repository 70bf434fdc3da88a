//! The levels at a panel's connector. A pin that nothing drives counts as low.

/// Femtoseconds since the FPGA was configured.
pub type Time = u64;

pub fn ms(milliseconds: f64) -> Time {
    (milliseconds * 1e12) as Time
}

/// Bits of [`Pins::controls`]. Enables are high when on, whatever their polarity on the board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Supply,
    BacklightSupply,
    BacklightPwm,
    BacklightEnable,
    Sel68,
    Scan,
}

impl Control {
    /// With the names of their signals.
    pub const ALL: [(Control, &'static str); 6] = [
        (Control::Supply, "vdd_en"),
        (Control::BacklightSupply, "bl_power"),
        (Control::BacklightPwm, "bl_pwm"),
        (Control::BacklightEnable, "bl_en"),
        (Control::Sel68, "sel68"),
        (Control::Scan, "scan"),
    ];

    pub fn name(self) -> &'static str {
        Control::ALL[self as usize].1
    }
}

/// The most links that a panel has.
pub const LINKS: usize = 2;
/// Pairs of one link: five data lanes, then the clock.
pub const PAIRS: usize = 6;
pub const CLOCK_PAIR: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pins {
    /// The positive legs: link 0's data lanes from bit 0, its clock in bit 5, and link 1 from bit 6.
    pub p: u16,
    pub n: u16,
    pub controls: u8,
}

impl Pins {
    pub fn is_high(self, control: Control) -> bool {
        self.controls >> control as u8 & 1 == 1
    }

    pub fn any_leg_high(self) -> bool {
        self.p | self.n != 0
    }

    /// The bit of the pair with this name. It panics if there is no such pair.
    pub fn pair_index(name: &str) -> usize {
        let found = (0..LINKS * PAIRS).find(|index| Pins::pair_name(*index) == name);
        found.expect("the name is that of a pair")
    }

    /// The name of the pair in bit `index`.
    pub fn pair_name(index: usize) -> String {
        match index % PAIRS {
            CLOCK_PAIR => format!("link{}_clk", index / PAIRS),
            lane => format!("link{}_d{lane}", index / PAIRS),
        }
    }
}
