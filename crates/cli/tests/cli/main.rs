//! The built command, as a user or a script calls it.

mod claims;
mod commands;
mod explore;
mod first_tries;
mod frozen;
mod grade;
mod inputs;
mod layout;
mod tables;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

const EXAMPLE: &str = "fork exit; loop skip";

#[derive(Debug)]
struct Answer {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Answer {
    fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn manual() -> Vec<PathBuf> {
    [files(&repository().join("docs"), "md"), vec![repository().join("README.md")]].concat()
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_busywait"));
    command.args(arguments).env_remove("BUSYWAIT_URL").env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn answer(mut command: Command, stdin: impl AsRef<[u8]>) -> Answer {
    let mut child = command.spawn().unwrap();
    // It may end without reading.
    _ = child.stdin.take().unwrap().write_all(stdin.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Answer { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn busywait(arguments: &[&str], stdin: impl AsRef<[u8]>) -> Answer {
    answer(command(arguments), stdin)
}

/// The files with that extension in a folder and those below it.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let below = paths.flat_map(|path| if path.is_dir() { files(&path, extension) } else { vec![path] });
    let mut found: Vec<_> =
        below.filter(|path| path.extension().is_some_and(|its| its == extension)).collect();
    found.sort();
    found
}
