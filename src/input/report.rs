//! Errors that point at a place in a file.

use std::fmt::Display;
use std::ops::Range;

use miette::{LabeledSpan, MietteDiagnostic, NamedSource, Report};

use super::Source;
use super::words::{is_control, printable};

/// A snippet of longer lines would bury the message.
const MAX_SNIPPET_BYTES: usize = 1000;

impl Source {
    /// An error that starts with `file:line` and shows the line. `span` is in bytes of the text.
    pub fn error_in(&self, span: Range<usize>, message: impl Display) -> Report {
        let start: usize = self.text.floor_char_boundary(span.start);
        let line: usize = self.line_at(start);
        let message: String = printable(&format!("{}:{line}: {message}", self.name));
        let shown = self.text.lines().skip(line.saturating_sub(2)).take(3);
        if shown.map(str::len).sum::<usize>() > MAX_SNIPPET_BYTES || self.text.is_empty() {
            return Report::msg(message);
        }
        let end: usize = self.text.floor_char_boundary(span.end).max(start);
        let length: usize = self.text[start..end].find('\n').unwrap_or(end - start);
        let label: LabeledSpan = LabeledSpan::underline(start..start + length);
        let snippet = NamedSource::new(printable(&self.name), self.harmless_text());
        Report::new(MietteDiagnostic::new(message).with_label(label)).with_source_code(snippet)
    }

    /// The number, from 1, of the line that holds a byte.
    pub fn line_at(&self, offset: usize) -> usize {
        let before = self.text.bytes().take(offset);
        1 + before.filter(|byte| *byte == b'\n').count()
    }

    /// The text without control characters, with every byte offset unchanged.
    fn harmless_text(&self) -> String {
        let mut text: String = String::with_capacity(self.text.len());
        for c in self.text.chars() {
            if is_control(c) && !matches!(c, '\n' | '\t') {
                text.push_str(&"?".repeat(c.len_utf8()));
            } else {
                text.push(c);
            }
        }
        text
    }
}
