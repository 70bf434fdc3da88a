//! The outermost Verilog module: ports, wires and instances, and no logic.

use std::collections::BTreeMap;

use miette::{Result, bail};
use rust_hdl::core::check_error::{CheckError, PathedName};
use rust_hdl::prelude::{Atom, AtomKind, Block, ModuleDefines, Probe, check_all};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Default)]
pub struct Wrapper {
    ports: Vec<String>,
    wires: Vec<String>,
    body: Vec<String>,
    /// By port of the rust-hdl block.
    connections: BTreeMap<String, String>,
}

fn range(bits: usize) -> String {
    if bits > 1 {
        format!("[{}:0] ", bits - 1)
    } else {
        String::new()
    }
}

/// The text of an instance of a vendor's cell.
pub fn instance(
    cell: &str,
    parameters: &[(&str, String)],
    name: &str,
    ports: &[(&str, &str)],
) -> String {
    let list = |items: Vec<String>| -> String {
        if items.len() > 5 {
            format!("(\n        {}\n    )", items.join(",\n        "))
        } else {
            format!("({})", items.join(", "))
        }
    };
    let parameters: Vec<String> = parameters
        .iter()
        .map(|(key, value)| format!(".{key}({value})"))
        .collect();
    let parameters: String = if parameters.is_empty() {
        String::new()
    } else {
        format!(" #{}", list(parameters))
    };
    format!(
        "{cell}{parameters} {name} {};",
        list(
            ports
                .iter()
                .map(|(port, net)| format!(".{port}({net})"))
                .collect()
        )
    )
}

/// The attributes of a cell that synthesis must leave alone, and that may have a fixed place.
pub fn kept_at(place: Option<String>) -> String {
    format!(
        "(* keep{} *)",
        place
            .map(|place| format!(", BEL = {}", quoted(&place)))
            .unwrap_or_default()
    )
}

pub fn quoted(text: &str) -> String {
    format!("\"{text}\"")
}

impl Wrapper {
    pub fn port(&mut self, direction: Direction, bits: usize, name: &str) {
        let keyword: &str = match direction {
            Direction::In => "input",
            Direction::Out => "output",
            Direction::InOut => "inout",
        };
        self.ports
            .push(format!("{keyword} wire {}{name}", range(bits)));
    }

    pub fn wire(&mut self, bits: usize, name: &str) {
        self.wires.push(format!("wire {}{name};", range(bits)));
    }

    /// A net that keeps its name through synthesis, so that a constraint can find it.
    pub fn clock(&mut self, name: &str) {
        self.wires.push(format!("(* keep *) wire {name};"));
    }

    pub fn add(&mut self, statement: String) {
        self.body.push(statement);
    }

    /// Joins a port of the rust-hdl block to a net. Ports left alone are tied off.
    pub fn connect(&mut self, port: &str, net: &str) {
        self.connections.insert(port.to_owned(), net.to_owned());
    }

    /// A new wire on a port of the rust-hdl block.
    pub fn tap(&mut self, port: &str, bits: usize, wire: &str) {
        self.wire(bits, wire);
        self.connect(port, wire);
    }

    /// The module `name`, then the modules of `block`, whose names all start with `name`.
    pub fn around(mut self, name: &str, block: &mut dyn Block) -> Result<String> {
        block.connect_all();
        if let Err(error) = check_all(block) {
            bail!("rust-hdl rejects the design: {}", describe(error));
        }
        let logic: String = format!("{name}_logic");
        let (mut defines, mut ports) = (ModuleDefines::default(), Ports::default());
        block.accept(&logic, &mut defines);
        block.accept(&logic, &mut ports);

        let mut nets: Vec<(&str, String)> = Vec::new();
        for (port, bits, is_input) in &ports.found {
            let net: String = match self.connections.remove(port) {
                Some(net) => net,
                None if *is_input => format!("{bits}'b0"),
                None => {
                    let unused: String = format!("unused_{}", port.replace('$', "_"));
                    self.wire(*bits, &unused);
                    unused
                }
            };
            nets.push((port, net));
        }
        if let Some(port) = self.connections.keys().next() {
            bail!("the wrapper connects `{port}`, which the logic does not have");
        }
        let nets: Vec<(&str, &str)> = nets
            .iter()
            .map(|(port, net)| (*port, net.as_str()))
            .collect();
        self.add(instance(&logic, &[], "gateware", &nets));
        Ok(format!(
            "module {name} (\n    {}\n);\n    {}\n\n    {}\nendmodule\n{}\n",
            self.ports.join(",\n    "),
            self.wires.join("\n    "),
            self.body.join("\n    "),
            defines.defines()
        ))
    }
}

fn describe(error: CheckError) -> String {
    let (what, signals): (&str, Vec<PathedName>) = match error {
        CheckError::OpenSignal(open) => ("nothing drives", open.into_values().collect()),
        CheckError::LogicLoops(signals) => ("these are read before they are written:", signals),
        CheckError::WritesToInputs(signals) => ("these inputs are written to:", signals),
    };
    let mut names: Vec<String> = signals
        .iter()
        .map(|signal| format!("{}${}", signal.path, signal.name))
        .collect();
    names.sort();
    format!("{what} {}", names.join(", "))
}

/// Lists the ports of the outermost block: name, width, and whether it is an input.
#[derive(Default)]
pub struct Ports {
    depth: usize,
    prefix: Vec<String>,
    pub found: Vec<(String, usize, bool)>,
}

impl Probe for Ports {
    fn visit_start_scope(&mut self, _name: &str, _node: &dyn Block) {
        self.depth += 1;
    }

    fn visit_end_scope(&mut self, _name: &str, _node: &dyn Block) {
        self.depth -= 1;
    }

    fn visit_start_namespace(&mut self, name: &str, _node: &dyn Block) {
        self.prefix.push(format!("{name}$"));
    }

    fn visit_end_namespace(&mut self, _name: &str, _node: &dyn Block) {
        self.prefix.pop();
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        if self.depth == 1 && signal.kind().is_parameter() {
            self.found.push((
                self.prefix.concat() + name,
                signal.bits(),
                signal.kind() == AtomKind::InputParameter,
            ));
        }
    }
}
