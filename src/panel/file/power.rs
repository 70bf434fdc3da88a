//! The `[power]` table: fills in missing intervals and catches seconds written for milliseconds.

use miette::Result;

use super::Reader;
use super::units::{RAMP_MS, WAIT_MS};
use crate::panel::{Power, defaults};
use crate::range::Range;

/// A mode with a faster refresh is a test mode, whose intervals may be as short as it likes.
const REAL_PANEL_MAX_HZ: f64 = 250.0;
/// Real panels want hundreds of milliseconds here, so a figure up to this one is in seconds.
const LONG_WAIT_SLIP_MS: f64 = 2.0;
const LONG_WAITS: [&str; 3] = [
    "data_to_backlight_ms",
    "backlight_off_to_data_off_ms",
    "off_time_ms",
];
/// Nor does any real panel have an interval whose maximum is below this.
const MAXIMUM_SLIP_MS: f64 = 0.4;

impl Reader<'_> {
    pub(super) fn power(&mut self, stated: Power, refresh_hz: f64) -> Result<Power> {
        let power: Power = defaults::complete(stated);
        for ((name, stated), (_, interval)) in stated.intervals().into_iter().zip(power.intervals())
        {
            let key: String = format!("power.{name}");
            let is_ramp: bool = defaults::is_ramp(name);
            self.check_unit(&key, stated, if is_ramp { &RAMP_MS } else { &WAIT_MS })?;
            if refresh_hz <= REAL_PANEL_MAX_HZ {
                self.check_not_seconds(&key, interval, LONG_WAITS.contains(&name))?;
            }
            let needed: Option<f64> = if is_ramp { stated.max } else { stated.min };
            if needed.or(stated.typ).is_none() {
                self.assume(format!("{name}: {}", defaults::interval_text(interval)));
            }
        }
        Ok(power)
    }

    fn check_not_seconds(&self, key: &str, interval: Range, is_long_wait: bool) -> Result<()> {
        let min = interval
            .min
            .filter(|ms| is_long_wait && *ms > 0.0 && *ms <= LONG_WAIT_SLIP_MS);
        let max = interval.max.filter(|ms| *ms > 0.0 && *ms < MAXIMUM_SLIP_MS);
        match min.or(max) {
            Some(value) => Err(self.error(
                key,
                format!(
                    "{value} ms is too short for a real panel; if the figure is in seconds, write {}",
                    (value * 1e3) as f32
                ),
            )),
            None => Ok(()),
        }
    }
}
