//! What a parallel RGB input must look like before it may power the panel.

use std::ops::RangeInclusive;

use miette::{Result, bail};

use super::clock::Bounds;
use super::options::Edge;
use super::pll::Limits;
use super::{DpiInput, LinkPlan, Options, raster};
use crate::board::Board;
use crate::panel::Panel;
use crate::range::Range;

/// Room on both sides of the planned clock, for the source's crystal.
const CRYSTAL: f64 = 0.001;

pub fn solve(panel: &Panel, board: &Board, link: &LinkPlan, options: &Options) -> Result<DpiInput> {
    let Some(pins) = &board.dpi else {
        bail!(
            "--source dpi needs input pins, and the board {} has no [dpi] table",
            board.name
        );
    };
    let wanted: usize = if link.mapping.bits() == 8 || link.dither {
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

    let links: u32 = link.links as u32;
    let planned_hz: f64 = link.pll.reference_hz;
    let window: RangeInclusive<f64> = Bounds {
        panel,
        chip: &board.chip,
        serializer: link.serializer,
    }
    .window_hz();
    let tracking: RangeInclusive<f64> = Limits::of(board.chip.family).tracking_range_hz(&link.pll);
    // With its blanking as planned, a source keeps the panel's refresh only in this range of clocks.
    let for_refresh =
        |limit: Option<f64>| -> Option<f64> { limit.map(|hz| planned_hz * hz / link.refresh_hz) };
    let low_hz: f64 = (window.start() * f64::from(links))
        .max(*tracking.start())
        .max(for_refresh(panel.refresh_hz.min).unwrap_or(0.0));
    let high_hz: f64 = (window.end() * f64::from(links))
        .min(*tracking.end())
        .min(for_refresh(panel.refresh_hz.max).unwrap_or(f64::INFINITY));
    let totals = |range: Range<u32>, planned: u32| -> [u32; 2] {
        [
            range.min.unwrap_or(planned).min(planned),
            range.max.unwrap_or(planned).max(planned),
        ]
    };
    Ok(DpiInput {
        bits,
        sample_on_falling_edge: options.dpi_edge == Some(Edge::Falling),
        clock_hz: [
            low_hz.min(planned_hz * (1.0 - CRYSTAL)),
            high_hz.max(planned_hz * (1.0 + CRYSTAL)),
        ],
        line_pixels: totals(
            raster::in_steps(&panel.h, links).total,
            link.h.total() / links,
        )
        .map(|clocks| clocks * links),
        frame_lines: totals(panel.v.total, link.v.total()),
        refresh_hz: [panel.refresh_hz.min, panel.refresh_hz.max],
    })
}
