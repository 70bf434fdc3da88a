//! What is assumed where a source is silent. Panel files and `import` share these figures.

use super::{LedStep, Polarity, Power};
use crate::fpd_link::Mapping;
use crate::range::Range;

/// Where single-link receivers end.
pub const ONE_LINK_MAX_HZ: f64 = 85e6;
/// It needs the fewest pairs, and is also right for a jeida-24 panel.
pub const MAPPING: Mapping = Mapping::Jeida18;
pub const POLARITY: Polarity = Polarity::Negative;
pub const REFRESH_HZ: f64 = 60.0;

pub const LED_ORDER: [LedStep; 3] = [LedStep::Supply, LedStep::Pwm, LedStep::Enable];
pub const LED_STEP_MS: f64 = 10.0;
pub const LED_PWM_HZ: f64 = 200.0;
pub const LED_MIN_DUTY_PERCENT: f64 = 5.0;

/// The waits are as long as any of the reference data sheets asks for, or longer.
pub const POWER: Power = Power {
    supply_rise_ms: Range::new(Some(0.5), None, Some(10.0)),
    supply_to_data_ms: Range::new(Some(10.0), None, Some(50.0)),
    data_to_backlight_ms: Range::new(Some(200.0), None, None),
    backlight_off_to_data_off_ms: Range::new(Some(200.0), None, None),
    data_off_to_supply_off_ms: Range::new(Some(0.0), None, Some(50.0)),
    supply_fall_ms: Range::new(Some(0.0), None, Some(10.0)),
    off_time_ms: Range::new(Some(1000.0), None, None),
};

/// What a window must leave over after the supply's ramp, for the sequencer's own steps.
const SPARE_MS: f64 = 2.0;

pub fn links(pixel_clock_hz: f64) -> usize {
    if pixel_clock_hz > ONE_LINK_MAX_HZ {
        2
    } else {
        1
    }
}

/// A wait for data of `min_ms` or more, with the default maximum if every ramp can keep both.
/// A ramp spends an eighth of its 10-90 % time on the first 10 %.
pub fn supply_to_data_ms(min_ms: f64, rise_ms: Range) -> Range {
    let ramp_spread_ms: f64 = rise_ms.max.unwrap_or(0.0) * 1.125 - rise_ms.min.unwrap_or(0.0);
    window(min_ms, POWER.supply_to_data_ms.max, ramp_spread_ms)
}

/// `stated` with defaults for the intervals that it leaves empty, and the limits that `Power` promises.
pub fn complete(stated: Power) -> Power {
    let mut power: Power = stated;
    for ((name, interval), (_, default)) in power.intervals_mut().into_iter().zip(POWER.intervals())
    {
        *interval = match (interval.is_empty(), is_ramp(name)) {
            (true, _) => default,
            (false, true) => ramp(*interval, default),
            (false, false) => wait(*interval),
        };
    }
    if stated.supply_to_data_ms.is_empty() {
        let min_ms: f64 = power.supply_to_data_ms.min.unwrap_or(0.0);
        power.supply_to_data_ms = supply_to_data_ms(min_ms, power.supply_rise_ms);
    }
    if stated.data_off_to_supply_off_ms.is_empty() {
        let ramp_spread_ms: f64 = power.supply_fall_ms.max.unwrap_or(0.0) / 8.0;
        power.data_off_to_supply_off_ms =
            window(0.0, POWER.data_off_to_supply_off_ms.max, ramp_spread_ms);
    }
    power
}

pub fn is_ramp(name: &str) -> bool {
    matches!(name, "supply_rise_ms" | "supply_fall_ms")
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

fn window(min_ms: f64, max_ms: Option<f64>, ramp_spread_ms: f64) -> Range {
    let max_ms = max_ms.filter(|max_ms| min_ms + ramp_spread_ms + SPARE_MS < *max_ms);
    Range::new(Some(min_ms), None, max_ms)
}

/// An interval as a list of assumptions words it.
pub fn interval_text(interval_ms: Range) -> String {
    match (interval_ms.min, interval_ms.max) {
        (Some(min), Some(max)) => format!("{min} to {max} ms"),
        (None, Some(max)) => format!("up to {max} ms"),
        (min, None) => format!("{} ms or more", min.unwrap_or(0.0)),
    }
}
