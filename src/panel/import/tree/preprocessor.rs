//! As much of the C preprocessor as panel trees need: includes, plain macros and `#if`.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use miette::{Report, Result};

use super::cells::{self, Macros};
use super::lexer::{self, Kind, Token};
use crate::input::{Source, printable, read_file};
use crate::panel::import::MAX_MIB;

const MAX_INCLUDE_DEPTH: usize = 16;
const MAX_FILES: usize = 256;

pub struct Files {
    /// The first is the one that the user named.
    pub sources: Vec<Source>,
    pub macros: Macros,
    /// The included device tree files that were not found.
    pub missing: Vec<String>,
}

impl Files {
    pub fn new(source: Source) -> Files {
        Files {
            sources: vec![source],
            macros: Macros::new(),
            missing: Vec::new(),
        }
    }

    pub fn text(&self, token: &Token) -> &str {
        &self.sources[token.file].text[token.span.clone()]
    }

    pub fn error(&self, token: &Token, message: impl Display) -> Report {
        self.sources[token.file].error_in(token.span.clone(), message)
    }
}

/// The state of an open `#if`. `None` means unknown, for example because a header is missing.
#[derive(Clone, Copy)]
struct Branch {
    /// Whether the text around the `#if` is active.
    outer: Option<bool>,
    /// Whether an earlier branch was taken.
    taken: Option<bool>,
    condition: Option<bool>,
}

fn and(a: Option<bool>, b: Option<bool>) -> Option<bool> {
    if a == Some(false) || b == Some(false) {
        Some(false)
    } else {
        a.and(b)
    }
}

fn not(a: Option<bool>) -> Option<bool> {
    a.map(|a| !a)
}

struct Preprocessor {
    files: Files,
    tokens: Vec<Token>,
    branches: Vec<Branch>,
    /// An include was skipped, so any macro might be defined.
    is_partial: bool,
}

/// Returns the tokens outside inactive `#if` branches, with the includes that were found expanded.
pub fn expand(source: Source, folder: Option<&Path>) -> Result<(Files, Vec<Token>)> {
    let mut state: Preprocessor = Preprocessor {
        files: Files::new(source),
        tokens: Vec::new(),
        branches: Vec::new(),
        is_partial: false,
    };
    state.read(0, folder, 0)?;
    Ok((state.files, state.tokens))
}

impl Preprocessor {
    fn is_active(&self) -> Option<bool> {
        self.branches
            .last()
            .map_or(Some(true), |b| and(b.outer, and(not(b.taken), b.condition)))
    }

    fn read(&mut self, file: usize, folder: Option<&Path>, depth: usize) -> Result<()> {
        let text: String = self.files.sources[file].text.clone();
        let open_branches: usize = self.branches.len();
        let mut at: usize = 0;
        while at < text.len() {
            let rest: &str = &text[at..];
            if self.is_active() == Some(false) && !rest.starts_with(['#', '/']) {
                at += rest.find(['#', '/']).unwrap_or(rest.len());
                continue;
            }
            let (kind, length) = lexer::next(rest).map_err(|what| {
                self.files.sources[file].error_in(at..at + 1, format!("{what} is never closed"))
            })?;
            let token: Token = Token {
                kind,
                file,
                span: at..at + length,
                is_doubtful: self.is_active().is_none(),
            };
            at += length;
            let is_include = |last: &mut Token| self.files.text(last) == "/include/";
            match kind {
                Kind::Gap => {}
                Kind::Directive => self.directive(&token, &text[at..], folder, depth)?,
                _ if self.is_active() == Some(false) => {}
                Kind::String if self.tokens.pop_if(is_include).is_some() => {
                    self.include(&token, &text[token.span.clone()], folder, depth)?;
                }
                _ => self.tokens.push(token),
            }
        }
        if self.branches.len() > open_branches {
            return Err(self.files.sources[file].error_in(at..at, "an #if has no #endif"));
        }
        Ok(())
    }

    fn directive(
        &mut self,
        token: &Token,
        after: &str,
        folder: Option<&Path>,
        depth: usize,
    ) -> Result<()> {
        let line: String = cells::without_comments(&self.files.text(token)[1..]);
        let (word, rest) = identifier(line.trim());
        let outer: Option<bool> = self.is_active();
        let open = |condition: Option<bool>, branches: &mut Vec<Branch>| {
            branches.push(Branch {
                outer,
                taken: Some(false),
                condition,
            });
        };
        match word.to_lowercase().as_str() {
            "if" => open(self.condition(rest), &mut self.branches),
            "ifdef" => open(self.is_defined(rest.trim()), &mut self.branches),
            "ifndef" => {
                // An include guard (`#define` without a value) is assumed to be undefined. A
                // `#define` with a value is a default, which a missing header may have overridden.
                let next: &str = after.trim_start().lines().next().unwrap_or_default();
                let is_guard: bool = cells::without_comments(next)
                    .split_whitespace()
                    .eq(["#define", rest.trim()]);
                let is_defined = self.is_defined(rest.trim()).or(is_guard.then_some(false));
                open(not(is_defined), &mut self.branches);
            }
            word @ ("elif" | "else" | "endif") => {
                let Some(mut branch) = self.branches.pop() else {
                    return Err(self.files.error(token, format!("#{word} has no #if")));
                };
                branch.taken = not(and(not(branch.taken), not(branch.condition)));
                branch.condition = match word {
                    "elif" => self.condition(rest),
                    _ => Some(true),
                };
                self.branches.extend((word != "endif").then_some(branch));
            }
            _ if outer == Some(false) => {}
            "include" => self.include(token, rest.trim(), folder, depth)?,
            "define" => {
                let (name, body) = identifier(rest.trim_start());
                let is_plain: bool = !body.starts_with('(') && outer.is_some();
                let body: Option<String> = is_plain.then(|| body.trim().to_owned());
                let entry = self.files.macros.entry(name.to_owned());
                let known = entry.or_insert(body.clone());
                known.take_if(|known| Some(&*known) != body.as_ref());
            }
            "undef" => {
                self.files.macros.insert(rest.trim().to_owned(), None);
            }
            _ => {}
        }
        Ok(())
    }

    fn is_defined(&self, name: &str) -> Option<bool> {
        match self.files.macros.get(name) {
            Some(body) => body.as_ref().map(|_| true),
            None => (!self.is_partial).then_some(false),
        }
    }

    fn condition(&self, expression: &str) -> Option<bool> {
        if let ("defined", name) = identifier(expression.trim()) {
            let (name, rest) = identifier(name.trim_matches([' ', '\t', '(', ')']));
            return self.is_defined(name).filter(|_| rest.is_empty());
        }
        let cells: Vec<u32> =
            cells::evaluate(&format!("({expression})"), &self.files.macros).ok()?;
        Some(cells != [0])
    }

    /// Follows only a relative path to a regular file with a tree's extension.
    fn include(
        &mut self,
        token: &Token,
        quoted: &str,
        folder: Option<&Path>,
        depth: usize,
    ) -> Result<()> {
        let name: &Path = Path::new(quoted.trim_matches(['"', '<', '>']));
        let extension = name.extension().unwrap_or_default().to_ascii_lowercase();
        let is_tree: bool = matches!(extension.to_str(), Some("dts" | "dtsi" | "dtso"));
        let path: Option<PathBuf> = folder.map(|folder| folder.join(name));
        let Some(path) = path.filter(|path| is_tree && name.is_relative() && path.is_file()) else {
            self.is_partial = true;
            self.files
                .missing
                .extend(is_tree.then(|| name.display().to_string()));
            return Ok(());
        };
        let bytes: Vec<u8> = match path.metadata().is_ok_and(|file| file.len() == 0) {
            true => Vec::new(),
            false => read_file(&path, MAX_MIB)?,
        };
        let sources: &[Source] = &self.files.sources;
        let so_far: usize = sources.iter().map(|source| source.text.len()).sum();
        if depth == MAX_INCLUDE_DEPTH
            || sources.len() == MAX_FILES
            || (so_far + bytes.len()) as u64 > MAX_MIB << 20
        {
            let message: String = format!(
                "the includes pass the limit of {MAX_INCLUDE_DEPTH} levels, {MAX_FILES} files or \
                 {MAX_MIB} MiB; does a file include itself?"
            );
            return Err(self.files.error(token, message));
        }
        let source: Source = Source::decode(&printable(&path.display().to_string()), &bytes)?;
        self.files.sources.push(source.retyped());
        self.read(self.files.sources.len() - 1, path.parent(), depth + 1)
    }
}

/// The identifier that starts `text`, and the rest.
fn identifier(text: &str) -> (&str, &str) {
    let end: Option<usize> = text.find(|c: char| !c.is_alphanumeric() && c != '_');
    text.split_at(end.unwrap_or(text.len()))
}
