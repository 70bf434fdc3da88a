//! `report.json`: what was built, how it met timing, and what it was built from.

use std::path::Path;

use miette::{IntoDiagnostic, Result, WrapErr, bail, miette};
use serde::{Deserialize, Serialize};

use super::flow::{Cells, Outcome};
use crate::board::Board;
use crate::folder::{self, Folder, sha256};
use crate::input::Source;
use crate::panel::Panel;
use crate::picture::Bitmap;
use crate::plan::{Content, Options, Plan, Summary};
use crate::toolchain::handover::PathResult;
use crate::toolchain::nextpnr::ClockResult;

pub const FILE: &str = "report.json";
/// The picture of an `--image` build, so that it can be verified when the original has gone.
pub const EXPECTED: &str = "expected.png";

#[derive(Serialize)]
pub struct Report {
    pub panel: String,
    #[serde(flatten)]
    pub summary: Summary,
    pub clocks: Vec<ClockResult>,
    pub paths: Vec<PathResult>,
    pub cells: Cells,
    pub seed: u32,
    pub record: Record,
}

/// Enough to plan the design again and to recognise its files.
#[derive(Serialize, Deserialize)]
pub struct Record {
    panel: Source,
    board: Source,
    options: Options,
    /// The picture is the user's, from a file that is not kept.
    has_content: bool,
    /// The folder holds `EXPECTED`.
    pub has_image: bool,
    bitstream_sha256: String,
    pub netlist_sha256: String,
}

impl Report {
    pub fn write(
        plan: &Plan,
        options: &Options,
        outcome: Outcome,
        folder: &Folder,
    ) -> Result<Report> {
        if let (Some(Content::Image(_)), Some(picture)) = (&plan.content, Bitmap::shown_by(plan)) {
            folder.write(EXPECTED, picture.to_png()?)?;
        }
        let mut options: Options = options.clone();
        if plan.content.is_some() {
            (
                options.image,
                options.source,
                options.source_module,
                options.latency,
            ) = (None, None, None, None);
        }
        let report = Report {
            panel: plan.panel.name.clone(),
            summary: Summary::of(plan),
            clocks: outcome.clocks,
            paths: outcome.paths,
            cells: outcome.cells,
            seed: outcome.seed,
            record: Record {
                panel: plan.panel.file.clone(),
                board: plan.board.file.clone(),
                options,
                has_content: plan.content.is_some(),
                has_image: matches!(plan.content, Some(Content::Image(_))),
                bitstream_sha256: sha256(&outcome.bitstream),
                netlist_sha256: sha256(&folder::read(&folder.file("top.json"))?),
            },
        };
        folder.write(
            FILE,
            serde_json::to_string_pretty(&report).into_diagnostic()? + "\n",
        )?;
        Ok(report)
    }
}

impl Record {
    pub fn read(folder: &Path) -> Result<Record> {
        #[derive(Deserialize)]
        struct Outer {
            record: Record,
        }
        let path = folder.join(FILE);
        if !path.is_file() {
            bail!(
                "{} holds no finished build: it has no {FILE}; run lvdsgen build first",
                folder.display()
            );
        }
        let outer: Outer = serde_json::from_slice(&folder::read(&path)?).map_err(|error| {
            miette!(
                "{} is not a report of lvdsgen build: {error}",
                path.display()
            )
        })?;
        Ok(outer.record)
    }

    pub fn is_of(&self, bitstream: &[u8]) -> bool {
        sha256(bitstream) == self.bitstream_sha256
    }

    /// The plan of the build, but for the user's own picture.
    pub fn plan(&self) -> Result<Plan> {
        let make = || -> Result<Plan> {
            let (panel, board) = (
                Panel::from_source(self.panel.clone())?,
                Board::from_source(self.board.clone())?,
            );
            let plan: Plan = Plan::new(&panel, &board, &self.options)?;
            if self.has_content {
                plan.with_block(0)
            } else {
                Ok(plan)
            }
        };
        make().wrap_err_with(|| format!("cannot plan the build that {FILE} describes"))
    }
}
