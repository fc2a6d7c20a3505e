//! Runs the commands at the top of an exported model, as a user would, and reads SPIN's answers.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use busywait_core::explore::Answer;

/// CI must have SPIN. Elsewhere a test that needs it is skipped, and says so where Cargo does not hide it.
pub fn is_installed() -> bool {
    let runs = |[tool, flag]: [&str; 2]| Command::new(tool).arg(flag).output().is_ok();
    if [["spin", "-V"], ["gcc", "--version"]].into_iter().all(runs) {
        return true;
    }
    assert!(std::env::var_os("CI").is_none(), "`spin` and `gcc` are needed in CI");
    let (rule, test) = ("!".repeat(100), std::thread::current().name().unwrap_or("a test").to_owned());
    let warning =
        format!("WARNING: {test} was SKIPPED and checked nothing. Install `spin` and `gcc` to run it.");
    std::io::stderr().write_all(format!("\n{rule}\n{warning}\n{rule}\n").as_bytes()).unwrap();
    false
}

/// A model in a folder of its own. The folder is kept if the test fails.
pub struct Pan {
    pub folder: PathBuf,
    model: String,
}

impl Pan {
    pub fn new(name: &str, model: String) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("spin").join(name);
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join("model.pml"), &model).unwrap();
        Self { folder, model }
    }

    /// Each heading of the model's first comment, with what the commands under it print.
    pub fn reports(&self) -> Vec<(String, Vec<String>)> {
        let mut rows: Vec<(String, Vec<String>)> = vec![];
        for line in self.model.lines().skip(1).take_while(|line| *line != "*/").map(str::trim) {
            if let Some(heading) = line.strip_suffix(':') {
                rows.push((heading.into(), vec![]));
            } else if line.starts_with("spin") || line.starts_with("./pan") {
                let report = self.run(line);
                rows.last_mut().into_iter().for_each(|(_, reports)| reports.push(report.clone()));
            }
        }
        rows
    }

    pub fn answers(&self) -> Vec<(String, Answer)> {
        let first_bad =
            |reports: Vec<String>| reports.iter().map(|it| answer(it)).find(|it| *it != Answer::Holds);
        let row = |(heading, reports)| (heading, first_bad(reports).unwrap_or(Answer::Holds));
        self.reports().into_iter().map(row).collect()
    }

    /// Small models are quickest with no optimisation, a small stack and a small hash table.
    fn run(&self, command: &str) -> String {
        let command = command.replace("-O2", "-w -DMEMLIM=800").replace("-m1000000", "-m300000 -w18 -n");
        let output = Command::new("sh").args(["-c", &command]).current_dir(&self.folder).output().unwrap();
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success(), "`{command}` in {}:\n{text}", self.folder.display());
        text
    }
}

impl Drop for Pan {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            std::fs::remove_dir_all(&self.folder).unwrap();
        }
    }
}

fn answer(report: &str) -> Answer {
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| report.contains(phrase));
    if says(&["violated fits_32_bits", "violated has_room_for_thread", "invalid array index"]) {
        Answer::Unknown
    } else if says(&["assertion violated", "cycle (at", "end state in claim reached"]) {
        Answer::Fails
    } else if says(&["errors: 0"]) && !says(&["too small", "not completed"]) {
        Answer::Holds
    } else {
        Answer::Unknown
    }
}
