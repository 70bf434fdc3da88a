//! The generated Verilog, under Verilator, against the virtual panel.

mod card;
mod cores;
mod host;
mod independence;
mod parallel;
mod pictures;
mod planted;
mod ten_bits;
mod upsets;

use lvdsgen_sim::{Bench, Model, Port, VirtualPanel};

use super::{Subject, compile};
use crate::board::Control;
use crate::design;
use crate::folder::Folder;

use crate::link::Timebase;
use crate::plan::Plan;
use crate::testing::{ECP5, ICE40, TWO_LINKS, plan, tiny};

type Edits = &'static [(&'static str, &'static str)];

/// Both families, each with one link and with two.
const VARIANTS: [(&str, Edits); 4] = [
    (ICE40, &[]),
    (ICE40, &[TWO_LINKS]),
    (ECP5, &[]),
    (ECP5, &[TWO_LINKS]),
];

/// A compiled design, and the plan that it is judged by.
struct Rig {
    plan: Plan,
    model: Model,
}

fn design(plan: &Plan) -> String {
    design::top(plan, Timebase::SpedUp).unwrap()
}

fn model(design: &str, ports: &[Port]) -> Model {
    let folder = tempfile::tempdir().unwrap();
    compile(
        design,
        ports,
        false,
        &Folder::claim(folder.path(), &[]).unwrap(),
        "log",
    )
    .unwrap()
}

impl Rig {
    fn new(edits: &[(&str, &str)], board: &str, flags: &str) -> Rig {
        let plan = plan(&tiny(edits), board, flags);
        Rig::of(&design(&plan), plan)
    }

    fn of(design: &str, plan: Plan) -> Rig {
        Rig {
            model: model(design, &Subject::of(&plan, Timebase::SpedUp).ports()),
            plan,
        }
    }

    fn subject(&self) -> Subject {
        Subject::of(&self.plan, Timebase::SpedUp)
    }

    fn bench(&self) -> Bench {
        self.subject().bench(&self.model)
    }
}

fn panel(bench: &mut Bench) -> &mut VirtualPanel {
    bench.panel.as_mut().unwrap()
}

fn show(bench: &mut Bench, frames: usize) {
    assert!(
        bench.show(frames, &mut |_| {}),
        "{:?}",
        bench.verdict().faults
    );
}

/// Shows a frame, powers down, and requires that nothing in the whole run was wrong.
#[track_caller]
fn finish(bench: &mut Bench, case: &str) {
    bench.power_cycle(1, |_| {});
    let verdict = bench.verdict();
    assert!(verdict.passed(), "{case}: {:#?}\n{verdict}", verdict.faults);
}

fn each_mapping(board: &str, edits: &[(&str, &str)]) {
    for mapping in ["jeida-18", "jeida-24", "vesa-24"] {
        // Wide and tall enough for every bit of `coords` to change.
        let large = [
            ("active_pixels = 72", "active_pixels = 520"),
            ("min = 80, typ = 92, max = 120", "typ = 540"),
            ("active_lines = 40", "active_lines = 260"),
            ("min = 44, typ = 47, max = 60", "typ = 267"),
        ];
        let rig = Rig::new(
            &[edits, &large].concat(),
            board,
            &format!("--pattern coords --mapping {mapping}"),
        );
        finish(&mut rig.bench(), mapping);
    }
}

#[test]
fn each_mapping_on_one_ice40_link() {
    each_mapping(ICE40, &[]);
}

#[test]
fn each_mapping_on_two_ice40_links() {
    each_mapping(ICE40, &[TWO_LINKS]);
}

#[test]
fn each_mapping_on_one_ecp5_link() {
    each_mapping(ECP5, &[]);
}

#[test]
fn each_mapping_on_two_ecp5_links() {
    each_mapping(ECP5, &[TWO_LINKS]);
}

#[test]
fn the_ecp5s_ddr_serializer_on_one_link_and_two() {
    for edits in [&[][..], &[TWO_LINKS]] {
        finish(
            &mut Rig::new(edits, ECP5, "--serializer ddr").bench(),
            "ddr",
        );
    }
}

#[test]
fn a_line_that_is_mostly_blanking() {
    let narrow = [
        ("active_pixels = 72", "active_pixels = 8"),
        ("min = 80, typ = 92, max = 120", "typ = 28"),
    ];
    finish(&mut Rig::new(&narrow, ICE40, "--no-uart").bench(), "narrow");
}

#[test]
fn every_polarity_that_a_panel_or_a_board_can_ask_for() {
    let panel = tiny(&[
        (
            "links = 1",
            "links = 2\ndata_mirror = true\nswap_links = true",
        ),
        ("sel68_six_bit = \"high\"", "sel68_six_bit = \"low\""),
        ("scan_reverse = \"high\"", "scan_reverse = \"low\""),
        (
            "[\"supply\", \"pwm\", \"enable\"]",
            "[\"pwm\", \"enable\", \"supply\"]",
        ),
    ]);
    for name in [ICE40, ECP5] {
        let mut board = crate::board::Board::load(name).unwrap();
        board.inverted = ["link0_clk", "link0_d2", "link1_d0"]
            .map(|lane| crate::fpd_link::Lane::from_name(lane).unwrap())
            .into();
        board
            .controls
            .values_mut()
            .take(4)
            .for_each(|line| line.active_low = true);
        board.button.as_mut().unwrap().active_low = false;
        let plan = Plan::new(
            &panel,
            &board,
            &crate::testing::options("--reverse-scan --brightness 30 --pattern coords"),
        )
        .unwrap();
        let mut bench = Rig::of(&design(&plan), plan).bench();
        finish(&mut bench, name);
        assert_eq!(
            self::panel(&mut bench).pictures()[0].at(0, 0)[..2],
            [71, 39]
        );
        assert!(
            bench
                .verdict()
                .rows
                .iter()
                .any(|row| row.name == "backlight PWM duty" && row.measured == "30 %")
        );
    }
}

#[test]
fn a_board_without_a_button_is_powered_down_over_the_uart() {
    let mut board = crate::board::Board::load(ICE40).unwrap();
    board.button = None;
    let plan = Plan::new(&tiny(&[]), &board, &Default::default()).unwrap();
    let mut bench = Rig::of(&design(&plan), plan).bench();
    finish(&mut bench, "no button");
    assert!(
        bench
            .verdict()
            .rows
            .iter()
            .any(|row| row.name == "data off to supply off")
    );
}

#[test]
fn a_tri_state_control_is_not_driven_until_the_design_runs() {
    let mut cu = crate::board::Board::load(ICE40).unwrap();
    cu.controls.get_mut(&Control::BlPwm).unwrap().tri_state = true;
    for board in [cu, crate::board::Board::load("icepi-zero").unwrap()] {
        let plan = Plan::new(
            &tiny(&[]),
            &board,
            &crate::testing::options("--minimal --brightness 50"),
        )
        .unwrap();
        finish(
            &mut Rig::of(&design(&plan), plan.clone()).bench(),
            &board.name,
        );

        // With a pull-up on the line, it reads as off only if the pad does not drive it low.
        let mut pulled_up = plan.clone();
        pulled_up
            .board
            .controls
            .get_mut(&Control::BlPwm)
            .unwrap()
            .active_low = true;
        let mut bench = Rig::of(&design(&plan), pulled_up).bench();
        assert_eq!(panel(&mut bench).pins().controls, 0, "{}", board.name);
        assert!(
            crate::plan::probe_pins(&board)
                .unwrap()
                .iter()
                .all(|used| used.signal != "bl_pwm")
        );
    }
}

#[test]
fn a_shortened_design_cannot_be_synthesized() {
    let (folder, yosys) = (
        tempfile::tempdir().unwrap(),
        crate::toolchain::YOSYS.program().unwrap(),
    );
    std::fs::write(
        folder.path().join("top.v"),
        design(&plan(&tiny(&[]), ICE40, "--minimal")),
    )
    .unwrap();
    let error = yosys
        .run(
            folder.path(),
            &["-p", "read_verilog -sv top.v; synth_ice40 -top top"],
            "log",
        )
        .unwrap_err();
    assert!(
        error.to_string().contains("must_never_reach_a_bitstream"),
        "{error}"
    );
}
