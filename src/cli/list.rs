//! `lvdsgen panels` and `lvdsgen boards`.

use miette::{Result, bail};
use serde_json::{Value, json};

use super::print::{self, table};
use crate::board::Board;
use crate::findings::mhz;
use crate::input::did_you_mean;
use crate::panel::Panel;
use crate::plan::{Options, Plan};

#[derive(clap::Args)]
pub struct PanelArgs {
    /// Parts of a name or description, or a resolution such as 1024x768; all must match
    words: Vec<String>,
    /// Say which panels this board can drive, and why not the rest
    #[arg(long)]
    board: Option<String>,
    /// Print an array of objects
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub struct BoardArgs {
    /// Print an array of objects
    #[arg(long)]
    json: bool,
}

fn resolution(panel: &Panel) -> String {
    format!("{}x{}", panel.h.active, panel.v.active)
}

/// Case and punctuation differ between a panel's label, its data sheet and Linux.
fn folded(text: &str) -> String {
    text.to_lowercase()
        .replace(['×', '*'], "x")
        .chars()
        .filter(|character| character.is_alphanumeric())
        .collect()
}

fn matches(panel: &Panel, word: &str) -> bool {
    let word: String = folded(word);
    let is_resolution: bool = word.split_once('x').is_some_and(|(width, height)| {
        [width, height]
            .iter()
            .all(|side| side.len() >= 3 && side.parse::<u32>().is_ok())
    });
    if is_resolution {
        return word == resolution(panel);
    }
    [&panel.name, &panel.description, &resolution(panel)]
        .iter()
        .any(|text| folded(text).contains(&word))
}

pub fn panels(args: PanelArgs) -> Result<()> {
    let board: Option<Board> = args.board.as_deref().map(Board::load).transpose()?;
    let all: Vec<Panel> = Panel::built_in()?;
    let found: Vec<&Panel> = all
        .iter()
        .filter(|panel| args.words.iter().all(|word| matches(panel, word)))
        .collect();
    if found.is_empty() && !args.json {
        let words: String = args.words.join(" ");
        let help: String = did_you_mean(&words, all.iter().map(|panel| panel.name.as_str()))
            .unwrap_or(
                "lvdsgen import makes a file from an EDID, a device tree or a modeline".to_owned(),
            );
        bail!(help = help, "no built-in panel matches {words:?}");
    }
    let (mut objects, mut rows): (Vec<Value>, Vec<[String; 6]>) = (Vec::new(), Vec::new());
    for panel in found {
        let clock_hz: f64 = panel.pixel_clock_hz.typ.unwrap_or_default();
        let mut object: Value = json!({
            "name": panel.name, "description": panel.description, "width": panel.h.active, "height": panel.v.active,
            "links": panel.links, "mapping": panel.mappings[0], "pixel_clock_hz": clock_hz,
        });
        let mut remark: String = panel.description.clone();
        if let Some(board) = &board {
            let plan: Result<Plan> = Plan::new(panel, board, &Options::default());
            object["fits"] = json!(plan.is_ok());
            object["reason"] = json!(plan.as_ref().err().map(ToString::to_string));
            remark = plan.map_or_else(
                |error| format!("does not fit: {error}"),
                |plan| format!("fits, at {:.1} Hz", plan.link.refresh_hz),
            );
        }
        rows.push([
            panel.name.clone(),
            resolution(panel),
            print::links(panel.links),
            panel.mappings[0].to_string(),
            mhz(clock_hz),
            remark,
        ]);
        objects.push(object);
    }
    if args.json {
        return print::json(&objects);
    }
    table(rows);
    Ok(())
}

pub fn boards(args: BoardArgs) -> Result<()> {
    let boards: Vec<Board> = Board::built_in()?;
    if args.json {
        let object = |board: &Board| -> Value {
            json!({
                "name": board.name, "description": board.description, "family": board.chip.family.facts().id, "chip": board.chip.grade.title,
                "oscillator_hz": board.oscillator_hz, "pairs": board.pairs.len(),
            })
        };
        return print::json(&boards.iter().map(object).collect::<Vec<Value>>());
    }
    let row = |board: &Board| {
        [
            board.name.clone(),
            board.chip.grade.title.clone(),
            format!("{} pairs", board.pairs.len()),
            board.description.clone(),
        ]
    };
    table(boards.iter().map(row));
    Ok(())
}
