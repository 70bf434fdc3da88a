//! One run of a design: its clocks, what is plugged into it, and the panel at its pins.

use std::io::{self, Write};

use super::edges::Edges;
use super::model::{Instance, Model};
use super::pll::{Lock, Pll};
use super::trace::Trace;
use super::wrapper::{self, Port, input, output};
use super::{DpiSource, Eeprom, Uart};
use crate::panel::VirtualPanel;
use crate::pins::{Control, Time, ms};
use crate::spec::Spec;
use crate::verdict::Verdict;

/// The gearboxes' start-up is long over this soon after lock.
const SETTLED: Time = 200_000_000_000;
/// Oscillator periods that a design may take to act on loss of lock.
const REACTION_PERIODS: u64 = 5;

pub struct Bench {
    instance: Instance,
    pub(super) ports: Vec<Port>,
    now: Time,
    inputs: u64,
    outputs: u32,
    /// Rising edges only: no design uses the other, so it shares a step with any other event.
    oscillator: Edges,
    pll: Pll,
    pll_follows_dpi: bool,
    dpi: Option<(DpiSource, u64)>,
    dpi_clock: Edges,
    trace: Trace,
    pub(super) faults: Vec<String>,
    pub panel: Option<VirtualPanel>,
    pub uart: Uart,
    pub eeprom: Option<Eeprom>,
}

impl Bench {
    /// Without `spec` there is no panel, as for the EDID reader.
    pub fn new(model: &Model, oscillator_hz: f64, spec: Option<Spec>) -> Bench {
        let mut instance = Instance::new(model);
        let inputs: u64 = input::UART_RX;
        instance.step(inputs);
        let pll_follows_dpi: bool =
            instance.step(inputs | input::DPI_CLOCK) & output::PLL_REFERENCE != 0;
        let half_period: Time = (0.5e15 / oscillator_hz).round() as Time;
        let speed_up: u32 = spec.as_ref().map_or(1, |spec| spec.speed_up);
        let mut bench = Bench {
            pll: Pll::new(instance.pll_setting(), speed_up, half_period / 3),
            instance,
            ports: model.ports.clone(),
            now: 0,
            inputs,
            outputs: 0,
            oscillator: Edges {
                next: half_period,
                half_period,
            },
            pll_follows_dpi,
            dpi: None,
            dpi_clock: Edges::STOPPED,
            trace: Trace::default(),
            faults: Vec::new(),
            panel: spec.map(VirtualPanel::new),
            uart: Uart::default(),
            eeprom: None,
        };
        bench.evaluate();
        bench
            .pll
            .set_reference(0, (!pll_follows_dpi).then_some(half_period));
        bench
    }

    pub fn now(&self) -> Time {
        self.now
    }

    fn set(&mut self, bit: u64, level: bool) {
        self.inputs = if level {
            self.inputs | bit
        } else {
            self.inputs & !bit
        };
    }

    /// From now on the PLL gives its first edge `delay` after it starts, and locks `lock_time` after that.
    pub fn start_pll(&mut self, delay: Time, lock_time: Time) {
        (self.pll.delay, self.pll.lock_time) = (delay, lock_time);
        self.pll.restart(self.now);
    }

    pub fn set_lock(&mut self, lock: Lock) {
        if matches!(lock, Lock::Lost { .. }) {
            self.excuse(REACTION_PERIODS * 2 * self.oscillator.half_period);
        }
        self.pll.set_lock(self.now, lock);
    }

    fn excuse(&mut self, within: Time) {
        if let Some(panel) = &mut self.panel {
            panel.excuse(self.now, within);
        }
    }

    /// Plugs a source in, or with `None` pulls it out. Either is a loss of the picture for a panel
    /// that is on, whose backlight must be off `within`.
    pub fn plug(&mut self, source: Option<DpiSource>, within: Time) {
        self.excuse(within);
        // A whole number of femtoseconds for the PLL too, so that the two never drift.
        let unit: u64 = self.pll.multiply();
        self.dpi_clock = source.as_ref().map_or(Edges::STOPPED, |source| {
            let half_period: Time = (0.5e15 / source.clock_hz / unit as f64).round() as Time * unit;
            Edges {
                next: self.now + half_period,
                half_period,
            }
        });
        self.dpi = source.map(|source| (source, 0));
        if self.pll_follows_dpi {
            let reference: Option<Time> = self.dpi.is_some().then_some(self.dpi_clock.half_period);
            self.pll.set_reference(self.now, reference);
        }
    }

    pub fn set_button(&mut self, pressed: bool) {
        self.set(input::BUTTON, pressed);
    }

    pub fn run_for(&mut self, duration: Time) {
        self.run_until(duration, |_| false);
    }

    /// Returns whether `done` came true within `timeout`. It is asked once an oscillator period.
    pub fn run_until(&mut self, timeout: Time, mut done: impl FnMut(&Bench) -> bool) -> bool {
        let end: Time = self.now.saturating_add(timeout);
        while self.oscillator.next <= end {
            if done(self) {
                return true;
            }
            self.run_period();
        }
        done(self)
    }

    /// Runs up to and including the oscillator's next rising edge.
    fn run_period(&mut self) {
        let rises_at: Time = self.oscillator.next;
        self.skip_idle_pll_edges(rises_at);
        self.inputs &= !input::OSC;
        let mut has_fallen: bool = false;
        loop {
            self.now = self.pll.output.next.min(self.dpi_clock.next);
            if self.now >= rises_at {
                break;
            }
            self.apply_edges();
            self.evaluate();
            has_fallen = true;
        }
        if !has_fallen {
            self.instance.step(self.inputs);
        }
        self.now = rises_at;
        self.apply_edges();
        self.step_peripherals();
        self.inputs |= input::OSC;
        self.evaluate();
        self.oscillator.next += 2 * self.oscillator.half_period;
    }

    /// While the panel is off and no pair is driven, nothing that the PLL clocks can reach a pin.
    /// Whole pairs of words are skipped then, which is most of the time of a real-time run.
    fn skip_idle_pll_edges(&mut self, until: Time) {
        let pins = wrapper::pins(self.outputs);
        let is_idle: bool =
            !pins.is_high(Control::Supply) && !pins.any_leg_high() && !self.pll_follows_dpi;
        if is_idle
            && self.pll.lock == Lock::Normal
            && self.now > self.pll.locks_at.saturating_add(SETTLED)
            && self.pll.output.next <= until
        {
            self.pll.output.next += 14 * 16 * self.pll.output.half_period;
        }
    }

    #[inline]
    fn apply_edges(&mut self) {
        if self.pll.output.next == self.now {
            self.inputs ^= input::PLL_CLOCK;
            self.pll.output.next += self.pll.output.half_period;
        }
        if self.dpi_clock.next == self.now
            && let Some((source, clocks)) = &mut self.dpi
        {
            self.inputs ^= input::DPI_CLOCK;
            self.dpi_clock.next += self.dpi_clock.half_period;
            let is_valid: bool =
                (self.inputs & input::DPI_CLOCK != 0) == source.valid_at_rising_edge;
            *clocks += u64::from(is_valid);
            let lines: u64 = if is_valid {
                source.lines(*clocks)
            } else {
                !self.inputs >> input::DPI_SHIFT & 0x7ff_ffff
            };
            self.inputs = self.inputs & ((1 << input::DPI_SHIFT) - 1) | lines << input::DPI_SHIFT;
        }
    }

    fn step_peripherals(&mut self) {
        self.set(input::PLL_LOCK, self.pll.is_locked(self.now));
        let rx: bool = self
            .uart
            .step(self.now, self.outputs & output::UART_TX != 0);
        self.set(input::UART_RX, rx);
        if let Some(eeprom) = &mut self.eeprom {
            let (pulls_scl, pulls_sda) = eeprom.step(
                self.now,
                self.outputs & output::SCL != 0,
                self.outputs & output::SDA != 0,
            );
            self.set(input::PULL_SCL, pulls_scl);
            self.set(input::PULL_SDA, pulls_sda);
        }
    }

    #[inline]
    fn evaluate(&mut self) {
        let outputs: u32 = self.instance.step(self.inputs);
        let changed: u32 = std::mem::replace(&mut self.outputs, outputs) ^ outputs;
        if changed & output::PLL_RESET != 0 {
            self.pll
                .set_reset(self.now, outputs & output::PLL_RESET != 0);
        }
        if changed & output::PANEL != 0 {
            let pins = wrapper::pins(outputs);
            match &mut self.panel {
                Some(panel) => {
                    panel.observe(self.now, pins);
                    self.trace.record(self.now, pins, panel.has_seen_pixels());
                }
                None => self.faults.push(format!(
                    "a design with no panel drives {pins:?} at {} us",
                    self.now / ms(1e-3)
                )),
            }
        }
    }

    /// The panel's judgement so far, with anything that went wrong around it.
    pub fn verdict(&self) -> Verdict {
        let mut verdict: Verdict = self
            .panel
            .as_ref()
            .map(VirtualPanel::verdict)
            .unwrap_or_default();
        // An input that the PLL cannot follow is the source's fault, not the design's.
        let cannot_lock = self
            .pll
            .cannot_lock
            .iter()
            .filter(|_| !self.pll_follows_dpi);
        let others = cannot_lock.chain(&self.pll.short_reset).chain(&self.faults);
        verdict.faults.extend(others.cloned());
        verdict.faults.extend(
            self.eeprom
                .iter()
                .flat_map(|eeprom| eeprom.faults.iter().cloned()),
        );
        verdict
    }

    pub fn write_vcd(&self, out: impl Write) -> io::Result<()> {
        self.trace.write(
            &self.ports,
            self.panel.as_ref().map_or(1, |panel| panel.spec().speed_up),
            out,
        )
    }
}
