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
    pub(super) fn power(&mut self, mut power: Power, refresh_hz: f64) -> Result<Power> {
        let mut fallback: Power = defaults::POWER;
        let bound = |stated: Range, default: Range| {
            if stated.stated().is_empty() {
                default
            } else {
                ramp(stated, default)
            }
        };
        let rise_ms: Range = bound(power.supply_rise_ms, fallback.supply_rise_ms);
        let fall_ms: Range = bound(power.supply_fall_ms, fallback.supply_fall_ms);
        let data_min_ms: f64 = fallback.supply_to_data_ms.min.unwrap_or(0.0);
        fallback.supply_to_data_ms = defaults::supply_to_data_ms(data_min_ms, rise_ms);
        fallback.data_off_to_supply_off_ms = defaults::data_off_to_supply_off_ms(fall_ms);

        for ((name, interval), (_, default)) in
            power.intervals_mut().into_iter().zip(fallback.intervals())
        {
            let key: String = format!("power.{name}");
            let stated: Range = *interval;
            let is_ramp: bool = matches!(name, "supply_rise_ms" | "supply_fall_ms");
            self.check_unit(&key, stated, if is_ramp { &RAMP_MS } else { &WAIT_MS })?;
            *interval = match (stated.stated().is_empty(), is_ramp) {
                (true, _) => default,
                (false, true) => ramp(stated, default),
                (false, false) => wait(stated),
            };
            if refresh_hz <= REAL_PANEL_MAX_HZ {
                self.check_not_seconds(&key, *interval, LONG_WAITS.contains(&name))?;
            }
            let needed: Option<f64> = if is_ramp { stated.max } else { stated.min };
            if needed.or(stated.typ).is_none() {
                self.assume(format!("{name}: {}", defaults::interval_text(*interval)));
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

/// A ramp needs its maximum; a plain number is that.
fn ramp(stated: Range, default: Range) -> Range {
    let assumed_max = || default.max.map(|max| max.max(stated.min.unwrap_or(0.0)));
    Range {
        max: stated.max.or(stated.typ).or_else(assumed_max),
        ..stated
    }
}

/// A wait needs its minimum; a plain number is that.
pub fn wait(stated: Range) -> Range {
    Range {
        min: stated.min.or(stated.typ).or(Some(0.0)),
        ..stated
    }
}
