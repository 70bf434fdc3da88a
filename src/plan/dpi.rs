//! What a parallel RGB input must look like before it may power the panel.

use std::ops::RangeInclusive;

use miette::{Result, bail};

use super::clock::Bounds;
use super::options::Edge;
use super::{AxisPlan, DpiInput, DpiParts, LinkPlan, Options, raspberry_pi, raster};
use crate::board::Board;
use crate::electrical::pairs_max_hz;
use crate::family::{Pair, Pin};
use crate::findings::Findings;
use crate::fpd_link::Lane;
use crate::panel::{Axis, Panel, Polarity};
use crate::range::Range;

/// Room on both sides of the planned clock, for the source's crystal.
const CRYSTAL: f64 = 0.001;
const RASPBERRY_PI_V: f64 = 3.3;

pub fn solve(
    panel: &Panel,
    board: &Board,
    link: &LinkPlan,
    pairs: &[(Lane, Pair)],
    options: &Options,
    findings: &mut Findings,
) -> Result<DpiInput> {
    let Some(pins) = &board.dpi else {
        bail!(
            "--source dpi needs input pins, and the board {} has no [dpi] table",
            board.name
        );
    };
    let wanted: usize = if link.format.mapping.bits() == 8 || link.dither {
        24
    } else {
        18
    };
    let bits: usize = options.dpi_bits.unwrap_or(wanted.min(pins.data.len()));
    if bits > pins.data.len() {
        bail!(
            "--dpi-bits {bits} needs {bits} data pins, and the board {} has {}",
            board.name,
            pins.data.len()
        );
    }

    let used = [&pins.de, &pins.hs, &pins.vs]
        .into_iter()
        .chain(&pins.data[..bits]);
    check_levels(&pins.clock, used, findings)?;

    let links: u32 = link.format.links as u32;
    let planned_hz: f64 = link.pll.reference_hz;
    let window: RangeInclusive<f64> = Bounds {
        panel,
        chip: &board.chip,
        serializer: link.serializer,
    }
    .window_hz();
    let tracking: RangeInclusive<f64> = board.chip.family.facts().pll.tracking_range_hz(&link.pll);
    // With its blanking as planned, a source keeps the panel's refresh only in this range of clocks.
    let for_refresh =
        |limit: Option<f64>| -> Option<f64> { limit.map(|hz| planned_hz * hz / link.refresh_hz) };
    let low_hz: f64 = (window.start() * f64::from(links))
        .max(*tracking.start())
        .max(for_refresh(panel.refresh_hz.min).unwrap_or(0.0));
    let high_hz: f64 = (window.end().min(pairs_max_hz(&board.chip, pairs)) * f64::from(links))
        .min(*tracking.end())
        .min(for_refresh(panel.refresh_hz.max).unwrap_or(f64::INFINITY));
    let (line_pixels, h) = limits(&panel.h, &link.h, links);
    let (frame_lines, v) = limits(&panel.v, &link.v, 1);
    let clock_hz: [f64; 2] = [
        low_hz.min(planned_hz * (1.0 - CRYSTAL)),
        high_hz.max(planned_hz * (1.0 + CRYSTAL)),
    ];
    // The Pi's clock must stay inside that range whatever the error of its crystal.
    let with_room: [f64; 2] = [
        clock_hz[0] * (1.0 + CRYSTAL / 2.0),
        clock_hz[1] * (1.0 - CRYSTAL / 2.0),
    ];
    Ok(DpiInput {
        raspberry_pi: raspberry_pi::solve(panel, link, with_room, findings),
        bits,
        sample_on_falling_edge: options.dpi_edge == Some(Edge::Falling),
        clock_hz,
        line_pixels,
        frame_lines,
        h,
        v,
        refresh_hz: [panel.refresh_hz.min, panel.refresh_hz.max],
    })
}

fn check_levels<'a>(
    clock: &Pin,
    mut others: impl Iterator<Item = &'a Pin>,
    findings: &mut Findings,
) -> Result<()> {
    if let Some(other) = others.find(|pin| pin.volts != clock.volts) {
        bail!(
            "bank voltages clash: the parallel input has {} at {} V and {} at {} V; move its pins to banks of one voltage",
            clock.ball,
            clock.volts,
            other.ball,
            other.volts
        );
    }
    if clock.volts < RASPBERRY_PI_V {
        findings.warn(format!(
            "the parallel input's pins are at {} V, so a {RASPBERRY_PI_V} V source such as a Raspberry Pi needs level shifters",
            clock.volts
        ));
    }
    Ok(())
}

/// An axis's totals and parts, in pixels or lines. The planned figures are always inside them.
fn limits(axis: &Axis, planned: &AxisPlan, step: u32) -> ([u32; 2], DpiParts) {
    let axis: Axis = raster::in_steps(axis, step);
    let around = |range: Range<u32>, planned: u32, unstated: [u32; 2]| -> [u32; 2] {
        let range: Range<u32> = range.map(|steps| steps * step);
        [
            range.min.unwrap_or(unstated[0]).min(planned),
            range.max.unwrap_or(unstated[1]).max(planned),
        ]
    };
    let totals: [u32; 2] = around(axis.total, planned.total(), [planned.total(); 2]);
    // A sync that is held low never reaches the panel, and so neither do its porches.
    let part = |range: Range<u32>, planned: u32| -> Option<[u32; 2]> {
        (axis.polarity != Polarity::HeldLow && range.min.or(range.max).is_some())
            .then(|| around(range, planned, [0, totals[1]]))
    };
    let parts = DpiParts {
        front: part(axis.front, planned.front),
        sync: part(axis.sync, planned.sync),
        back: part(axis.back, planned.back),
        start: part(axis.start, planned.sync + planned.back),
    };
    (totals, parts)
}
