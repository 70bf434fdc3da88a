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
    let page = markdown(&plan(&panel("g150xge-l05", &[]), ICE40, "--clock-mhz 65"));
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
            "discharges its output through 49 to 2901 Ω",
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
            "through up to 96 Ω",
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
            "dtparam=clock-frequency=62500000\ndtparam=hactive=1024,hfp=20,hsync=114,hbp=134\n",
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

#[test]
fn a_clock_that_no_pi_makes_cleanly_is_said() {
    let plan = plan(&panel("g104sn03", &[]), ICE40, "--source dpi");
    assert_has(
        &markdown(&plan),
        &[
            "clock-frequency=40000000",
            "more jitter than",
            "--clock-mhz 50",
        ],
    );
}

#[test]
fn inputs_that_would_feed_an_unpowered_board_are_named() {
    let page = |board: &str| markdown(&plan(&panel("g150xg03", &[]), board, "--source dpi"));
    assert_has(
        &page("ecp5-evn"),
        &[
            "through them: dpi_clk, dpi_de, dpi_hs, dpi_vs, dpi_d0,",
            "dpi_d23. Turn",
        ],
    );
    let named = page(ECP5)
        .split_once("through them: ")
        .unwrap()
        .1
        .split_once('.')
        .unwrap()
        .0
        .to_owned();
    assert_eq!(named.split(", ").count(), 2, "{named}");
    assert!(!page(ICE40).contains("clamp"));
}

#[test]
fn the_guide_names_only_the_ways_to_power_down_that_the_design_has() {
    let mut board = Board::load(ICE40).unwrap();
    (board.button, board.notes) = (None, Vec::new());
    let page = |flags: &str| {
        markdown(&Plan::new(&tiny(&[]), &board, &crate::testing::options(flags)).unwrap())
    };
    assert!(page("").contains("--power off") && !page("").contains("button"));
    assert_has(
        &page("--minimal"),
        &[
            "no input that can power the panel down",
            "neither a button nor a UART",
        ],
    );
}

#[test]
fn true_lvds_at_3_3_v_is_to_be_measured_first() {
    assert_has(
        &markdown(&plan(&tiny(&[]), ECP5, "")),
        &["clock pair reads 36 to 64 mV", "Do not skip this"],
    );
}

#[test]
fn the_fifth_pair_is_wired_or_held() {
    let edits = [
        ("mapping = [", "mapping = [\"vesa-30\", "),
        ("signal = \"nc\"", "signal = \"link0_d4_p\""),
    ];
    let ten = panel("g150xg03", &edits);
    assert_has(
        &markdown(&plan(&ten, ECP5, "--allow-out-of-spec")),
        &["| J2.10 gp16 (ball N16) | twisted pair |"],
    );
    assert_has(
        &markdown(&plan(&ten, ECP5, "--bits 8")),
        &["not driven: hold it at 0", "Do not let it float"],
    );
}
