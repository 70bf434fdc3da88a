//! The numbers in a `< >` list: literals, plain macros, and `+ - * /` within parentheses.

use std::collections::HashMap;
use std::iter::Peekable;

use regex::{Regex, regex};

use crate::input::{excerpt, negative};

/// The body of each macro. It is `None` if the macro has parameters, has had different bodies, or
/// may be undefined.
pub type Macros = HashMap<String, Option<String>>;

/// The limit on the words in a list while its macros are expanded. It also bounds the recursion.
const MAX_WORDS: usize = 100;
const MAX_TEXT_BYTES: usize = 4096;

type Words = Peekable<std::vec::IntoIter<String>>;

pub fn without_comments(text: &str) -> String {
    let comment: &Regex = regex!(r"(?s:/\*.*?\*/)|//.*|\\\n");
    comment.replace_all(text, " ").into_owned()
}

pub fn evaluate(list: &str, macros: &Macros) -> Result<Vec<u32>, String> {
    let mut words: Vec<String> = Vec::new();
    let inside: &str = list.trim_start_matches('<').trim_end_matches('>');
    expand(inside, macros, &mut words, &mut 0)?;
    let mut words: Words = words.into_iter().peekable();
    let mut cells: Vec<u32> = Vec::new();
    while words.peek().is_some() {
        let value: i64 = operand(&mut words)?;
        if value < 0 {
            return Err(negative(value));
        }
        cells.push(u32::try_from(value).map_err(|_| format!("{value} does not fit in a cell"))?);
    }
    Ok(cells)
}

fn expand(
    text: &str,
    macros: &Macros,
    words: &mut Vec<String>,
    count: &mut usize,
) -> Result<(), String> {
    let too_long = || format!("is longer than the limit of {MAX_WORDS} words; write plain numbers");
    if text.len() > MAX_TEXT_BYTES {
        return Err(too_long());
    }
    for found in regex!(r"[\w.,]+|\S").find_iter(&without_comments(text)) {
        let word: &str = found.as_str();
        *count += 1;
        match macros.get(word) {
            _ if *count > MAX_WORDS => return Err(too_long()),
            Some(Some(body)) => expand(body, macros, words, count)?,
            _ => words.push(word.to_owned()),
        }
    }
    Ok(())
}

fn operand(words: &mut Words) -> Result<i64, String> {
    let word: String = words.next().ok_or("the expression is cut short")?;
    if word == "-" {
        return operand(words).map(i64::saturating_neg);
    }
    if word != "(" {
        return literal(&word);
    }
    let value: i64 = chain(words, ["+", "-"], |words| chain(words, ["*", "/"], operand))?;
    match words.next().as_deref() {
        Some(")") => Ok(value),
        _ => Err("only + - * / are worked out here; write the number".to_owned()),
    }
}

/// Evaluates operators of equal precedence from left to right.
fn chain(
    words: &mut Words,
    operators: [&str; 2],
    side: fn(&mut Words) -> Result<i64, String>,
) -> Result<i64, String> {
    let mut value: i64 = side(words)?;
    while let Some(operator) = words.next_if(|word| operators.contains(&word.as_str())) {
        let right: i64 = side(words)?;
        let result: Option<i64> = match operator.as_str() {
            "+" => value.checked_add(right),
            "-" => value.checked_sub(right),
            "*" => value.checked_mul(right),
            _ => value.checked_div(right),
        };
        value = result.ok_or("the expression overflows or divides by zero")?;
    }
    Ok(value)
}

fn literal(word: &str) -> Result<i64, String> {
    let lower: String = word.to_lowercase();
    let digits: &str = lower.trim_end_matches(['u', 'l']);
    let (digits, radix) = match digits.strip_prefix("0x") {
        Some(hex) => (hex, 16),
        None if digits.starts_with('0') => (digits, 8),
        None => (digits, 10),
    };
    i64::from_str_radix(digits, radix).map_err(|_| {
        let cause: &str = match word.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            true => "a macro whose value is not known here; write the number",
            false => "not a whole number; cells have no point, comma or sign, and clocks are in Hz",
        };
        format!("`{}` is {cause}", excerpt(word))
    })
}
