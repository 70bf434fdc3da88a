//! Judges the order and the intervals of the power sequence.
//!
//! Only the supply's enable can be seen, and a data sheet measures at 10 % and 90 % of the supply.
//! So each interval that touches the supply is given as the range that it takes over every linear
//! ramp that the data sheet allows, and all of that range must be inside the limits.

use std::collections::BTreeSet;

use super::pwm::PwmMonitor;
use crate::pins::{Control, Pins, Time};
use crate::spec::{Limits, Spec};
use crate::verdict::{Extent, Verdict};

/// The times from the start of a linear ramp to its first and its second threshold, as fractions of
/// the time between the 10 % and 90 % thresholds.
const TO_FIRST_POINT: f64 = 1.0 / 8.0;
const TO_SECOND_POINT: f64 = 9.0 / 8.0;

/// What has happened since the supply came on.
#[derive(Default)]
struct Cycle {
    data_on: Option<Time>,
    data_off: Option<Time>,
    /// The backlight's signals in the order of their first rise, with that time and their last fall.
    lights: Vec<(Control, Time, Time)>,
    /// When the picture was lost, and how long the backlight may stay on after that.
    excuse: Option<(Time, Time)>,
}

#[derive(Default)]
pub struct PowerMonitor {
    order: Vec<Control>,
    speed_up: f64,
    pins: Pins,
    /// When the supply's enable last changed. Configuring the FPGA turned it off at time zero.
    supply_changed: Time,
    cycle: Cycle,
    off_time: Extent,
    to_data: Extent,
    unfed: Extent,
    to_straps: Extent,
    to_backlight: Extent,
    steps: Extent,
    to_data_off: Extent,
    to_supply_off: Extent,
    reaction_us: Extent,
    reaction_limit_us: f64,
    pwm: PwmMonitor,
    faults: BTreeSet<String>,
}

impl PowerMonitor {
    pub fn new(spec: &Spec) -> PowerMonitor {
        PowerMonitor {
            order: spec.backlight_order().to_vec(),
            speed_up: spec.speed_up.into(),
            ..PowerMonitor::default()
        }
    }

    pub fn excuse(&mut self, now: Time, within: Time) {
        if self.pins.is_high(Control::Supply) {
            self.cycle.excuse.get_or_insert((now, within));
        }
    }

    pub fn is_excused(&self) -> bool {
        self.cycle.excuse.is_some()
    }

    pub fn is_lit(&self) -> bool {
        self.cycle.lights.len() == self.order.len() && self.pins.is_high(Control::BacklightEnable)
    }

    fn real_ms(&self, from: Time, to: Time) -> f64 {
        (to as f64 - from as f64) / 1e12 * self.speed_up
    }

    pub fn observe(&mut self, now: Time, pins: Pins) {
        let before: Pins = std::mem::replace(&mut self.pins, pins);
        let changed =
            |control: Control| -> bool { pins.is_high(control) != before.is_high(control) };
        let (supply, data) = (pins.is_high(Control::Supply), pins.any_leg_high());
        if supply && changed(Control::Supply) {
            self.off_time.add(self.real_ms(self.supply_changed, now));
            self.supply_changed = now;
        }
        if supply
            && [Control::Sel68, Control::Scan]
                .into_iter()
                .any(|strap| changed(strap) && pins.is_high(strap))
        {
            self.to_straps.add(self.real_ms(self.supply_changed, now));
        }
        if supply && data && !before.any_leg_high() {
            self.to_data.add(self.real_ms(self.supply_changed, now));
            if self.cycle.data_on.replace(now).is_some() {
                self.faults
                    .insert("the data came back without the supply having been off".to_owned());
            }
        }
        for control in self
            .order
            .clone()
            .into_iter()
            .filter(|control| changed(*control))
        {
            self.note_light(now, control);
        }
        if !data && before.any_leg_high() {
            self.end_data(now);
        }
        if !supply && changed(Control::Supply) {
            self.end_supply(now);
        }
        self.check_levels();
    }

    fn note_light(&mut self, now: Time, control: Control) {
        let is_high: bool = self.pins.is_high(control);
        if control == Control::BacklightPwm {
            self.pwm.edge(now, is_high, self.speed_up);
        }
        match self
            .cycle
            .lights
            .iter_mut()
            .find(|(known, ..)| *known == control)
        {
            Some((_, _, fell)) if !is_high => *fell = now,
            Some(_) => {}
            None => {
                match (self.cycle.lights.last(), self.cycle.data_on) {
                    (Some(&(_, previous, _)), _) => self.steps.add(self.real_ms(previous, now)),
                    (None, Some(data_on)) => self.to_backlight.add(self.real_ms(data_on, now)),
                    (None, None) => {}
                }
                self.cycle.lights.push((control, now, now));
            }
        }
    }

    fn end_data(&mut self, now: Time) {
        self.cycle.data_off = Some(now);
        let lights: Vec<(Control, Time, Time)> = std::mem::take(&mut self.cycle.lights);
        self.pwm
            .stop(lights.len() == self.order.len() && !self.is_excused());
        let mut falls: Vec<Time> = lights.iter().map(|(.., fell)| *fell).collect();
        if !lights
            .iter()
            .map(|(control, ..)| control)
            .eq(&self.order[..lights.len()])
        {
            self.wrong_order("comes on", lights.iter().map(|(control, ..)| *control));
        }
        if let Some((lost, within)) = self.cycle.excuse {
            let off: Time = falls.into_iter().fold(now, Time::max);
            self.reaction_us.add((off - lost) as f64 / 1e9);
            self.reaction_limit_us = self.reaction_limit_us.max(within as f64 / 1e9);
            return;
        }
        if !falls.is_sorted_by(|earlier_step, later_step| earlier_step >= later_step) {
            self.wrong_order(
                "does not go off in the reverse of",
                self.order.clone().into_iter(),
            );
        }
        falls.sort_unstable();
        for pair in falls.windows(2) {
            self.steps.add(self.real_ms(pair[0], pair[1]));
        }
        if let Some(&dark) = falls.last() {
            self.to_data_off.add(self.real_ms(dark, now));
        }
    }

    fn wrong_order(&mut self, how: &str, order: impl Iterator<Item = Control>) {
        let names: Vec<&str> = order.map(Control::name).collect();
        self.faults.insert(format!(
            "the backlight's order is wrong: it {how} {}",
            names.join(", ")
        ));
    }

    fn end_supply(&mut self, now: Time) {
        let cycle: Cycle = std::mem::take(&mut self.cycle);
        match cycle.data_off {
            Some(data_off) => self.to_supply_off.add(self.real_ms(data_off, now)),
            None if cycle.data_on.is_none() && cycle.excuse.is_none() => {
                self.faults
                    .insert("the supply came and went with no data".to_owned());
            }
            None => {}
        }
        // If no data came at all, the whole time that the supply was on counts as the wait for
        // data.
        if cycle.data_on.is_none() {
            self.unfed.add(self.real_ms(self.supply_changed, now));
        }
        self.supply_changed = now;
    }

    fn check_levels(&mut self) {
        let pins: Pins = self.pins;
        let high = Control::ALL
            .into_iter()
            .filter(|(control, _)| pins.is_high(*control));
        if !pins.is_high(Control::Supply) {
            let names = high
                .map(|(_, name)| name)
                .chain(pins.any_leg_high().then_some("a pair"));
            self.faults.extend(names.map(|name| format!("{name} is driven high while the supply is off, which feeds the panel through its inputs")));
        } else if !pins.any_leg_high() && self.order.iter().any(|control| pins.is_high(*control)) {
            self.faults
                .insert("the backlight is on while there is no data".to_owned());
        }
    }

    pub fn judge(&self, spec: &Spec, verdict: &mut Verdict) {
        let limits = &spec.power;
        let (rise, fall) = (
            limits.rise.max.unwrap_or(0.0),
            limits.fall.max.unwrap_or(0.0),
        );
        let after_rise = |extent: Extent| -> Extent {
            extent.widened(-rise * TO_SECOND_POINT, -limits.rise.min_or_zero())
        };
        let rows: [(&str, Extent, Limits); 8] = [
            (
                "off time",
                self.off_time
                    .widened(-fall * TO_SECOND_POINT, -limits.fall.min_or_zero()),
                limits.off_time,
            ),
            (
                "supply to SEL68 and scan",
                after_rise(self.to_straps),
                Limits {
                    min: Some(0.0),
                    max: None,
                },
            ),
            (
                "supply to data",
                after_rise(self.to_data),
                limits.supply_to_data,
            ),
            (
                "supply without data",
                after_rise(self.unfed),
                Limits {
                    min: None,
                    ..limits.supply_to_data
                },
            ),
            (
                "data to backlight",
                self.to_backlight,
                limits.data_to_backlight,
            ),
            (
                "backlight step",
                self.steps,
                spec.led.as_ref().map(|led| led.step_ms).unwrap_or_default(),
            ),
            (
                "backlight off to data off",
                self.to_data_off,
                limits.backlight_off_to_data_off,
            ),
            (
                "data off to supply off",
                self.to_supply_off.widened(0.0, fall * TO_FIRST_POINT),
                limits.data_off_to_supply_off,
            ),
        ];
        for (name, measured, limits) in rows {
            verdict.judge(name, "ms", measured, limits, None);
        }
        verdict.judge(
            "loss to backlight and data off",
            "us",
            self.reaction_us,
            Limits {
                min: None,
                max: Some(self.reaction_limit_us),
            },
            None,
        );
        if let Some(led) = &spec.led {
            self.pwm.judge(led, verdict);
        }
        let is_quiet: bool = !self
            .faults
            .iter()
            .any(|fault| fault.contains("supply is off"));
        verdict.rows.push(crate::Row {
            name: "signals while the supply is off".to_owned(),
            measured: if is_quiet { "low" } else { "high" }.to_owned(),
            allowed: "low".to_owned(),
            ok: is_quiet,
        });
        verdict.faults.extend(self.faults.iter().cloned());
    }
}
