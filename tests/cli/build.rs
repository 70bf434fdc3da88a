use std::fs;

use serde_json::json;

use crate::{Desk, fails};

const SMALL: &str = "g104sn03 --board alchitry-cu --minimal";

#[test]
fn a_build_leaves_its_files_keeps_the_users_and_is_the_same_anywhere() {
    let (desk, elsewhere) = (Desk::new(), Desk::new());
    desk.write("out/notes.txt", "mine");
    desk.write("out/top.v", "mine too");
    let report = desk.build(SMALL, 1);
    assert_eq!(
        report,
        serde_json::from_str::<serde_json::Value>(&desk.read("out/report.json")).unwrap()
    );
    for name in [
        "top.v",
        "top.pcf",
        "top.bin",
        "yosys.log",
        "nextpnr.log",
        "wiring.md",
        "wiring.svg",
    ] {
        assert!(
            fs::metadata(desk.file("out").join(name)).unwrap().len() > 100,
            "{name}"
        );
    }
    assert_eq!(
        [desk.read("out/notes.txt"), desk.read("out/top.v.1.orig")],
        ["mine", "mine too"]
    );
    assert_eq!(
        (&report["link_clock_hz"], &report["cells"]["block_rams"]),
        (&json!(40e6), &json!(0))
    );
    assert_eq!(
        report["pins"][1],
        json!({"signal": "button", "port": "button", "ball": "P8", "header": "", "dir": "in", "idle": 1, "inverted": false})
    );
    assert!(
        report["warnings"][0]
            .as_str()
            .unwrap()
            .starts_with("assumed: ")
    );

    elsewhere.ok(&format!("build {SMALL}"));
    assert!(
        fs::read(desk.file("out/top.bin")).unwrap()
            == fs::read(elsewhere.file("build/g104sn03-alchitry-cu/top.bin")).unwrap()
    );
}

#[test]
fn a_failed_tool_is_named_with_its_log_and_takes_the_old_bitstream_away() {
    let desk = Desk::new();
    desk.build(SMALL, 1);
    let mut without_icestorm = desk.command("verify out");
    without_icestorm.env("PATH", desk.file("bin"));
    fails(without_icestorm, &["icebox_vlog", "fpga-icestorm"]);

    desk.tool(
        "yosys",
        "[ \"$1\" = --version ] && echo Yosys 0.99 && exit; echo 'ERROR: out of cheese'; exit 3",
    );
    assert!(desk.ok("setup").contains("yosys 0.99: "));
    desk.fails(
        &format!("build {SMALL} --out out"),
        &["yosys failed", "out of cheese", "out/yosys.log"],
    );
    assert!(!desk.has_bitstream("out") && !desk.file("out/report.json").exists());
    desk.tool("yosys", "echo Yosys 0.99");
    desk.fails(
        &format!("build {SMALL} --out out"),
        &["yosys reported success but wrote no top.json"],
    );

    desk.tool("yosys", "echo Yosys 0.23; exit 1");
    assert!(
        desk.ok("setup")
            .contains("is not used: 0.71 or later is needed")
    );
    desk.build(SMALL, 1);
}

#[test]
fn an_edge_clock_in_the_fabric_is_an_error() {
    let desk = Desk::new();
    desk.tool("nextpnr-ecp5", "echo 'Version 0.12'; echo 'Warning: no dedicated route, general routing will be used.'; [ $# = 1 ] || touch top.config");
    desk.tool("ecppack", "touch top.partial");
    desk.tool("ecpunpack", "");
    desk.fails(
        "build tiny.toml --board ulx3s-25f --minimal --out out",
        &[
            "edge clock was routed through the fabric",
            "out/nextpnr.log",
        ],
    );
    assert!(!desk.has_bitstream("out"));
}

#[test]
fn missed_timing_is_an_error_and_leaves_no_bitstream() {
    let desk = Desk::new();
    desk.write("slow.v", "module slow(input [12:0] x, input [11:0] y, output [7:0] red, green, blue); assign {red, green, blue} = {3{x / y[7:0]}}; endmodule\n");
    desk.fails(
        "build g150xg03 --board alchitry-cu --no-uart --source slow.v --latency 0 --seed 4 --out out",
        &["timing is not met with seed 4", "pixel_clock reaches", "must reach 75.83 MHz", "out/nextpnr.log"],
    );
    assert!(!desk.has_bitstream("out"));
}

#[test]
fn flash_gives_the_programmer_this_bitstream_and_no_other() {
    let desk = Desk::new();
    for tool in ["iceprog", "openFPGALoader"] {
        desk.tool(tool, &format!("printf '%s|' {tool} \"$@\" > called"));
    }
    let path = |name: &str| {
        desk.file("out")
            .canonicalize()
            .unwrap()
            .join(name)
            .display()
            .to_string()
    };
    desk.build(SMALL, 1);
    desk.ok("flash out");
    assert_eq!(desk.read("called"), format!("iceprog|{}|", path("top.bin")));

    desk.build("g104sn03 --board ulx3s-12f --minimal", 1);
    assert!(!desk.file("out/top.bin").exists());
    desk.ok("flash out --permanent");
    assert_eq!(
        desk.read("called"),
        format!("openFPGALoader|-b|ulx3s|-f|{}|", path("top.bit"))
    );
    desk.tool("openFPGALoader", "exit 1");
    desk.fails("flash out", &["openFPGALoader failed"]);
    desk.write("out/top.bit", "another");
    desk.fails(
        "flash out",
        &["is not the bitstream that this folder's report"],
    );
}
