//! Runs a design's Verilog into the virtual panel.

mod spec;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use lvdsgen_sim::{Bench, Compiler, Model, Picture, Verdict};
use miette::{IntoDiagnostic, Result, bail};

pub use spec::{dpi_source, picture, ports, spec};

use crate::folder::Folder;
use crate::gateware::{Pace, SourceFactory, verilog};
use crate::picture::{Bitmap, Pattern};
use crate::plan::Plan;
use crate::progress::Step;
use crate::toolchain::{self, Package, Program};

pub const FRAME: &str = "frame.png";
pub const TRACE: &str = "trace.vcd";

/// Runs longer than this many serial clocks are worth an optimised model.
const WORTH_OPTIMISING: f64 = 1e6;

pub fn compile(
    design: &str,
    ports: &[lvdsgen_sim::Port],
    optimise: bool,
    log: &Path,
) -> Result<Model> {
    let verilator: Program = Package::Verilator.program()?;
    let _step = Step::new("Compiling the simulation");
    let compiler = Compiler {
        verilator: verilator.path,
        environment: verilator.environment,
        cache: toolchain::cache_folder()?,
        optimise,
    };
    compiler.compile(design, ports, log).into_diagnostic()
}

/// A bench with the plan's panel on it, and its parallel source if it has one.
pub fn bench(model: &Model, plan: &Plan, pace: Pace, shown: Option<Picture>) -> Bench {
    let mut bench = Bench::new(model, plan.link.oscillator_hz, Some(spec(plan, pace)));
    if let Some(panel) = &mut bench.panel {
        // A dithered frame is not the picture; `judge_dither` compares the mean of four.
        panel.expect(shown.clone().filter(|_| !plan.link.dither));
    }
    if let Some(picture) = shown.filter(|_| plan.dpi.is_some()) {
        bench.plug(dpi_source(plan, picture), 0);
    }
    bench
}

/// What the panel should show, unless only the user's own logic knows.
pub fn expected(plan: &Plan) -> Option<Picture> {
    let (width, height) = (plan.link.h.active, plan.link.v.active);
    match (plan.dpi, plan.pattern) {
        // Six bits are widened by repeating the top two.
        (Some(input), _) => Some(Picture::from_fn(width, height, |x, y| {
            Pattern::Card.colour(x, y, width, height).map(|value| {
                if input.bits == 18 {
                    value & 0xfc | value >> 6
                } else {
                    value
                }
            })
        })),
        (None, Some(Pattern::Coords)) => Some(Picture::coords(width, height)),
        (None, _) => Bitmap::shown_by(plan).map(picture),
    }
}

fn judge_dither(frames: &[Picture], meant: &Picture, verdict: &mut Verdict) {
    let is_wrong = |at: &usize| -> bool {
        let sum = |channel: usize| -> u32 {
            frames
                .iter()
                .map(|frame| u32::from(frame.pixels[*at][channel]))
                .sum()
        };
        (0..3).any(|channel| sum(channel) != 4 * u32::from(meant.pixels[*at][channel].min(252)))
    };
    let wrong: usize = (0..meant.pixels.len()).filter(is_wrong).count();
    let (measured, allowed) = (format!("{wrong} of {}", meant.pixels.len()), "0".to_owned());
    verdict.rows.push(lvdsgen_sim::Row {
        name: "wrong means over four frames".to_owned(),
        measured,
        allowed,
        ok: wrong == 0,
    });
    verdict.faults.extend(
        (wrong > 0).then(|| format!("dithering gives {wrong} pixels the wrong mean level")),
    );
}

pub fn file_names(prefix: &str) -> [String; 5] {
    [FRAME, TRACE, "verdict.txt", "verilator.log", "simulated.v"]
        .map(|name| format!("{prefix}{name}"))
}

/// One power cycle of `design`. Leaves the picture, the waveform and the table, named with `prefix`.
pub fn judge(
    plan: &Plan,
    design: &str,
    pace: Pace,
    shown: Option<Picture>,
    out: &Path,
    prefix: &str,
) -> Result<Verdict> {
    let [frame, trace, table, log, source] = file_names(prefix);
    let folder = Folder::claim(out, &[&frame, &trace, &table, &log, &source])?;
    folder.write(&source, design)?;
    let is_long: bool = pace == Pace::RealTime
        || plan.link.pll.output_hz() / plan.link.refresh_hz > WORTH_OPTIMISING;
    let model: Model = compile(
        design,
        &ports(&plan.board, &plan.pins),
        is_long,
        &folder.file(&log),
    )?;
    let mut bench: Bench = bench(&model, plan, pace, shown.clone());
    {
        let step = Step::measured("Simulating a power cycle");
        bench.power_cycle(if plan.link.dither { 4 } else { 1 }, |fraction| {
            step.advance(fraction)
        });
    }

    let mut verdict: Verdict = bench.verdict();
    let mut frames: Vec<Picture> = bench
        .panel
        .as_ref()
        .map(|panel| panel.pictures())
        .unwrap_or_default();
    if let Some(mut meant) = shown.filter(|_| plan.link.dither) {
        if plan.link.reverse_scan {
            meant.pixels.reverse();
        }
        judge_dither(&frames, &meant, &mut verdict);
    }
    if let Some(Picture {
        width,
        height,
        pixels,
    }) = frames.pop()
    {
        folder.write(
            &frame,
            Bitmap {
                width,
                height,
                pixels,
            }
            .to_png()?,
        )?;
    }
    File::create(folder.file(&trace))
        .and_then(|file| bench.write_vcd(BufWriter::new(file)))
        .into_diagnostic()?;
    folder.write(
        &table,
        format!(
            "{verdict}{}",
            verdict
                .faults
                .iter()
                .map(|fault| format!("FAULT: {fault}\n"))
                .collect::<String>()
        ),
    )?;
    Ok(verdict)
}

pub fn run(plan: &Plan, blocks: Option<&SourceFactory>, pace: Pace, out: &Path) -> Result<Verdict> {
    judge(
        plan,
        &verilog::top(plan, pace, blocks)?,
        pace,
        expected(plan),
        out,
        "",
    )
}

/// A verdict with faults as an error that lists them.
pub fn passed(verdict: &Verdict) -> Result<()> {
    if !verdict.passed() {
        bail!(
            "the virtual panel found {} fault(s):\n{}",
            verdict.faults.len(),
            verdict.faults.join("\n")
        );
    }
    Ok(())
}
