//! Results go to standard output, and warnings to standard error.

use std::fmt::Display;
use std::io::Write;

use miette::{IntoDiagnostic, Result};
use serde::Serialize;

/// A reader that has closed the pipe, as `head` does, is no failure.
pub fn say(text: impl Display) {
    let _ = writeln!(std::io::stdout(), "{text}");
}

pub fn json(value: &impl Serialize) -> Result<()> {
    serde_json::to_string_pretty(value)
        .into_diagnostic()
        .map(say)
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        eprintln!("warning: {warning}");
    }
}

/// Rows in aligned columns.
pub fn table<const N: usize>(rows: &[[String; N]]) {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    for row in rows {
        let cells: Vec<String> = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}"))
            .collect();
        say(cells.join("  ").trim_end());
    }
}

pub fn row(label: &str, value: impl Display) -> [String; 2] {
    [label.to_owned(), value.to_string()]
}
