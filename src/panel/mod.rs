//! Panel descriptions: the checked model, and the files that it is read from.

mod assumed;
mod defaults;
mod file;
pub mod import;
mod model;
#[cfg(test)]
mod testing;

use include_dir::{Dir, include_dir};
use miette::Result;

use crate::input::Source;
pub use model::*;

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/panels");

impl Panel {
    /// A built-in panel by name, or a user's panel file by path.
    pub fn load(name_or_path: &str) -> Result<Panel> {
        Panel::from_source(Source::find("panel", name_or_path, &BUILT_IN)?)
    }

    pub fn from_source(source: Source) -> Result<Panel> {
        file::read(source)
    }

    /// Sorted by name.
    pub fn built_in() -> Result<Vec<Panel>> {
        let sources = Source::built_in(&BUILT_IN).into_iter();
        let mut panels: Vec<Panel> = sources.map(Panel::from_source).collect::<Result<_>>()?;
        panels.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(panels)
    }
}
