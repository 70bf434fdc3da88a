//! An output folder, in which nothing of the user's is lost.
//!
//! A hidden list names the files that we wrote there. Any other file that is in our way is renamed.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, Result, WrapErr, bail};

const LIST: &str = ".lvdsgen-files";

pub struct Folder {
    pub path: PathBuf,
    /// Locked for as long as the folder is in use.
    _lock: fs::File,
}

impl Folder {
    /// Creates the folder if need be, and clears the way for files called `names`.
    pub fn claim(path: &Path, names: &[&str]) -> Result<Folder> {
        let problem = || format!("cannot use {} as the output folder", path.display());
        fs::create_dir_all(path)
            .into_diagnostic()
            .wrap_err_with(problem)?;
        let list: PathBuf = path.join(LIST);
        let lock = fs::File::options()
            .create(true)
            .append(true)
            .open(&list)
            .into_diagnostic()
            .wrap_err_with(problem)?;
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            bail!(
                "another run of lvdsgen is writing to {}; wait for it, or choose another --out",
                path.display()
            );
        }
        let listed: String = fs::read_to_string(&list)
            .into_diagnostic()
            .wrap_err_with(problem)?;
        let mut ours: BTreeSet<&str> = listed.lines().collect();
        for name in names {
            clear(&path.join(name), !ours.insert(name))
                .into_diagnostic()
                .wrap_err_with(problem)?;
        }
        let lines: String = ours.iter().map(|name| format!("{name}\n")).collect();
        fs::write(&list, lines)
            .into_diagnostic()
            .wrap_err_with(problem)?;
        Ok(Folder {
            path: path.to_owned(),
            _lock: lock,
        })
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let path: PathBuf = self.file(name);
        fs::write(&path, contents)
            .into_diagnostic()
            .wrap_err_with(|| format!("cannot write {}", path.display()))
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path)
        .into_diagnostic()
        .wrap_err_with(|| format!("cannot read {}", path.display()))
}

pub fn read_text(path: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&read(path)?).into_owned())
}

fn clear(path: &Path, is_ours: bool) -> std::io::Result<()> {
    let kind: fs::FileType = match path.symlink_metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        found => found?.file_type(),
    };
    if is_ours && kind.is_file() {
        return fs::remove_file(path);
    }
    let mut names = (1..).map(|number: u32| path.with_added_extension(format!("{number}.orig")));
    let spare: PathBuf = names
        .find(|name| name.symlink_metadata().is_err())
        .unwrap_or_default();
    eprintln!(
        "warning: {} was not made by lvdsgen; it is now {}",
        path.display(),
        spare.display()
    );
    fs::rename(path, spare)
}

/// `build/<part>-<part>`, with nothing in a part that could lead elsewhere.
pub fn default_path(parts: &[&str]) -> PathBuf {
    let is_plain =
        |character: char| -> bool { character.is_alphanumeric() || "-_".contains(character) };
    let name: String = parts
        .join("-")
        .chars()
        .take(120)
        .map(|character| if is_plain(character) { character } else { '_' })
        .collect();
    Path::new("build").join(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn our_files_are_replaced_and_the_users_are_kept() {
        let temporary = tempfile::tempdir().unwrap();
        let path = temporary.path();
        fs::write(path.join("top.v"), "mine").unwrap();
        fs::write(path.join("notes.txt"), "notes").unwrap();
        Folder::claim(path, &["top.v"])
            .unwrap()
            .write("top.v", "generated")
            .unwrap();
        let folder = Folder::claim(path, &["top.v"]).unwrap();
        assert!(!folder.file("top.v").exists() && !folder.file("top.v.2.orig").exists());
        assert_eq!(read_text(&folder.file("top.v.1.orig")).unwrap(), "mine");
        assert_eq!(read_text(&folder.file("notes.txt")).unwrap(), "notes");
        let second = Folder::claim(path, &["top.v"]).err().unwrap();
        assert!(second.to_string().contains("another run"));
    }

    #[test]
    fn a_name_cannot_lead_out_of_the_build_folder() {
        assert_eq!(
            default_path(&["../../x y", "cu"]),
            Path::new("build/______x_y-cu")
        );
    }
}
