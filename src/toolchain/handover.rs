//! Times the paths that nextpnr does not: those between clocks, and those at the pads.
//!
//! `gateware::serial` explains which edges launch and capture in the DDR serializer.

use miette::{Result, miette};
use serde::Serialize;

use super::constraints::fastest_serial_hz;
use super::sdf::{Check, Delays, Window};
use crate::board::Family;
use crate::plan::{Plan, SERIAL_RATIO, Serializer};

/// Skew of a global clock: the iCE40 HX8K's figure, also allowed for on the ECP5.
const CLOCK_SKEW_NS: f64 = 0.3;
/// nextpnr gives the ECP5's clock tree no delay. This much is assumed for it.
const ECP5_CLOCK_TREE_NS: f64 = 3.0;
/// nextpnr's set-up time for the ECP5's I/O logic is a placeholder. This much more is assumed.
const ECP5_PAD_SETUP_NS: f64 = 1.0;
/// The shortest high half that the iCE40's PLL may give.
const ICE40_LEAST_DUTY: f64 = 0.35;

#[derive(Clone, Debug, Serialize)]
pub struct PathResult {
    pub name: String,
    pub slack_ns: f64,
}

/// The worst slack of a kind of path. Finding no such path is an error, not a pass.
fn worst(name: &str, slacks: impl Iterator<Item = f64>) -> Result<PathResult> {
    let slack_ns: f64 = slacks
        .reduce(f64::min)
        .ok_or_else(|| miette!("nextpnr's SDF file has no path for the check `{name}`"))?;
    Ok(PathResult {
        name: name.to_owned(),
        slack_ns,
    })
}

/// A register that something reaches, with the arrivals of its data and of its clock.
struct Capture<'a> {
    check: &'a Check,
    data: Window,
    clock: Window,
}

impl Capture<'_> {
    /// With the capturing edge `span_ns` after the launching one.
    fn setup(&self, span_ns: f64) -> f64 {
        span_ns + self.clock.early - self.check.setup_ns - self.data.late
    }

    /// With the next launching edge `span_ns` after the capturing one.
    fn hold(&self, span_ns: f64) -> f64 {
        span_ns + self.data.early - self.clock.late - self.check.hold_ns
    }
}

fn captures(
    delays: &Delays,
    starts: impl Fn(&str) -> bool,
    ends: impl Fn(&Check) -> bool,
) -> Vec<Capture<'_>> {
    let mut arrivals = delays.arrivals(starts);
    let checks = delays.checks.iter().filter(|check| ends(check));
    checks
        .filter_map(|check| {
            Some(Capture {
                check,
                data: arrivals.at(&check.data)?,
                clock: delays.clock_path(&check.clock).arrival,
            })
        })
        .collect()
}

/// The data inputs of a pair's output cell. The shell names those cells after their lanes.
fn is_pad(check: &Check) -> bool {
    check.data.starts_with("link")
        && ["/D_OUT_", "/TXDATA"]
            .iter()
            .any(|port| check.data.contains(port))
}

pub fn check(plan: &Plan, sdf: &str) -> Result<Vec<PathResult>> {
    let delays: Delays = Delays::parse(sdf)?;
    let serial_ns: f64 = 1e9 / fastest_serial_hz(plan);
    let tree_ns: f64 = if plan.link.family == Family::Ecp5 {
        ECP5_CLOCK_TREE_NS
    } else {
        0.0
    };
    let pad: &Check = delays
        .checks
        .iter()
        .find(|check| is_pad(check))
        .ok_or_else(|| miette!("nextpnr's SDF file has no output pad"))?;
    let source: &str = delays.clock_path(&pad.clock).source;
    let in_domain = |pin: &str, divided: bool| -> bool {
        let path = delays.clock_path(pin);
        path.source == source && path.is_divided == divided
    };
    let to_pads: Vec<Capture> = captures(&delays, |pin| in_domain(pin, false), is_pad);

    let mut results: Vec<Result<PathResult>> = Vec::new();
    if plan.link.serializer == Serializer::Ddr {
        let words: Vec<Capture> = captures(
            &delays,
            |pin| in_domain(pin, true),
            |check| in_domain(&check.clock, false),
        );
        let mark: Vec<Capture> = captures(
            &delays,
            |pin| in_domain(pin, false),
            |check| in_domain(&check.clock, true),
        );
        results.extend([
            worst(
                "pixel to serial clock, setup",
                words
                    .iter()
                    .map(|path| path.setup(3.0 * serial_ns) - tree_ns - CLOCK_SKEW_NS),
            ),
            worst(
                "pixel to serial clock, hold",
                words.iter().map(|path| path.hold(0.0) - CLOCK_SKEW_NS),
            ),
            worst(
                "serial to pixel clock, setup",
                mark.iter()
                    .map(|path| path.setup(serial_ns) - CLOCK_SKEW_NS),
            ),
            worst(
                "serial to pixel clock, hold",
                mark.iter()
                    .map(|path| path.hold(2.0 * serial_ns) - tree_ns - CLOCK_SKEW_NS),
            ),
        ]);
    }
    results.push(match (plan.link.family, plan.link.serializer) {
        (Family::Ice40, _) => {
            let halves = to_pads.iter().filter(|path| path.check.on_falling_edge);
            worst(
                "half clock into the pads",
                halves.map(|path| path.setup(ICE40_LEAST_DUTY * serial_ns)),
            )
        }
        (Family::Ecp5, Serializer::Ddr) => worst(
            "bits into the pads",
            to_pads
                .iter()
                .map(|path| path.setup(serial_ns) - ECP5_PAD_SETUP_NS),
        ),
        (Family::Ecp5, Serializer::Gearbox) => worst(
            "words into the gearboxes",
            to_pads
                .iter()
                .map(|path| path.setup(SERIAL_RATIO * serial_ns) - ECP5_PAD_SETUP_NS),
        ),
    });
    if plan.link.serializer == Serializer::Gearbox {
        // Stop and reset must be everywhere, and ECLKSYNCB's four stages passed, within one step.
        let step_ns: f64 =
            f64::from(plan.link.startup_step_cycles()) / plan.link.oscillator_hz * 1e9;
        let mut arrivals = delays.arrivals(|pin| pin.ends_with("/CLK"));
        let inputs = delays.pins().filter(|pin| {
            ["divider/RST", "edge_gate/STOP"].contains(pin)
                || (pin.starts_with("link") && pin.ends_with("/LSR"))
        });
        results.push(worst(
            "gearbox start-up",
            inputs.filter_map(|pin| Some(step_ns - 4.0 * serial_ns - arrivals.at(pin)?.late)),
        ));
    }
    if let Some(input) = plan.dpi {
        // The source changes its data on the other edge. What is left is for its skew and the wires'.
        let half_ns: f64 = 0.5e9 / input.clock_hz[1];
        let samples: Vec<Capture> = captures(
            &delays,
            |pin| pin.starts_with("dpi_") && !pin.starts_with("dpi_clk") && !pin.ends_with("CLK"),
            |_| true,
        );
        results.push(worst(
            "parallel input, setup",
            samples.iter().map(|path| path.setup(half_ns)),
        ));
        results.push(worst(
            "parallel input, hold",
            samples.iter().map(|path| path.hold(half_ns) - tree_ns),
        ));
    }
    results.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{ICE40, plan, tiny};

    /// A divider, a pixel register and a serial register with a pad, at 140 MHz: 7.143 ns.
    fn slacks(to_buffer_ps: u32, word_ps: u32, pad_ps: u32) -> Vec<f64> {
        let wire = |from: &str, to: &str, ps: u32| {
            format!("(INTERCONNECT {from} {to} ({ps}:{ps}:{ps}) ({ps}:{ps}:{ps}))\n")
        };
        let register = |name: &str| {
            format!(
                "(INSTANCE {name})\n(IOPATH CLK O (500:500:500) (500:500:500))\n(SETUPHOLD (posedge I0) (posedge CLK) (400:400:400) (0:0:0))\n"
            )
        };
        let sdf = [
            ["divider/CLK", "mark/CLK", "shift/CLK", "link0_pad/OUTPUT_CLK"].map(|pin| wire("pll/OUT", pin, 300)).concat(),
            wire("divider/O", "word/CLK", to_buffer_ps),
            wire("mark/O", "word/I0", 600),
            wire("word/O", "shift/I0", word_ps),
            wire("shift/O", "link0_pad/D_OUT_1", pad_ps),
            ["divider", "mark", "word", "shift"].map(register).concat(),
            "(INSTANCE link0_pad)\n(SETUPHOLD (posedge D_OUT_1) (negedge OUTPUT_CLK) (100:100:100) (0:0:0))\n".to_owned(),
        ];
        let paths = check(&plan(&tiny(&[]), ICE40, ""), &sdf.concat()).unwrap();
        paths
            .iter()
            .map(|path| (path.slack_ns * 100.0).round() / 100.0)
            .collect()
    }

    #[test]
    fn slacks_are_those_worked_out_by_hand() {
        assert_eq!(slacks(2000, 1000, 600), [16.73, 3.7, 7.84, 12.59, 1.3]);
    }

    #[test]
    fn a_slow_word_a_slow_clock_or_a_distant_pad_register_misses() {
        assert!(slacks(2000, 18_000, 600)[0] < 0.0);
        assert!(slacks(15_000, 1000, 600)[3] < 0.0);
        assert!(slacks(2000, 1000, 2000)[4] < 0.0);
    }

    #[test]
    fn a_file_without_the_paths_is_not_a_pass() {
        assert!(check(&plan(&tiny(&[]), ICE40, ""), "(DELAYFILE)").is_err());
    }
}
