//! An output folder, in which nothing of the user's is lost.
//!
//! A hidden list names the files that we wrote there, with their checksums. Any other file that is
//! in our way is renamed, and so is one of ours that has been edited since.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, Result, WrapErr, bail};
use sha2::{Digest, Sha256};

const LIST: &str = ".lvdsgen-files";

pub struct Folder {
    pub path: PathBuf,
    /// Each name's checksum, which is empty from its claim until that run has ended.
    listed: BTreeMap<String, String>,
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
        let lines: String = read_text(&list).wrap_err_with(problem)?;
        let entries = lines.lines().filter_map(|line| line.split_once(' '));
        let mut folder = Folder {
            path: path.to_owned(),
            listed: entries
                .map(|(name, sum)| (name.to_owned(), sum.to_owned()))
                .collect(),
            _lock: lock,
        };
        names
            .iter()
            .try_for_each(|name| folder.clear(name))
            .and_then(|()| folder.save_list())
            .into_diagnostic()
            .wrap_err_with(problem)?;
        Ok(folder)
    }

    fn clear(&mut self, name: &str) -> std::io::Result<()> {
        let path: PathBuf = self.file(name);
        let is_ours =
            |sum: &String| -> bool { sum.is_empty() || checksum(&path).as_ref() == Some(sum) };
        match path.symlink_metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Ok(found) if found.is_file() && self.listed.get(name).is_some_and(is_ours) => {
                fs::remove_file(&path)?;
            }
            _ => set_aside(&path)?,
        }
        self.listed.insert(name.to_owned(), String::new());
        Ok(())
    }

    fn save_list(&self) -> std::io::Result<()> {
        let lines = self
            .listed
            .iter()
            .map(|(name, sum)| format!("{name} {sum}\n"));
        fs::write(self.file(LIST), lines.collect::<String>())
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

impl Drop for Folder {
    fn drop(&mut self) {
        // A name that was claimed and never written leaves the list.
        self.listed.retain(|name, sum| {
            if sum.is_empty() {
                *sum = checksum(&self.path.join(name)).unwrap_or_default();
            }
            !sum.is_empty()
        });
        // If this fails, the list still has the names, as after a run that was killed.
        let _ = self.save_list();
    }
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

fn checksum(path: &Path) -> Option<String> {
    fs::read(path).ok().map(|bytes| sha256(&bytes))
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path)
        .into_diagnostic()
        .wrap_err_with(|| format!("cannot read {}", path.display()))
}

pub fn read_text(path: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&read(path)?).into_owned())
}

fn set_aside(path: &Path) -> std::io::Result<()> {
    let mut names = (1..).map(|number: u32| path.with_added_extension(format!("{number}.orig")));
    let spare: PathBuf = names
        .find(|name| name.symlink_metadata().is_err())
        .unwrap_or_default();
    eprintln!(
        "warning: {} is not as lvdsgen left it; it is kept as {}",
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
    fn an_edited_file_is_kept_and_so_is_one_that_we_claimed_but_never_wrote() {
        let temporary = tempfile::tempdir().unwrap();
        let (path, names) = (temporary.path(), ["core.lpf", "top.bit"]);
        Folder::claim(path, &names)
            .unwrap()
            .write("core.lpf", "BALL")
            .unwrap();
        for name in names {
            fs::write(path.join(name), "mine").unwrap();
        }
        let folder = Folder::claim(path, &names).unwrap();
        for name in ["core.lpf.1.orig", "top.bit.1.orig"] {
            assert_eq!(read_text(&folder.file(name)).unwrap(), "mine");
        }
    }

    #[test]
    fn a_name_cannot_lead_out_of_the_build_folder() {
        assert_eq!(
            default_path(&["../../x y", "cu"]),
            Path::new("build/______x_y-cu")
        );
    }
}
