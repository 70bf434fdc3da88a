//! Runs a tool in a folder, with everything that it prints going to a log there.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use miette::{IntoDiagnostic, Result, WrapErr, bail};

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// As messages call it.
    pub name: String,
    pub path: PathBuf,
    /// Arguments that come before the caller's, such as a script for an interpreter.
    pub leading: Vec<OsString>,
    pub environment: Vec<(&'static str, OsString)>,
}

impl Program {
    pub fn on_path(name: &str) -> Option<Program> {
        which::which(name).ok().map(|path| Program {
            name: name.to_owned(),
            path,
            ..Program::default()
        })
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command
            .args(&self.leading)
            .envs(self.environment.iter().cloned())
            .stdin(Stdio::null());
        command
    }

    /// What the program prints to either stream, whatever its exit status.
    pub fn says(&self, argument: &str) -> Option<String> {
        let output = self.command().arg(argument).output().ok()?;
        Some(String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
    }

    /// Runs in `folder` and returns the log. Name files relative to `folder`: the YoWASP tools have
    /// a private /tmp, and cannot see absolute paths in the system's.
    pub fn run(
        &self,
        folder: &Path,
        arguments: &[impl AsRef<OsStr>],
        log_name: impl AsRef<Path>,
    ) -> Result<String> {
        let log: PathBuf = folder.join(log_name);
        let start = || -> std::io::Result<ExitStatus> {
            let file: File = File::create(&log)?;
            self.command()
                .args(arguments)
                .current_dir(folder)
                .stdout(file.try_clone()?)
                .stderr(file)
                .status()
        };
        let status: ExitStatus = start()
            .into_diagnostic()
            .wrap_err_with(|| format!("cannot run {} ({})", self.name, self.path.display()))?;
        let text: String = String::from_utf8_lossy(&fs::read(&log).into_diagnostic()?).into_owned();
        if !status.success() {
            bail!(
                "{} failed ({status}): {}\nits log is {}",
                self.name,
                cause(&text),
                log.display()
            );
        }
        Ok(text)
    }
}

/// The first line that reports an error, or else the last line.
fn cause(log: &str) -> &str {
    let mut lines = log.lines().map(str::trim).filter(|line| !line.is_empty());
    let last: &str = lines.clone().next_back().unwrap_or("it printed nothing");
    lines
        .find(|line| line.contains("ERROR") || line.to_lowercase().starts_with("error"))
        .unwrap_or(last)
}
