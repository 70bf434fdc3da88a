//! Divider solver for the PLLs of both families.
//!
//! Limits: iCE40 LP/HX data sheet (DS1040) and ECP5 data sheet (FPGA-DS-02012). The ECP5's phase
//! detector runs below 10 MHz too, but its jitter is then not guaranteed and it may never lock.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::board::Family;

/// Absorbs rounding where a setting sits exactly on a limit, as 100 MHz / 10 does.
const SLACK_HZ: f64 = 1e-3;

/// output = reference / `divide_in` x `multiply` / `divide_out`
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pll {
    pub reference_hz: f64,
    pub divide_in: u32,
    pub multiply: u32,
    pub divide_out: u32,
}

pub struct Limits {
    pub reference_hz: RangeInclusive<f64>,
    pfd_hz: RangeInclusive<f64>,
    vco_hz: RangeInclusive<f64>,
    output_hz: RangeInclusive<f64>,
    max_divide_in: u32,
    divide_out: Vec<u32>,
    pub min_reset_ms: f64,
    pub max_lock_ms: f64,
}

impl Limits {
    pub fn of(family: Family) -> Limits {
        match family {
            Family::Ice40 => Limits {
                reference_hz: 10e6..=133e6,
                pfd_hz: 10e6..=133e6,
                vco_hz: 533e6..=1066e6,
                output_hz: 16e6..=275e6,
                max_divide_in: 16,
                divide_out: (1..=6).map(|exponent| 1 << exponent).collect(),
                min_reset_ms: 1e-5,
                max_lock_ms: 0.05,
            },
            Family::Ecp5 => Limits {
                reference_hz: 10e6..=400e6,
                pfd_hz: 10e6..=400e6,
                vco_hz: 400e6..=800e6,
                output_hz: 3.125e6..=400e6,
                max_divide_in: 128,
                divide_out: (1..=128).collect(),
                min_reset_ms: 1.0,
                max_lock_ms: 15.0,
            },
        }
    }

    /// Every legal setting, the fastest phase detector first: it has the least jitter.
    pub fn settings(&self, reference_hz: f64) -> impl Iterator<Item = Pll> {
        (1..=self.max_divide_in)
            .filter(move |_| within(&self.reference_hz, reference_hz))
            .flat_map(move |divide_in| {
                (1..=128).map(move |multiply| Pll {
                    reference_hz,
                    divide_in,
                    multiply,
                    divide_out: 1,
                })
            })
            .filter(|pll| within(&self.pfd_hz, pll.pfd_hz()) && within(&self.vco_hz, pll.vco_hz()))
            .flat_map(|pll| {
                self.divide_out
                    .iter()
                    .map(move |&divide_out| Pll { divide_out, ..pll })
            })
            .filter(|pll| within(&self.output_hz, pll.output_hz()))
    }

    /// The setting whose output is in `window_hz` and nearest to `target_hz`.
    pub fn nearest(
        &self,
        reference_hz: f64,
        target_hz: f64,
        window_hz: &RangeInclusive<f64>,
    ) -> Option<Pll> {
        self.settings(reference_hz)
            .filter(|pll| within(window_hz, pll.output_hz()))
            .min_by_key(|pll| (pll.output_hz() - target_hz).abs().round() as u64)
    }

    /// The setting whose output is exactly reference x `times` / `over`, and which leaves the
    /// reference the most room to move.
    pub fn locked(&self, reference_hz: f64, times: u32, over: u32) -> Option<Pll> {
        let room = |pll: &Pll| -> f64 {
            let range: RangeInclusive<f64> = self.tracking_range_hz(pll);
            (reference_hz / range.start()).min(range.end() / reference_hz)
        };
        self.settings(reference_hz)
            .filter(|pll| pll.multiply * over == pll.divide_in * pll.divide_out * times)
            .min_by(|a, b| room(b).total_cmp(&room(a)))
    }

    /// The references for which the dividers of `pll` stay inside every limit.
    pub fn tracking_range_hz(&self, pll: &Pll) -> RangeInclusive<f64> {
        let stages: [(&RangeInclusive<f64>, f64); 4] = [
            (&self.reference_hz, pll.reference_hz),
            (&self.pfd_hz, pll.pfd_hz()),
            (&self.vco_hz, pll.vco_hz()),
            (&self.output_hz, pll.output_hz()),
        ];
        stages
            .iter()
            .fold(0.0..=f64::INFINITY, |range, (limit, hz)| {
                let scale: f64 = pll.reference_hz / hz;
                range.start().max(limit.start() * scale)..=range.end().min(limit.end() * scale)
            })
    }
}

impl Pll {
    pub fn pfd_hz(&self) -> f64 {
        self.reference_hz / f64::from(self.divide_in)
    }

    pub fn vco_hz(&self) -> f64 {
        self.reference_hz * f64::from(self.multiply) / f64::from(self.divide_in)
    }

    pub fn output_hz(&self) -> f64 {
        self.vco_hz() / f64::from(self.divide_out)
    }
}

fn within(range: &RangeInclusive<f64>, hz: f64) -> bool {
    (range.start() - SLACK_HZ..=range.end() + SLACK_HZ).contains(&hz)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const ANY: RangeInclusive<f64> = 0.0..=f64::INFINITY;

    fn dividers(family: Family, reference_mhz: f64, target_mhz: f64) -> (u32, u32, u32) {
        let pll = Limits::of(family)
            .nearest(reference_mhz * 1e6, target_mhz * 1e6, &ANY)
            .unwrap();
        (pll.divide_in, pll.multiply, pll.divide_out)
    }

    #[test]
    fn finds_the_known_settings() {
        assert_eq!(dividers(Family::Ice40, 100.0, 140.0), (5, 28, 4));
        assert_eq!(dividers(Family::Ice40, 100.0, 189.0), (9, 68, 4));
        assert_eq!(dividers(Family::Ice40, 100.0, 227.5), (10, 91, 4));
        assert_eq!(dividers(Family::Ecp5, 12.0, 189.0), (1, 63, 4));
        assert_eq!(dividers(Family::Ecp5, 25.0, 259.875), (1, 31, 3));
        // 5, 91, 2 would be exact, but its phase detector runs at 5 MHz.
        assert_eq!(dividers(Family::Ecp5, 25.0, 227.5), (2, 55, 3));
    }

    #[test]
    fn locks_to_a_parallel_input_exactly() {
        let limits = Limits::of(Family::Ice40);
        let pll = limits.locked(65e6, 7, 2).unwrap();
        assert_eq!(pll.output_hz(), 227.5e6);
        let range = limits.tracking_range_hz(&pll);
        assert!(
            (range.start() - 533e6 / 14.0).abs() < 1.0 && (range.end() - 1066e6 / 14.0).abs() < 1.0
        );
        assert_eq!(
            Limits::of(Family::Ecp5)
                .locked(108e6, 7, 4)
                .unwrap()
                .output_hz(),
            189e6
        );
        assert_eq!(limits.locked(90e6, 7, 2), None);
    }

    /// Every legal output, from the data sheets' register fields and in whole kilohertz.
    fn brute_force(family: Family, reference_khz: u64) -> Vec<f64> {
        let (inputs, pfd_max, vco, output) = match family {
            Family::Ice40 => (16, 133_000, (533_000, 1_066_000), (16_000, 275_000)),
            Family::Ecp5 => (128, 400_000, (400_000, 800_000), (3_125, 400_000)),
        };
        let mut outputs = Vec::new();
        for r in (1..=inputs).filter(|r| (10_000 * r..=pfd_max * r).contains(&reference_khz)) {
            for n in 1..=128 {
                for d in 1..=128_u64 {
                    let divider_exists =
                        family == Family::Ecp5 || [2, 4, 8, 16, 32, 64].contains(&d);
                    if divider_exists
                        && (vco.0 * r..=vco.1 * r).contains(&(reference_khz * n))
                        && (output.0 * r * d..=output.1 * r * d).contains(&(reference_khz * n))
                    {
                        outputs.push((reference_khz * n) as f64 * 1e3 / (r * d) as f64);
                    }
                }
            }
        }
        outputs
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

        #[test]
        fn agrees_with_brute_force(ecp5: bool, reference_khz in 10_000..133_000_u64, target in 20e6..400e6_f64, width in 0.001..0.05_f64) {
            let family = if ecp5 { Family::Ecp5 } else { Family::Ice40 };
            let window = target * (1.0 - width)..=target * (1.0 + width / 3.0);
            let outputs = brute_force(family, reference_khz);
            let best = outputs.iter().filter(|hz| window.contains(hz)).map(|hz| (hz - target).abs()).reduce(f64::min);
            let found = Limits::of(family).nearest(reference_khz as f64 * 1e3, target, &window);
            prop_assert_eq!(found.is_some(), best.is_some());
            if let (Some(pll), Some(best)) = (found, best) {
                prop_assert!(((pll.output_hz() - target).abs() - best).abs() <= 1.0);
                prop_assert!(outputs.iter().any(|hz| (hz - pll.output_hz()).abs() < 1e-3));
            }
        }
    }
}
