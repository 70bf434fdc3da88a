//! The Verilog module `bench`, which gathers a design's pins into two words.

use crate::pins::{Control, PAIRS, Pins};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortKind {
    Input,
    Output,
    OpenDrain,
}

/// A port of the module `top`, which has the name of its signal.
#[derive(Clone, Debug)]
pub struct Port {
    pub signal: String,
    pub kind: PortKind,
    /// A button or an enable that is active low, or a leg of a pair that the cable crosses.
    pub inverted: bool,
}

/// Bits of the word that goes in. Each is high when pressed, pulled or sent.
pub mod input {
    pub const OSC: u64 = 1;
    pub const PLL_CLOCK: u64 = 1 << 1;
    pub const DPI_CLOCK: u64 = 1 << 2;
    pub const PLL_LOCK: u64 = 1 << 3;
    pub const BUTTON: u64 = 1 << 4;
    pub const UART_RX: u64 = 1 << 5;
    pub const PULL_SCL: u64 = 1 << 6;
    pub const PULL_SDA: u64 = 1 << 7;
    /// The 24 data lines start here, and HS, VS and DE follow them.
    pub const DPI_SHIFT: u32 = 8;
}

/// Bits of the word that comes out, above the two legs' ten each and the six controls.
pub mod output {
    pub const UART_TX: u32 = 1 << 26;
    pub const SCL: u32 = 1 << 27;
    pub const SDA: u32 = 1 << 28;
    /// The level at the PLL's reference input.
    pub const PLL_REFERENCE: u32 = 1 << 29;
    /// High while the PLL is held in reset.
    pub const PLL_RESET: u32 = 1 << 30;
    pub const PANEL: u32 = UART_TX - 1;
}

pub fn pins(word: u32) -> Pins {
    Pins {
        p: (word & 0x3ff) as u16,
        n: (word >> 10 & 0x3ff) as u16,
        controls: (word >> 20 & 0x3f) as u8,
    }
}

fn driver(port: &Port) -> String {
    let level = |bit: u32| -> String { format!("levels[{}]", bit - input::PLL_LOCK.ilog2()) };
    let dpi_line: Option<u32> = match port.signal.strip_prefix("dpi_") {
        Some("hs") => Some(24),
        Some("vs") => Some(25),
        Some("de") => Some(26),
        line => line.and_then(|line| line.strip_prefix('d')?.parse().ok()),
    };
    match port.signal.as_str() {
        "osc" => "osc_clock".to_owned(),
        "dpi_clk" => "dpi_clock".to_owned(),
        "button" => format!(
            "{} ^ 1'b{}",
            level(input::BUTTON.ilog2()),
            u8::from(port.inverted)
        ),
        "uart_rx" => level(input::UART_RX.ilog2()),
        "ddc_scl" => format!("{} ? 1'b0 : 1'bz", level(input::PULL_SCL.ilog2())),
        "ddc_sda" => format!("{} ? 1'b0 : 1'bz", level(input::PULL_SDA.ilog2())),
        _ => dpi_line.map_or("1'b0".to_owned(), |line| level(input::DPI_SHIFT + line)),
    }
}

/// What reaches the panel's positive and negative pin of one pair.
fn legs(ports: &[Port], pair: usize) -> [String; 2] {
    let find = |leg: &str| -> Option<&Port> {
        ports
            .iter()
            .find(|port| port.signal == format!("{}_{leg}", Pins::pair_name(pair)))
    };
    let Some(positive) = find("p") else {
        return ["1'b0".to_owned(), "1'b0".to_owned()];
    };
    let is_high = |port: &Port| -> String { format!("({0} !== 1'bz && {0})", port.signal) };
    // With one port for the pair, the pad makes the other leg, unless it has let go of both.
    let negative: String =
        find("n").map_or(format!("({0} !== 1'bz && !{0})", positive.signal), is_high);
    if positive.inverted {
        [negative, is_high(positive)]
    } else {
        [is_high(positive), negative]
    }
}

pub fn verilog(ports: &[Port]) -> String {
    let declare = |port: &Port| -> String {
        match port.kind {
            PortKind::Input => format!("    wire {} = {};\n", port.signal, driver(port)),
            // An active-low control has a pull-up, which decides its level while it is tri-stated.
            PortKind::Output if port.inverted && !port.signal.starts_with("link") => {
                format!("    tri1 {};\n", port.signal)
            }
            PortKind::Output => format!("    wire {};\n", port.signal),
            PortKind::OpenDrain => format!(
                "    tri1 {0};\n    assign {0} = {1};\n",
                port.signal,
                driver(port)
            ),
        }
    };
    let read = |signal: &str| -> String {
        let port: Option<&Port> = ports.iter().find(|port| port.signal == signal);
        let flip = |port: &Port| -> u8 { u8::from(port.inverted && port.kind == PortKind::Output) };
        port.map_or("1'b0".to_owned(), |port| {
            format!("{signal} ^ 1'b{}", flip(port))
        })
    };
    let mut outputs: Vec<String> = [0, 1]
        .iter()
        .flat_map(|leg| (0..2 * PAIRS).map(|pair| legs(ports, pair)[*leg].clone()))
        .collect();
    outputs.extend(Control::ALL.map(|(_, signal)| read(signal)));
    outputs.extend(["uart_tx", "ddc_scl", "ddc_sda"].map(read));
    outputs.extend(["pll_reference", "pll_reset"].map(str::to_owned));
    outputs.reverse();
    let connections: Vec<String> = ports
        .iter()
        .map(|port| format!(".{0}({0})", port.signal))
        .collect();
    format!(
        "module bench (\n    input osc_clock, pll_clock, dpi_clock,\n    input [31:0] levels,\n    output [30:0] pins,\n    \
         output reg [63:0] pll_setting\n);\n    wire pll_lock = levels[0];\n    wire pll_reference, pll_reset;\n{}    \
         top dut ({});\n    assign pins = {{{}}};\nendmodule\n",
        ports.iter().map(declare).collect::<String>(),
        connections.join(", "),
        outputs.join(",\n        ")
    )
}
