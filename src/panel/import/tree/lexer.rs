//! Splits device tree source into tokens. A cell list is one token, since few lists are evaluated.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name, `/`, or a keyword such as `/delete-node/`.
    Word,
    /// A label, including its colon.
    Label,
    /// `&label` or `&{/path}`.
    Reference,
    String,
    /// `< ... >`.
    Cells,
    Open,
    Close,
    Equals,
    Semicolon,
    /// A preprocessor line, from its `#`.
    Directive,
    /// Spaces, comments and commas.
    Gap,
    /// Byte strings, arguments of macros and stray characters.
    Other,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    /// An index into `Files::sources`.
    pub file: usize,
    pub span: Range<usize>,
    /// The token is in a branch of an `#if` whose condition cannot be evaluated.
    pub is_doubtful: bool,
}

const DIRECTIVES: [&str; 13] = [
    "include", "define", "undef", "if", "ifdef", "ifndef", "elif", "else", "endif", "pragma",
    "error", "warning", "line",
];

/// Returns the kind and length of the first token of `text`, which must not be empty. An error
/// names the construct that is never closed.
pub fn next(text: &str) -> Result<(Kind, usize), &'static str> {
    let bytes: &[u8] = text.as_bytes();
    let run = |from: usize, more: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|b| more(b)).count()
    };
    let is_name = |b: &u8| b.is_ascii_alphanumeric() || b",._+-#?@*".contains(b);
    let is_label = |b: &u8| b.is_ascii_alphanumeric() || *b == b'_';
    if let Some(length) = comment(text)? {
        return Ok((Kind::Gap, length));
    }
    Ok(match bytes[0] {
        b'{' => (Kind::Open, 1),
        b'}' => (Kind::Close, 1),
        b'=' => (Kind::Equals, 1),
        b';' => (Kind::Semicolon, 1),
        b',' => (Kind::Gap, 1),
        b'"' => (Kind::String, string(bytes).ok_or("a string")?),
        b'<' => (Kind::Cells, group(text, b'>').ok_or("a <")?),
        b'(' => (Kind::Other, group(text, b')').ok_or("a (")?),
        b'[' => (Kind::Other, group(text, b']').ok_or("a [")?),
        b'&' if bytes.get(1) == Some(&b'{') => (Kind::Reference, text.find('}').ok_or("a &{")? + 1),
        b'&' => (Kind::Reference, run(1, is_label)),
        b'/' => match run(1, |b| b.is_ascii_alphanumeric() || *b == b'-') {
            end if end > 1 && bytes.get(end) == Some(&b'/') => (Kind::Word, end + 1),
            _ => (Kind::Word, 1),
        },
        b'#' if is_directive(text) => (Kind::Directive, directive(text)?),
        byte if is_name(&byte) => match run(0, is_name) {
            end if bytes.get(end) == Some(&b':') => (Kind::Label, end + 1),
            end => (Kind::Word, end),
        },
        _ => match text.chars().next().unwrap_or(' ') {
            c if c.is_whitespace() => (Kind::Gap, c.len_utf8()),
            c => (Kind::Other, c.len_utf8()),
        },
    })
}

/// The length of the comment that starts `text`, if one does.
pub fn comment(text: &str) -> Result<Option<usize>, &'static str> {
    Ok(match text.as_bytes() {
        [b'/', b'/', ..] => Some(text.find('\n').unwrap_or(text.len())),
        [b'/', b'*', ..] => Some(text[2..].find("*/").ok_or("a comment")? + 4),
        _ => None,
    })
}

/// Tells a directive or a line marker (`# 12 "file"`) from a property such as `#address-cells`.
fn is_directive(text: &str) -> bool {
    let rest: &str = text[1..].trim_start_matches([' ', '\t']);
    let word = rest
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '-')
        .next();
    text.starts_with("# ")
        || word.is_some_and(|word| DIRECTIVES.iter().any(|d| d.eq_ignore_ascii_case(word)))
}

fn directive(text: &str) -> Result<usize, &'static str> {
    let mut at: usize = 0;
    loop {
        at += match text.as_bytes()[at..] {
            [] | [b'\n', ..] => return Ok(at),
            [b'\\', b'\n', ..] => 2,
            [b'/', ..] => comment(&text[at..])?.unwrap_or(1),
            _ => 1,
        };
    }
}

/// A string ends on its line, so that a stray quote cannot hide the properties below it.
fn string(bytes: &[u8]) -> Option<usize> {
    let is_inch_mark = |at: usize| -> bool {
        let next: Option<&u8> = bytes[at + 1..].iter().find(|b| !matches!(b, b' ' | b'\t'));
        bytes[at - 1].is_ascii_digit() && next.is_some_and(|b| !b";,/\n".contains(b))
    };
    let mut at: usize = 1;
    loop {
        match bytes.get(at)? {
            b'"' if !is_inch_mark(at) => return Some(at + 1),
            b'\n' => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// Returns the length up to and including `close`. Inside parentheses, `>` is an operator.
fn group(text: &str, close: u8) -> Option<usize> {
    let (mut at, mut depth) = (1, 0usize);
    loop {
        match *text.as_bytes().get(at)? {
            byte if byte == close && depth == 0 => return Some(at + 1),
            b';' => return None,
            b'(' => depth += 1,
            b')' => depth = depth.checked_sub(1)?,
            b'/' => at += comment(&text[at..]).ok()?.map_or(0, |length| length - 1),
            _ => {}
        }
        at += 1;
    }
}
