//! Plays the design's PLL, from the dividers that its Verilog model hands over.

use crate::pins::Time;

/// What a scenario does to the PLL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lock {
    /// It locks if its setting is legal and its reference runs.
    Normal,
    Lost {
        clock_stops: bool,
    },
    /// It claims lock even when its reference has gone, and its clock stops.
    StuckHigh,
}

/// Phase detector, VCO and output limits in MHz, from the iCE40's and the ECP5's data sheets.
const LIMITS_MHZ: [[(f64, f64); 3]; 2] = [
    [(10.0, 133.0), (533.0, 1066.0), (16.0, 275.0)],
    [(10.0, 400.0), (400.0, 800.0), (3.125, 400.0)],
];

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    limits: [(f64, f64); 3],
    divide_in: u64,
    pub multiply: u64,
    divide_out: u64,
}

impl Setting {
    /// Four fields of 16 bits: family from 1, then the three dividers. Zero is a design with no PLL.
    pub fn unpack(word: u64) -> Option<Setting> {
        let [family, divide_in, multiply, divide_out] =
            [48, 32, 16, 0].map(|shift| word >> shift & 0xffff);
        Some(Setting {
            limits: *LIMITS_MHZ.get((family as usize).checked_sub(1)?)?,
            divide_in,
            multiply,
            divide_out,
        })
    }

    /// The output's half period, or why it cannot lock to this reference.
    pub fn half_period(&self, reference_half_period: Time) -> Result<Time, String> {
        let pfd: f64 = 0.5e9 / (reference_half_period * self.divide_in) as f64;
        let vco: f64 = pfd * self.multiply as f64;
        let stages = [
            ("phase detector", pfd),
            ("VCO", vco),
            ("output", vco / self.divide_out as f64),
        ];
        for ((name, mhz), (least, most)) in stages.into_iter().zip(self.limits) {
            if !(least - 1e-3..=most + 1e-3).contains(&mhz) {
                return Err(format!(
                    "the PLL cannot lock: its {name} would run at {mhz:.2} MHz, outside {least} to {most} MHz"
                ));
            }
        }
        Ok(
            (reference_half_period * self.divide_in * self.divide_out + self.multiply / 2)
                / self.multiply,
        )
    }
}
