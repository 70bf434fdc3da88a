//! Files as people save them.

use std::collections::BTreeMap;

use include_dir::{Dir, DirEntry, File};
use miette::{GraphicalReportHandler, GraphicalTheme};

use super::*;

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Sample {
    format: u32,
    clock_mhz: f64,
    text: String,
    pins: Vec<Pin>,
    #[serde(default)]
    named: BTreeMap<String, u8>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Pin {
    ball: String,
    driver: Driver,
    active_low: bool,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Driver {
    TrueLvds,
}

const TEXT: &str = r#"format = 1 # 25 °C
clock_mhz = 65.0
text = "Größe"
pins = [
    { ball = "A1", driver = "true-lvds", active_low = true },
]
named.vdd = 3
"#;

fn parse(bytes: &[u8]) -> Result<Sample> {
    Source::decode("f.toml", bytes)?.parse()
}

fn error(from: &str, to: &str) -> String {
    assert!(TEXT.contains(from), "{from}");
    parse(TEXT.replace(from, to).as_bytes())
        .unwrap_err()
        .to_string()
}

#[test]
fn encodings_and_line_ends_give_the_same_value() {
    let expected = parse(TEXT.as_bytes()).unwrap();
    assert_eq!(
        (expected.text.as_str(), expected.pins[0].ball.as_str()),
        ("Größe", "A1")
    );
    let marked = format!("\u{feff}{}", TEXT.replace('\n', "\r\n"));
    let mut forms: Vec<Vec<u8>> = vec![
        marked.clone().into_bytes(),
        TEXT.replace('\n', "\r").into_bytes(),
        format!("{TEXT}\x1a").into_bytes(),
        TEXT.chars().map(|c| c as u8).collect(),
        [TEXT.as_bytes(), b"# caf\xe9"].concat(),
    ];
    for text in [TEXT, &marked] {
        forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    for form in forms {
        assert_eq!(parse(&form).unwrap(), expected, "{form:?}");
    }
}

#[test]
fn spelling_of_keys_values_and_numbers_is_free() {
    for (from, to) in [
        ("clock_mhz = 65.0", "Clock-MHz = 65"),
        ("format = 1", "FORMAT = 1.0"),
        ("true-lvds", "TRUE_LVDS"),
        ("= true", "= TRUE"),
        ("named.vdd", "Named.VDD"),
    ] {
        let changed = parse(TEXT.replace(from, to).as_bytes()).unwrap();
        assert_eq!(changed, parse(TEXT.as_bytes()).unwrap(), "{to}");
    }
}

#[test]
fn errors_name_file_line_and_cause() {
    for (from, to, line, cause) in [
        ("65.0", "65,5", 2, "decimal point"),
        ("65.0", "\"65,5\"", 2, "decimal point"),
        ("65.0", "\"65\"", 2, "remove the quotes"),
        ("65.0", "65 MHz", 2, "number alone"),
        ("65.0", "nan", 2, "not a finite number"),
        ("65.0", "1e999", 2, "not a finite number"),
        ("\"Größe\"", "“a”", 3, "straight quotes"),
        ("Größe", "\\u001b[2J", 3, "U+001B"),
        ("clock_mhz", "clok_mhz", 2, "did you mean `clock_mhz`"),
        (
            "true-lvds",
            "tru-lvds",
            5,
            "pins.0.driver: unknown value `tru-lvds`; did you mean",
        ),
        ("ball = \"A1\", ", "", 5, "`ball` is missing"),
        ("text =", "CLOCK_MHZ = 1\ntext =", 3, "duplicate key"),
        (
            "format = 1",
            "new_key = 1\nformat = 2",
            2,
            "format 2 is newer",
        ),
        ("vdd = 3", "vdd = 3.5", 7, "expected a whole number"),
        ("vdd = 3", "vdd = 300", 7, "out of range"),
    ] {
        let message = error(from, to);
        assert!(
            message.starts_with(&format!("f.toml:{line}: ")),
            "{message}"
        );
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    for depth in [20, 100_000] {
        let lists = "[".repeat(depth) + &"]".repeat(depth);
        assert!(
            error("65.0", &lists).contains("limit of 16 levels"),
            "{depth}"
        );
        assert!(
            error("text", &("a.".repeat(depth) + "b")).contains("limit of 16 levels"),
            "{depth}"
        );
    }
}

#[test]
fn what_is_no_text_file_is_refused() {
    let message = |result: Result<Vec<u8>>| result.unwrap_err().to_string();
    assert!(message(read_limited("f", std::io::repeat(b'#'), 1)).contains("limit of 1 MiB"));
    assert!(message(read_limited("f", std::io::empty(), 1)).contains("empty"));
    assert!(message(read_file(tempfile::tempdir().unwrap().path(), 1)).contains("directory"));
    assert!(
        parse(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
            .unwrap_err()
            .to_string()
            .contains("binary")
    );
}

#[test]
fn error_at_finds_the_key_or_its_nearest_parent() {
    let source = Source::decode("f.toml", TEXT.to_uppercase().as_bytes()).unwrap();
    for (key, line) in [
        ("pins.0.ball", 5),
        ("pins.7.ball", 4),
        ("text", 3),
        ("absent", 1),
    ] {
        assert_eq!(
            source.error_at(key, "why").to_string(),
            format!("f.toml:{line}: {key}: why")
        );
    }
}

#[test]
fn a_snippet_shows_the_line_without_its_control_characters() {
    let report = parse(TEXT.replace("65.0", "65 # \x1b[2J").as_bytes()).unwrap_err();
    let mut shown = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none());
    handler.render_report(&mut shown, report.as_ref()).unwrap();
    assert!(
        shown.contains("2 | clock_mhz = 65 # ?[2J") && !shown.contains('\x1b'),
        "{shown}"
    );
}

#[test]
fn built_in_names_match_loosely_and_get_suggestions() {
    static FOLDER: Dir = Dir::new("", &[DirEntry::File(File::new("maker_big-one.toml", b"x"))]);
    assert_eq!(
        Source::find("panel", "MAKER-big_one", &FOLDER)
            .unwrap()
            .text,
        "x"
    );
    for word in ["maker_bog-one", "big-one"] {
        let message = Source::find("panel", word, &FOLDER)
            .unwrap_err()
            .to_string();
        assert!(
            message.contains("did you mean `maker_big-one`"),
            "{message}"
        );
    }
}
