//! Measures a backlight's PWM, period by period.

use crate::pins::Time;
use crate::spec::{Led, Limits};
use crate::verdict::{Extent, ROUNDING, Verdict};

#[derive(Default)]
pub struct PwmMonitor {
    rose: Option<Time>,
    fell: Time,
    hz: Extent,
    duty_percent: Extent,
}

impl PwmMonitor {
    pub fn edge(&mut self, now: Time, is_high: bool, speed_up: f64) {
        if !is_high {
            self.fell = now;
        } else if let Some(rose) = self.rose.replace(now) {
            self.hz.add(1e15 / (now - rose) as f64 / speed_up);
            self.duty_percent
                .add(100.0 * (self.fell - rose) as f64 / (now - rose) as f64);
        }
    }

    /// Call this when the backlight has gone off. A PWM that rose only once had a duty of 100 %.
    pub fn stop(&mut self, was_lit: bool) {
        if self.rose.take().is_some() && was_lit && self.hz.min().is_none() {
            self.duty_percent.add(100.0);
        }
    }

    pub fn judge(&self, led: &Led, verdict: &mut Verdict) {
        // At full duty there are no edges, so a change from there looks like one long period.
        if led.planned_duty_percent.is_some() {
            verdict.figure("backlight PWM frequency", "Hz", self.hz, led.pwm_hz);
        }
        // The lowest duty depends on the frequency, so it is looked up for the fastest one measured.
        let fastest_hz: f64 = self.hz.max().unwrap_or(0.0) * (1.0 - ROUNDING);
        let row = led.min_duty.iter().find(|(hz, _)| *hz >= fastest_hz);
        verdict.judge(
            "backlight PWM duty",
            "%",
            self.duty_percent,
            Limits {
                min: row.or(led.min_duty.last()).map(|(_, percent)| *percent),
                max: Some(100.0),
            },
            led.planned_duty_percent,
        );
    }
}
