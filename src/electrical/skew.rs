//! What is left of a bit after the chip's worst-case timing errors and the panel's needs.

use serde::Serialize;

use crate::board::{Chip, Family};
use crate::panel::Panel;
use crate::plan::{LinkPlan, SERIAL_RATIO, mhz};

/// For a panel that states no setup or hold: the lower of the two reference panels that do.
const ASSUMED_PS: f64 = 500.0;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Skew {
    pub bit_ps: f64,
    /// Every second bit is shortened by the serial clock's duty cycle.
    pub duty_ps: f64,
    /// Between the clock pair and a data pair, either way.
    pub pins_ps: f64,
    pub jitter_ps: f64,
    pub setup_ps: f64,
    pub hold_ps: f64,
    pub setup_is_assumed: bool,
    /// Left for the wiring.
    pub margin_ps: f64,
    /// When the margin is negative, the fastest link clock that the PLL reaches at which it is not.
    pub cured_at_hz: Option<f64>,
}

impl Skew {
    pub fn new(panel: &Panel, chip: &Chip, link: &LinkPlan) -> Skew {
        let skew: Skew = Skew::at(panel, chip, link.link_clock_hz);
        let slower = link
            .reachable_clocks_hz()
            .into_iter()
            .filter(|hz| skew.margin_ps < 0.0 && *hz < link.link_clock_hz);
        let cured_at_hz: Option<f64> = slower
            .filter(|hz| Skew::at(panel, chip, *hz).margin_ps >= 0.0)
            .reduce(f64::max);
        Skew {
            cured_at_hz,
            ..skew
        }
    }

    fn at(panel: &Panel, chip: &Chip, link_hz: f64) -> Skew {
        let serial_hz: f64 = link_hz * SERIAL_RATIO;
        let period_ps: f64 = 1e12 / serial_hz;
        // How far the duty may be from a half, the skew one way, and the period's jitter.
        let (duty, one_way_ps, jitter) = match (chip.family, chip.speed) {
            (Family::Ice40, _) => (if serial_hz < 175e6 { 0.10 } else { 0.15 }, 290.0, 0.05),
            (Family::Ecp5, Some(8)) => (0.05, 160.0, 0.0),
            (Family::Ecp5, Some(7)) => (0.05, 180.0, 0.0),
            (Family::Ecp5, _) => (0.05, 200.0, 0.0),
        };
        let (bit_ps, duty_ps, pins_ps, jitter_ps) = (
            period_ps / 2.0,
            duty * period_ps,
            2.0 * one_way_ps,
            jitter * period_ps,
        );
        let stated: [Option<f64>; 2] = [panel.receiver.setup_ps, panel.receiver.hold_ps];
        let [setup_ps, hold_ps] = stated.map(|ps| ps.unwrap_or(ASSUMED_PS));
        let margin_ps: f64 = bit_ps - duty_ps - pins_ps - jitter_ps - setup_ps - hold_ps;
        Skew {
            bit_ps,
            duty_ps,
            pins_ps,
            jitter_ps,
            setup_ps,
            hold_ps,
            setup_is_assumed: stated.contains(&None),
            margin_ps,
            cured_at_hz: None,
        }
    }

    /// What to do about a negative margin.
    pub fn cure(&self, panel: &Panel) -> String {
        let Some(link_hz) = self.cured_at_hz else {
            return "no clock cures it".to_owned();
        };
        let pixel_hz: f64 = link_hz * panel.links as f64;
        if panel
            .pixel_clock_hz
            .min
            .is_some_and(|least| pixel_hz >= least)
        {
            let asked_mhz: f64 = pixel_hz / 1e6;
            return format!(
                "a link clock of {} or less cures it: try --clock-mhz {asked_mhz:.2}",
                mhz(link_hz)
            );
        }
        format!(
            "a link clock of {} or less would cure it, but the panel is not known to take that",
            mhz(link_hz)
        )
    }
}
