//! Panel files and names as users write them.

use super::*;

fn warnings(desk: &Desk, arguments: &str) -> String {
    let output = desk.command(arguments).output().unwrap();
    let text = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{text}");
    text
}

#[test]
fn a_guessed_encoding_gets_a_warning_unless_it_is_only_in_comments() {
    let desk = Desk::new();
    let rest = "\nformat = 1\npixel_clock_mhz = 65\n\
                horizontal = { active_pixels = 1024, total_pixels = 1344 }\n\
                vertical = { active_lines = 768, total_lines = 806 }\n";
    let show = |first: &[u8]| {
        desk.write("p.toml", [first, rest.as_bytes()].concat());
        warnings(&desk, "show p.toml")
    };
    // These two bytes are one character in GBK, another in Big5 and two in Windows-1252.
    let warning = show(b"# \xc6\xc1\ndescription = \"LCD\xc6\xc1\"");
    assert!(
        warning.starts_with("warning: p.toml:2: ") && warning.contains("save the file as UTF-8"),
        "{warning}"
    );
    assert_eq!(show(b"description = \"\xc3\xa9\"\n# \xc6\xc1"), "");
    assert_eq!(show(b"description = \"Gr\xf6\xdfe, 25 \xb0C\""), "");
}

#[test]
fn part_of_a_name_lists_every_board_that_has_it() {
    let boards = ["ulx3s-12f", "ulx3s-25f", "ulx3s-45f", "ulx3s-85f"];
    Desk::new().fails("show g150xg03 --board ulx3s", &boards);
}

#[test]
fn the_assumptions_of_an_imported_panel_are_three_warnings() {
    let desk = Desk::new();
    desk.write(
        "m",
        fs::read(project_file("tests/samples/xga.modeline")).unwrap(),
    );
    desk.ok("import m --out p.toml --mapping VESA-18");
    assert!(desk.read("p.toml").contains("mapping = \"jeida-18\""));
    let text = warnings(&desk, "show p.toml --board ulx3s-25f");
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| line.contains("assumed: "))
        .collect();
    assert_eq!(
        lines,
        [
            "warning: assumed: links: 1, since one link ends at about 85 MHz; clock tolerance: 3 %",
            "warning: assumed: 7 power intervals, which `lvdsgen show PANEL` lists",
            "warning: assumed: backlight: LED, with PWM at 200 Hz and the usual order",
        ]
    );
    assert_eq!(
        desk.json("show p.toml")["assumed"]
            .as_array()
            .unwrap()
            .len(),
        10
    );
}
