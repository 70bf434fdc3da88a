//! Matches words as people type them, and makes their text safe to print.

/// Lower case, with `_` for `-` and space.
fn fold(word: &str) -> String {
    word.trim().to_lowercase().replace(['-', ' '], "_")
}

/// Whether two names differ only in letter case, or in `_` against `-`.
pub fn same_word(a: &str, b: &str) -> bool {
    fold(a) == fold(b)
}

/// The candidate that `word` names, or a message that says what would work.
pub fn choose<'a>(word: &str, candidates: &[&'a str]) -> Result<&'a str, String> {
    let found = candidates.iter().find(|name| same_word(name, word));
    found
        .copied()
        .ok_or_else(|| unknown("value", word, candidates))
}

/// The message for a `kind` of word that is none of the candidates.
pub(super) fn unknown(kind: &str, word: &str, candidates: &[&str]) -> String {
    let hint: String = suggest(word, candidates.iter().copied())
        .map(|name| format!("did you mean `{name}`? "))
        .unwrap_or_default();
    let all: String = candidates.join(", ");
    format!("unknown {kind} `{}`; {hint}(known: {all})", excerpt(word))
}

/// The candidate that `word` is most likely a misspelling or a part of.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = fold(&excerpt(word));
    let score = |candidate: &str| -> f64 {
        let candidate: String = fold(candidate);
        let is_part: bool = word.len() >= 4 && candidate.contains(&word);
        strsim::jaro_winkler(&word, &candidate) + if is_part { 1.0 } else { 0.0 }
    };
    candidates
        .into_iter()
        .map(|candidate| (score(candidate), candidate))
        .filter(|(score, _)| *score > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// Characters that steer a terminal, end a line or reorder the text around them.
pub(super) fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with its control characters written as escapes.
pub fn printable(text: &str) -> String {
    let mut out: String = String::with_capacity(text.len());
    for c in text.chars() {
        if is_control(c) {
            out.extend(c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// `text` with one space for each run of spaces and line breaks, so that it cannot leave a comment.
pub fn one_line(text: &str) -> String {
    printable(&text.split_whitespace().collect::<Vec<&str>>().join(" "))
}

/// As much of a user's word as a message should quote.
pub fn excerpt(word: &str) -> String {
    match word.char_indices().nth(60) {
        Some((end, _)) => printable(&word[..end]) + "...",
        None => printable(word),
    }
}
