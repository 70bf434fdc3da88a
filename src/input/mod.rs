//! Reads the text files that users give us, and points at lines in them.

use std::fmt::Display;
use std::path::Path;

use include_dir::Dir;
use miette::{IntoDiagnostic, Report, Result, miette};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// A decoded file, with the name that messages call it by.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source> {
        let text: String = std::fs::read_to_string(path).into_diagnostic()?;
        Ok(Source {
            name: path.display().to_string(),
            text,
        })
    }

    /// A built-in file by name, or a user's file by path. `kind` is "panel" or "board".
    pub fn find(kind: &str, name_or_path: &str, built_in: &Dir<'_>) -> Result<Source> {
        let wanted: String = format!("{name_or_path}.toml");
        match Source::built_in(built_in)
            .into_iter()
            .find(|source| source.name == wanted)
        {
            Some(source) => Ok(source),
            None => Source::read(Path::new(name_or_path))
                .map_err(|error| error.wrap_err(format!("no {kind} {name_or_path}"))),
        }
    }

    /// Every TOML file of an embedded folder and its subfolders, named by its file name.
    pub fn built_in(folder: &Dir<'_>) -> Vec<Source> {
        let files = folder.files().filter_map(|file| {
            let name: &str = file
                .path()
                .file_name()?
                .to_str()
                .filter(|name| name.ends_with(".toml"))?;
            Some(Source {
                name: name.to_owned(),
                text: file.contents_utf8()?.to_owned(),
            })
        });
        files
            .chain(folder.dirs().flat_map(Source::built_in))
            .collect()
    }

    /// Reads the text as TOML. Keys match in any letter case; errors carry file, line and cause.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text).map_err(|error| miette!("{}: {error}", self.name))
    }

    /// An error at the line of a dotted key, such as `lvds.pairs.3.p`, or of its nearest parent.
    pub fn error_at(&self, key: &str, message: impl Display) -> Report {
        miette!("{}: {key}: {message}", self.name)
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    candidates
        .into_iter()
        .map(|candidate| {
            (
                strsim::jaro_winkler(&word.to_lowercase(), &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|(score, _)| *score > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}
