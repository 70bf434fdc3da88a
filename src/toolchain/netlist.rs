//! Reads the net names and the cell types from yosys's JSON netlist.

use std::collections::HashMap;

use miette::{IntoDiagnostic, Result, WrapErr};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Netlist {
    modules: Modules,
}

#[derive(Deserialize)]
struct Modules {
    top: Module,
}

#[derive(Deserialize)]
struct Module {
    cells: HashMap<String, Cell>,
    netnames: HashMap<String, Net>,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
}

#[derive(Deserialize, PartialEq)]
struct Net {
    bits: Vec<serde_json::Value>,
}

impl Netlist {
    pub fn parse(json: &[u8]) -> Result<Netlist> {
        serde_json::from_slice(json)
            .into_diagnostic()
            .wrap_err("cannot read yosys's netlist")
    }

    /// The number of cells whose kind starts with `prefix`.
    pub fn count(&self, prefix: &str) -> u32 {
        let cells = self.modules.top.cells.values();
        cells.filter(|cell| cell.kind.starts_with(prefix)).count() as u32
    }

    pub fn is_same_net(&self, one: &str, other: &str) -> bool {
        let nets: &HashMap<String, Net> = &self.modules.top.netnames;
        nets.get(one)
            .is_some_and(|net| Some(net) == nets.get(other))
    }
}
