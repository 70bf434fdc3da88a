use super::{markdown, svg};
use crate::board::Board;
use crate::plan::{Options, Plan};
use crate::testing::{ECP5, ICE40, edited, panel, plan, tiny};

fn assert_has(text: &str, lines: &[&str]) {
    for line in lines {
        assert!(text.contains(line), "no `{line}` in\n{text}");
    }
}

#[test]
fn each_panel_pin_has_its_header_pin() {
    let page = markdown(&plan(&panel("g150xge-l05", &[]), ICE40, ""));
    assert_has(
        &page,
        &[
            "| 3.3 V supply | switch on vdd_en | signal 1: VCC | vdd |",
            "| ground |  | signal 3: GND | gnd |",
            "| A.31 (ball C4) | wire, with a 1 kΩ pull-down | signal 4: LR/UD | scan |",
            "| A.3 (ball L1) | resistor network | signal 5: RX0- | link0_d0_n |",
            "| A.11 (ball E1) | resistor network | signal 15: RXCLK+ | link0_clk_p |",
            "| 12 V supply | switch on bl_power | backlight 1:",
            "| Rise time, 10 to 90 % | 0.5 to 10 ms |",
            "discharges its output through 48 to 2901 Ω",
            "| Rg | ",
            "The budget is negative",
        ],
    );
    let dual = markdown(&plan(&panel("b150pg03", &[]), "ecp5-evn", ""));
    assert_has(
        &dual,
        &[
            "| J33.25 (ball F3) | twisted pair | signal 29:",
            "need no resistors",
            "over 1000 V",
            "through up to 97 Ω",
            "flash --permanent",
        ],
    );
    let swapped = markdown(&plan(&panel("b150pg03", &[]), ICE40, "--swap-links"));
    assert!(swapped.contains("swaps the links") && !dual.contains("swaps the links"));
    assert_has(
        &markdown(&plan(&panel("g150xg03", &[]), ECP5, "--bits 6")),
        &["|  | leave open | signal 17:"],
    );
}

#[test]
fn every_port_of_every_board_is_in_the_guide() {
    for board in Board::built_in().unwrap() {
        let plan = Plan::new(&tiny(&[]), &board, &Options::default()).unwrap();
        let page = markdown(&plan);
        for used in &plan.pins {
            let ball = format!("ball {}", used.pin.ball);
            assert!(
                page.lines()
                    .any(|line| line.contains(&format!("| {} |", used.signal))
                        && line.contains(&ball)),
                "{} on {}",
                used.signal,
                board.name
            );
        }
    }
}

#[test]
fn an_inverted_pair_is_crossed_and_an_inverted_enable_is_pulled_up() {
    let edits = [
        ("invert = []", "invert = [\"link0_d0\"]"),
        ("\"A.20\"", "\"A.20\", active = \"low\""),
    ];
    let board = Board::from_source(edited(&Board::load(ICE40).unwrap().file, &edits)).unwrap();
    let page = markdown(&Plan::new(&panel("g150xg03", &[]), &board, &Options::default()).unwrap());
    assert_has(
        &page,
        &[
            "| A.2 (ball M1) | resistor network, legs crossed | signal 5:",
            "supply switch | 1 kΩ pull-up |",
        ],
    );
}

#[test]
fn a_parallel_input_gets_its_pins_and_its_configuration() {
    let page = markdown(&plan(&panel("g150xg03", &[]), ICE40, "--source dpi"));
    assert_has(
        &page,
        &[
            "| pin 27 (GPIO0) | CLK | dpi_clk | B.20 (ball F14) |",
            "| pin 13 (GPIO27) | R7 | dpi_d23 |",
            "dtparam=clock-frequency=65000000\ndtparam=hactive=1024,hfp=24,hsync=136,hbp=160\n",
            "dtparam=rgb888\ndtparam=hsync-invert\ndtparam=vsync-invert\n",
        ],
    );
}

#[test]
fn text_from_a_file_stays_text() {
    let edits = [
        ("label = \"REV\"", "label = '<script>|[a](b)&`'"),
        ("source = \"", "source = \"x\\n# y "),
    ];
    let plan = plan(&panel("g150xg03", &edits), ICE40, "");
    assert_has(
        &markdown(&plan),
        &[
            r"signal 4: &lt;script&gt;\|\[a\](b)&amp;\` |",
            r"- Panel: x \# y",
        ],
    );
    assert_has(
        &svg(&plan),
        &["signal 4: &lt;script&gt;|[a](b)&amp;`</text>"],
    );
}
