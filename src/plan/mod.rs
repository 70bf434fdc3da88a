//! Panel, board and options become a plan. Every refusal happens here.

mod backlight;
mod claims;
mod clock;
mod connector;
mod dpi;
mod link;
mod margin;
mod model;
mod options;
mod pins;
mod power;
mod raspberry_pi;
mod raster;
mod summary;
#[cfg(test)]
mod tests;

use miette::{Result, bail};

use crate::findings::Findings;
pub use backlight::{LedPlan, PWM_STEPS};
pub use claims::Claims;
pub use clock::Reference;
pub use model::*;
pub use options::{LinkOptions, Options};
pub use pins::{for_panel as panel_pins, for_probe as probe_pins};
pub use power::{MOST_SHORTENING, PowerPlan};
pub use raspberry_pi::PiMode;
pub use raster::typical_refresh_hz;
pub use summary::Summary;

use crate::board::Board;
use crate::electrical::Electrical;
use crate::family::Pair;
use crate::fpd_link::Lane;
use crate::panel::Panel;
use crate::picture::{Pattern, StoredImage, VerilogSource};

/// The most clocks that a pixel source may take from position to colour.
pub const MOST_LATENCY: usize = 32;

impl Plan {
    pub fn new(panel: &Panel, board: &Board, options: &Options) -> Result<Plan> {
        let mut findings = Findings::new(options.link.allow_out_of_spec);
        let is_dpi: bool = options
            .source
            .as_ref()
            .is_some_and(|source| source.as_os_str().eq_ignore_ascii_case("dpi"));
        check_combination(options, is_dpi)?;

        let reference: Reference = if is_dpi {
            Reference::PixelClock
        } else {
            Reference::Oscillator
        };
        let mut link = LinkPlan::new(
            panel,
            &board.chip,
            board.oscillator_hz,
            reference,
            &options.link,
            &mut findings,
        )?;
        if !is_dpi
            && let Some(slower) = margin::slower_link(panel, &board.chip, &link, &options.link)
        {
            (link, findings) = slower;
        }
        connector::check(panel, &link, &mut findings)?;
        let pairs: Vec<(Lane, Pair)> =
            board.pairs_for(link.format.links, link.format.mapping.data_lanes())?;
        let dpi: Option<DpiInput> = is_dpi
            .then(|| dpi::solve(panel, board, &link, &pairs, options, &mut findings))
            .transpose()?;
        let content: Option<Content> = match (&options.image, &options.source) {
            (Some(path), _) => Some(Content::Image(StoredImage::fit(
                path,
                &link,
                &board.chip,
                &mut findings,
            )?)),
            (None, Some(path)) if !is_dpi => {
                let latency: usize = checked_latency(options.latency.unwrap_or(1))?;
                Some(Content::Verilog(VerilogSource::read(
                    path,
                    options.source_module.as_deref(),
                    latency,
                )?))
            }
            _ => None,
        };
        let electrical = Electrical::new(panel, &link, &pairs, &mut findings)?;
        if is_dpi && let Some(clocks) = panel.vsync_delay_clocks.min.filter(|clocks| *clocks > 0) {
            findings.warn(format!("in HV mode the panel wants VS at least {clocks} clocks after HS, and the input's syncs are passed on as they come"));
        }
        let default: Pattern = if options.minimal {
            Pattern::Bars
        } else {
            Pattern::Card
        };
        let has_uart: bool = board.uart.is_some() && !options.minimal && !options.no_uart;
        if board.button.is_none() && !has_uart {
            let cure: &str = if board.uart.is_some() {
                "build without --minimal and --no-uart, or add"
            } else {
                "add a [uart] or"
            };
            findings.warn(format!(
                "nothing can power the panel down in order, since this design has neither a button nor a UART; \
                 {cure} a [button] to the board's file, which can be any free pin with a switch to ground"
            ));
        }
        Ok(Plan {
            panel: panel.clone(),
            board: board.clone(),
            pins: pins::for_panel(board, &link, &pairs, has_uart, dpi.as_ref())?,
            pattern: (content.is_none() && !is_dpi).then(|| options.pattern.unwrap_or(default)),
            link,
            pairs,
            dpi,
            content,
            has_uart,
            electrical,
            warnings: findings.warnings,
        })
    }

    /// The same design, showing a rust-hdl block that the caller supplies.
    pub fn with_block(self, latency: usize) -> Result<Plan> {
        if self.content.is_some() || self.dpi.is_some() {
            bail!("a pixel block cannot be combined with --source or --image");
        }
        checked_latency(latency)?;
        Ok(Plan {
            content: Some(Content::Block),
            pattern: None,
            ..self
        })
    }
}

pub fn checked_latency(clocks: usize) -> Result<usize> {
    if clocks > MOST_LATENCY {
        bail!("a latency of {clocks} clocks is more than the {MOST_LATENCY} that are supported");
    }
    Ok(clocks)
}

/// Refuses options that would otherwise be ignored without a word.
fn check_combination(options: &Options, is_dpi: bool) -> Result<()> {
    if options.minimal
        && options
            .pattern
            .is_some_and(|pattern| pattern != Pattern::Bars)
    {
        bail!(
            "--minimal has colour bars only; use --no-uart for a small design with another pattern"
        );
    }
    if is_dpi && (options.latency.is_some() || options.source_module.is_some()) {
        bail!("--latency and --source-module are for a Verilog source, not for --source dpi");
    }
    if !is_dpi && (options.dpi_bits.is_some() || options.dpi_edge.is_some()) {
        bail!("--dpi-bits and --dpi-edge need --source dpi");
    }
    Ok(())
}
