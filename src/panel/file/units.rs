//! The span that each kind of figure can plausibly have, which is how a slip of units shows.

use miette::Result;

use super::{PanelFile, Reader};
use crate::input::negative;
use crate::range::Range;

pub struct Unit {
    symbol: &'static str,
    min: f64,
    max: f64,
    /// Units that the author may have had in mind, each with its size in this one.
    mistaken_for: &'static [(&'static str, f64)],
}

const fn unit(
    symbol: &'static str,
    min: f64,
    max: f64,
    mistaken_for: &'static [(&'static str, f64)],
) -> Unit {
    Unit {
        symbol,
        min,
        max,
        mistaken_for,
    }
}

const CLOCK_MHZ: Unit = unit(
    "MHz",
    1.0,
    1000.0,
    &[("kHz", 1e-3), ("Hz", 1e-6), ("GHz", 1e3)],
);
const REFRESH_HZ: Unit = unit("Hz", 1.0, 1e7, &[("kHz", 1e3)]);
const SUPPLY_MA: Unit = unit("mA", 5.0, 20_000.0, &[("amperes", 1e3)]);
const COMMON_MODE_V: Unit = unit("V", 0.0, 3.6, &[("millivolts", 1e-3)]);
const SWING_MV: Unit = unit("mV", 10.0, 2000.0, &[("volts", 1e3)]);
const MARGIN_PS: Unit = unit("ps", 10.0, 5000.0, &[("nanoseconds", 1e3)]);
pub const SUPPLY_V: Unit = unit("V", 1.0, 100.0, &[("millivolts", 1e-3)]);
pub const PWM_HZ: Unit = unit("Hz", 50.0, 1e7, &[("kHz", 1e3)]);
pub const DUTY_PERCENT: Unit = unit("%", 0.0, 100.0, &[]);
pub const WAIT_MS: Unit = unit("ms", 0.0, 20_000.0, &[("microseconds", 1e-3)]);
pub const RAMP_MS: Unit = unit("ms", 0.0, 5000.0, &[("microseconds", 1e-3)]);

impl Reader<'_> {
    pub(super) fn check_units(&self, file: &PanelFile) -> Result<()> {
        let receiver = &file.receiver;
        let single = |value: Option<f64>| Range::new(None, value, None);
        [
            (
                "pixel_clock_mhz",
                file.pixel_clock_mhz.unwrap_or_default(),
                CLOCK_MHZ,
            ),
            (
                "link_clock_mhz",
                file.link_clock_mhz.unwrap_or_default(),
                CLOCK_MHZ,
            ),
            ("refresh_hz", file.refresh_hz, REFRESH_HZ),
            ("supply_v", file.supply_v, SUPPLY_V),
            ("supply_ma", file.supply_ma, SUPPLY_MA),
            (
                "receiver.common_mode_v",
                receiver.common_mode_v,
                COMMON_MODE_V,
            ),
            ("receiver.swing_mv", receiver.swing_mv, SWING_MV),
            ("receiver.setup_ps", single(receiver.setup_ps), MARGIN_PS),
            ("receiver.hold_ps", single(receiver.hold_ps), MARGIN_PS),
        ]
        .iter()
        .try_for_each(|(key, range, unit)| self.check_unit(key, *range, unit))
    }

    pub(super) fn check_unit(&self, key: &str, range: Range, unit: &Unit) -> Result<()> {
        let Unit {
            symbol,
            min,
            max,
            mistaken_for,
        } = unit;
        let plausible = |value: f64| (*min..=*max).contains(&value);
        let Some((_, value)) = range.stated().into_iter().find(|(_, v)| !plausible(*v)) else {
            return Ok(());
        };
        if value < 0.0 {
            return Err(self.error(key, negative(value)));
        }
        let hint: String = mistaken_for
            .iter()
            .find(|(_, size)| plausible(value * size))
            .map(|(other, size)| {
                format!(
                    "; if the figure is in {other}, write {}",
                    (value * size) as f32
                )
            })
            .unwrap_or_default();
        let message: String = format!("{value} {symbol} is outside {min} to {max} {symbol}{hint}");
        Err(self.error(key, message))
    }
}
