use rust_hdl::prelude::{Atom, Constraint};
use rust_hdl_bsp_alchitry_cu::pins::{CLOCK_SPEED_100MHZ, clock, map_alchitry_pin_to_cu_pad};

use super::*;
use crate::family::Driver;
use crate::fpd_link::{Format, Mapping};
use crate::testing::{ECP5, ICE40, edited};
use strum::VariantArray;

fn board(name: &str, edits: &[(&str, &str)]) -> Result<Board, String> {
    Board::from_source(edited(&Board::load(name).unwrap().file, edits))
        .map_err(|error| error.to_string())
}

fn format(links: usize, data_lanes: usize) -> Format {
    let mapping = *Mapping::VARIANTS
        .iter()
        .find(|mapping| mapping.data_lanes() == data_lanes)
        .unwrap();
    Format {
        links,
        mapping,
        data_mirror: false,
        swap_links: false,
    }
}

#[test]
fn every_built_in_board_has_ten_pairs_and_keeps_eight_on_one_side() {
    let boards = Board::built_in().unwrap();
    assert_eq!(boards.len(), 10);
    for board in boards {
        assert_eq!(
            (board.pairs.len().min(10), board.controls.len()),
            (10, 6),
            "{}",
            board.name
        );
        assert!(
            board.pairs[..8]
                .iter()
                .all(|pair| pair.p.site.side == board.pairs[0].p.site.side),
            "{}",
            board.name
        );
    }
}

#[test]
fn the_cus_pins_agree_with_its_support_crate() {
    let cu = Board::load(ICE40).unwrap();
    let legs = cu.pairs.iter().flat_map(|pair| [&pair.p, &pair.n]);
    for pin in legs.chain(cu.controls.values().map(|line| &line.pin)) {
        assert_eq!(
            map_alchitry_pin_to_cu_pad(&pin.header.replace('.', "")),
            pin.ball
        );
    }
    assert!(
        matches!(&clock().constraints()[0].constraint, Constraint::Location(ball) if *ball == cu.oscillator.ball)
    );
    assert_eq!(cu.oscillator_hz, CLOCK_SPEED_100MHZ as f64);
}

#[test]
fn a_mistake_is_refused_at_its_line_with_its_cause() {
    for (name, from, to, cause) in [
        (
            ICE40,
            "\"A5\"",
            "\"A1\"",
            "ball A1 is used twice: controls.vdd_en has it too",
        ),
        (ICE40, "\"A.27\"", "\"a.20\"", "header a.20 is used twice"),
        (
            ICE40,
            "\"A5\"",
            "\"Z9\"",
            "`Z9` is not an I/O ball of the iCE40HX8K in CB132",
        ),
        (
            ICE40,
            "\"L1\"",
            "\"N1\"",
            "M1 and N1 are not a pair: the partner of M1 is L1",
        ),
        (ICE40, "\"A7\"", "\"A6\"", "A6 cannot be an input"),
        (ICE40, "HX8K\"", "HX8\"", "did you mean `iCE40HX8K`"),
        (ICE40, "CB132", "CB123", "did you mean `CB132`"),
        (
            ICE40,
            "mhz = 100",
            "mhz = 100000000",
            "looks like Hz, so write 100",
        ),
        (
            ICE40,
            "frequency_mhz",
            "frequncy_mhz",
            "did you mean `frequency_mhz`",
        ),
        (
            ICE40,
            "invert = []",
            "invert = [\"link0_clock\"]",
            "did you mean `link0_clk`",
        ),
        (ICE40, "3 = 3.3", "3 = 33", "not 33"),
        (ICE40, "\"A.30\"", "\"A.30\", active = \"low\"", "active"),
        (
            ECP5,
            "\"J2.26 gp22\"",
            "\"J2.26\", level_v = 2.5",
            "bank voltages clash: B15 needs 2.5 V, and its bank, 1, is at 3.3 V",
        ),
        (ECP5, "speed = 6", "speed = 9", "6, 7 or 8"),
        (
            ECP5,
            "\"A4\", header = \"J1.26 gp8\" }, n = { ball = \"A5\"",
            "\"E7\" }, n = { ball = \"D7\"",
            "bank 0, which cannot hold a gearbox",
        ),
        (
            ECP5,
            "\"A4\", header = \"J1.26 gp8\" }, n = { ball = \"A5\"",
            "\"A5\" }, n = { ball = \"A4\"",
            "second pad, which cannot hold a gearbox",
        ),
        (
            ECP5,
            "\"A4\", header = \"J1.26 gp8\" }, n = { ball = \"A5\"",
            "\"B5\" }, n = { ball = \"C5\"",
            "no true LVDS driver",
        ),
    ] {
        let text = Board::load(name).unwrap().file.text;
        let line = text.lines().position(|line| line.contains(from)).unwrap() + 1;
        let message = board(name, &[(from, to)]).unwrap_err();
        assert!(
            message.contains(cause) && message.contains(&format!("{name}.toml:{line}")),
            "{to}: {message}"
        );
    }
    assert!(
        board(ECP5, &[("2 = 3.3", "2 = 1.8")])
            .unwrap_err()
            .contains("H18 needs 2.5 or 3.3 V, and its bank, 2, is at 1.8 V")
    );
}

#[test]
fn too_few_pairs_are_refused_and_one_emulated_pair_makes_all_emulated() {
    let mut cu = Board::load(ICE40).unwrap();
    cu.pairs.truncate(8);
    let message = cu.pairs_for(format(2, 4)).unwrap_err().to_string();
    assert!(
        message.contains("needs 10, and the board alchitry-cu has 8; use --bits 6"),
        "{message}"
    );
    let message = Board::load(ECP5)
        .unwrap()
        .pairs_for(format(2, 5))
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("needs 12, and the board ulx3s-25f has 10; use --bits 8"),
        "{message}"
    );
    let icepi = Board::load("icepi-zero").unwrap();
    assert!(
        icepi
            .pairs_for(format(1, 4))
            .unwrap()
            .iter()
            .all(|(_, pair)| pair.driver == Driver::TrueLvds)
    );
    assert!(
        icepi
            .pairs_for(format(2, 3))
            .unwrap()
            .iter()
            .all(|(_, pair)| pair.driver == Driver::Emulated)
    );
}

#[test]
fn a_change_of_depth_moves_no_wire() {
    let cu = Board::load(ICE40).unwrap();
    let wires = |links, data_lanes| -> Vec<String> {
        let pairs = cu.pairs_for(format(links, data_lanes)).unwrap().into_iter();
        pairs
            .map(|(lane, pair)| format!("{lane} {}", pair.p.ball))
            .collect()
    };
    for links in [1, 2] {
        for lanes in [3, 4] {
            let (fewer, more) = (wires(links, lanes), wires(links, lanes + 1));
            assert!(
                fewer.iter().all(|wire| more.contains(wire)),
                "{fewer:?} {more:?}"
            );
        }
    }
    assert_eq!(wires(2, 4)[4..6], ["link0_d3 H3", "link1_d0 C1"]);
}

#[test]
fn letter_case_and_line_ends_do_not_matter() {
    let plain = Board::load(ECP5).unwrap();
    let summary = |board: &Board| {
        (
            board.chip.nextpnr_args().join(" "),
            board.pairs[9].n.ball.clone(),
            board.button.clone().unwrap().active_low,
        )
    };
    for text in [
        plain.file.text.to_uppercase(),
        plain.file.text.to_lowercase(),
        plain.file.text.replace('\n', "\r\n"),
    ] {
        let source = Source::decode("board.toml", text.as_bytes()).unwrap();
        assert_eq!(
            summary(&Board::from_source(source).unwrap()),
            summary(&plain)
        );
    }
}

#[test]
fn colorlight_positions_count_in_a_u_and_avoid_the_5_v_pin() {
    for name in ["colorlight-i5", "colorlight-i9"] {
        let board = Board::load(name).unwrap();
        let ddc = board.ddc.as_ref().unwrap();
        let lines = board
            .controls
            .values()
            .chain(&board.button)
            .map(|line| &line.pin);
        let legs = board.pairs.iter().flat_map(|pair| [&pair.p, &pair.n]);
        for pin in legs.chain(lines).chain([&ddc.scl, &ddc.sda]) {
            let (number, place) = pin.header[3..].split_once(' ').unwrap();
            let expected = match number.parse::<u32>().unwrap() {
                23 => panic!("{} is on 5 V", pin.ball),
                number @ ..=15 => format!("outer row #{number}"),
                number => format!("inner row #{}", 31 - number),
            };
            assert_eq!(place, expected);
        }
        for known in [
            "\"D1\", header = \"P3.16 inner row #15",
            "\"C17\", header = \"P3.25 inner row #6",
        ] {
            assert!(board.file.text.contains(known), "{known}");
        }
        assert!(
            board
                .notes
                .concat()
                .contains("Pin 23 of P2 to P6 carries 5 V")
        );
    }
}

#[test]
fn every_bad_pair_is_named_at_once_with_the_pairs_that_would_work() {
    let message = board(
        ECP5,
        &[
            ("\"H18\"", "\"C20\""),
            ("\"A4\"", "\"B2\""),
            ("\"A2\"", "\"Z9\""),
        ],
    )
    .unwrap_err();
    for part in [
        "3 of the 10 pairs",
        "C20 and H17 are not a pair",
        "B2 and A5 are not a pair",
        "`Z9` is not an I/O ball",
    ] {
        assert!(message.contains(part), "{message}");
    }
    // Every pair that the message offers is accepted, alone, in place of the first.
    let offers = message
        .lines()
        .filter_map(|line| line.strip_prefix("  bank ")?.split_once(": "));
    let offers: Vec<(&str, &str)> = offers
        .flat_map(|(kind, pairs)| pairs.split(' ').map(move |pair| (kind, pair)))
        .collect();
    assert!(
        offers.contains(&("2, true LVDS", "H18/H17")) && offers.len() > 30,
        "{message}"
    );
    let text = Board::load(ECP5).unwrap().file.text;
    let first = text.lines().find(|line| line.contains("\"H18\"")).unwrap();
    for (kind, pair) in offers
        .into_iter()
        .filter(|(_, pair)| !["A4/A5", "A2/B1"].contains(pair))
    {
        let (p, n) = pair.split_once('/').unwrap();
        let driver = kind
            .split_once("with ")
            .map_or("driver = \"true-lvds\"", |(_, key)| key);
        let entry = format!("{{ p = {{ ball = \"{p}\" }}, n = {{ ball = \"{n}\" }}, {driver} }},");
        assert!(board(ECP5, &[(first, &entry)]).is_ok(), "{pair}");
    }
}
