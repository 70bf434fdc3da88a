//! Runs an outside tool so that it cannot outlive this program.

use std::io::{self, Read};
use std::process::{Command, ExitStatus, Stdio};

/// Runs `command` to its end. Returns its status, and what it printed to both streams in order.
pub fn run_tethered(mut command: Command) -> io::Result<(ExitStatus, String)> {
    let _watchdog = watchdog::guard(&mut command)?;
    let (mut reader, writer) = io::pipe()?;
    command
        .stdin(Stdio::null())
        .stdout(writer.try_clone()?)
        .stderr(writer);
    let mut child = command.spawn()?;
    // The command holds the pipe's writing end, and the read below ends only when that is closed.
    drop(command);
    let mut printed: Vec<u8> = Vec::new();
    reader.read_to_end(&mut printed)?;
    Ok((
        child.wait()?,
        String::from_utf8_lossy(&printed).into_owned(),
    ))
}

/// A signal handler cannot catch SIGKILL, and the kernel's parent-death signal does not reach a
/// tool's own children. So the tool joins the process group of a shell that waits for a pipe from
/// this program to close, as it does however this program ends, and then kills that group.
#[cfg(unix)]
mod watchdog {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    pub struct Watchdog(Child);

    pub fn guard(command: &mut Command) -> io::Result<Watchdog> {
        let shell: Child = Command::new("/bin/sh")
            .args(["-c", "read line; kill -s KILL 0"])
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        command.process_group(shell.id() as i32);
        Ok(Watchdog(shell))
    }

    impl Drop for Watchdog {
        fn drop(&mut self) {
            // `wait` closes the pipe first.
            let _ = self.0.wait();
        }
    }
}

#[cfg(not(unix))]
mod watchdog {
    pub fn guard(_command: &mut std::process::Command) -> std::io::Result<()> {
        Ok(())
    }
}
