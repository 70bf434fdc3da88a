//! Checks `lvdsgen import` on a folder of real EDIDs against edid-decode's reading of them.
//!
//! `LVDSGEN_EDID_CORPUS=DIR cargo test --test edid_corpus -- --ignored`. DIR holds `expected.csv`,
//! the dumps that it lists, and `text/NAME.FORM.txt` for some `NAME.bin`.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

type Row<'a> = HashMap<&'a str, &'a str>;

fn lvdsgen() -> Command {
    Command::new(env!("CARGO_BIN_EXE_lvdsgen"))
}

fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

fn check(file: &Path, row: &Row) {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("panel.toml");
    let name = file.display();
    let import = |flags: &[&str]| {
        let mut command = lvdsgen();
        command
            .arg("import")
            .arg(file)
            .args(["--force", "--out"])
            .arg(&out)
            .args(flags)
            .output()
            .unwrap()
    };
    let show = |imported: &Output| -> Value {
        assert!(imported.status.success(), "{name}: {}", stderr(imported));
        let shown = lvdsgen()
            .arg("show")
            .arg(&out)
            .arg("--json")
            .output()
            .unwrap();
        assert!(shown.status.success(), "{name}: {}", stderr(&shown));
        serde_json::from_slice(&shown.stdout).unwrap()
    };
    let expected = |column: &str| row[column].parse::<f64>().ok();

    let mut imported = import(&[]);
    if row["checksum_ok"] == "0" {
        assert!(
            !imported.status.success() && stderr(&imported).contains("checksum"),
            "{name}"
        );
        imported = import(&["--ignore-checksum"]);
    }
    let panel = show(&imported);
    assert_eq!(
        panel["pixel_clock_hz"].as_f64(),
        expected("clock_khz").map(|khz| khz * 1e3),
        "{name}"
    );
    let text: toml::Table = fs::read_to_string(&out).unwrap().parse().unwrap();
    for (axis, table) in [("h", "horizontal"), ("v", "vertical")] {
        for part in ["active", "front", "sync", "back"] {
            let column = format!("{axis}{part}");
            assert_eq!(
                panel[axis][part].as_f64(),
                Some(expected(&column).unwrap()),
                "{name}: {column}"
            );
        }
        let polarity = if row[format!("{axis}pol").as_str()] == "P" {
            "positive"
        } else {
            "negative"
        };
        assert_eq!(
            text[table]["polarity"].as_str(),
            Some(polarity),
            "{name}: {table}"
        );
    }
    if let Some(links) = expected("channels") {
        assert_eq!(panel["links"].as_f64(), Some(links), "{name}");
    }
    if row["note"].contains("eDP panel") {
        assert!(stderr(&imported).contains("eDP"), "{name}");
    }
    if let Some(khz) = expected("dtd2_clock_khz") {
        let second = show(&import(&["--timing", "2"]));
        assert_eq!(
            second["pixel_clock_hz"].as_f64(),
            Some(khz * 1e3),
            "{name}: timing 2"
        );
    }
}

#[test]
#[ignore = "needs a folder of EDIDs in LVDSGEN_EDID_CORPUS"]
fn every_dump_agrees_with_edid_decode() {
    let folder = PathBuf::from(
        std::env::var_os("LVDSGEN_EDID_CORPUS").expect("LVDSGEN_EDID_CORPUS is not set"),
    );
    let csv = fs::read_to_string(folder.join("expected.csv")).unwrap();
    let mut lines = csv.lines();
    let header = lines.next().unwrap();
    // `note` alone has commas in it, and no column after it is needed.
    let columns: Vec<&str> = header
        .split(',')
        .take_while(|column| *column != "source")
        .collect();
    let rows: HashMap<&str, Row> = lines
        .map(|line| {
            columns
                .iter()
                .copied()
                .zip(line.splitn(columns.len(), ','))
                .collect::<Row>()
        })
        .map(|row| (row["file"], row))
        .collect();
    for (file, row) in &rows {
        check(&folder.join(file), row);
    }
    let texts: Vec<PathBuf> = fs::read_dir(folder.join("text"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    for file in &texts {
        let stem = file.file_prefix().unwrap().to_str().unwrap();
        check(file, &rows[format!("{stem}.bin").as_str()]);
    }
    assert!(
        !rows.is_empty() && !texts.is_empty(),
        "nothing was compared"
    );
    println!("{} dumps and {} text forms agree", rows.len(), texts.len());
}
