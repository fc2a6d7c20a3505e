//! A FILE argument: a path, standard input or a share link.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use busywait_core::classroom::{ReadError, Sheet};
use busywait_core::limits;
use busywait_core::link::{self, Playground};
use busywait_core::semantics::{Program, compile};
use busywait_core::syntax::{Diagnostic, LineIndex, Span, decode};
use serde::Serialize;

use crate::excerpt::Excerpts;
use crate::output::{BAD, DOUBTFUL, Failure, Output, Status, paint, printable};

/// Enough for the longest program in UTF-32, and for the longest link.
const MOST_BYTES: u64 = 8 * limits::SOURCE_BYTES as u64;

pub struct Input {
    /// As it was given.
    pub argument: String,
    /// What people call it.
    pub name: String,
    /// A file is a playground with only a source.
    pub playground: Playground,
    pub program: Result<Program, Vec<Diagnostic>>,
}

#[derive(Serialize)]
struct JsonDiagnostic<'a> {
    severity: &'static str,
    code: &'static str,
    line: u32,
    column: u32,
    message: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    hints: &'a [String],
}

/// One file's line of `--json`.
#[derive(Serialize)]
struct JsonReport<'a, Details> {
    file: &'a str,
    result: &'a str,
    #[serde(flatten)]
    details: Details,
    diagnostics: Vec<JsonDiagnostic<'a>>,
}

/// The text that a FILE stands for. A link stands for itself.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let argument = path.to_string_lossy();
    if is_link(path) {
        return Ok(argument.into_owned());
    }
    let mut bytes = vec![];
    let read = if argument == "-" {
        if io::stdin().is_terminal() {
            eprintln!("Type a program, then press Ctrl+D (on Windows, Ctrl+Z and Enter).");
        }
        io::stdin().take(MOST_BYTES + 1).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
    };
    if read.map_err(|cause| unreadable(path, &cause))? as u64 > MOST_BYTES {
        let message = format!("The text is longer than the limit of {} MiB.", limits::SOURCE_BYTES >> 20);
        return Err(Diagnostic::error("too-large", Span::default(), message));
    }
    Ok(decode(&bytes))
}

/// What people call a FILE.
pub fn name(path: &Path) -> String {
    match &*path.to_string_lossy() {
        "-" => "<stdin>".into(),
        _ if is_link(path) => "<link>".into(),
        argument => argument.into(),
    }
}

fn is_link(path: &Path) -> bool {
    !path.exists() && link::is_link(&path.to_string_lossy())
}

fn unreadable(path: &Path, cause: &io::Error) -> Diagnostic {
    let error = |message: &str| Diagnostic::error("unreadable", Span::default(), message);
    let argument = path.to_string_lossy();
    if path.is_dir() {
        return error("This is a folder, not a file.")
            .hint(format!("Name the files in it: `{}`.", path.join("*.bw").display()));
    }
    if cause.kind() != io::ErrorKind::NotFound {
        return error(&format!("The file cannot be read: {cause}."));
    }
    let error = error("There is no such file.");
    // Windows hides the `.txt` that Notepad adds.
    match [".bw", ".txt"]
        .map(|ending| format!("{argument}{ending}"))
        .iter()
        .find(|other| Path::new(other).is_file())
    {
        Some(other) => error.hint(format!("Did you mean `{other}`?")),
        None if argument.contains(';') || compile(&argument).is_ok() => {
            error.hint("To give the program itself, pipe it in: `echo 'exit' | busywait check -`.")
        }
        None => error,
    }
}

impl Input {
    pub fn read(path: &Path) -> Self {
        let argument = path.to_string_lossy().into_owned();
        let name = printable(&name(path));
        let opened = read_text(path).and_then(|text| match link::is_link(&text) {
            true => Playground::open(&text)
                .map_err(|why| Diagnostic::error("bad-link", Span::default(), why.to_string())),
            false => Ok(Playground::new(text)),
        });
        match opened {
            Ok(playground) => Self { argument, name, program: compile(&playground.source), playground },
            Err(error) => {
                Self { argument, name, program: Err(vec![error]), playground: Playground::default() }
            }
        }
    }

    /// For the commands whose standard output is a product: diagnostics go to standard error.
    pub fn valid(&self, out: &mut Output) -> Result<&Program, Failure> {
        match &self.program {
            Ok(program) => self.complain(&program.source.warnings, out).map(|()| program),
            Err(errors) => Err(self.refuse(errors, Status::Invalid, out)),
        }
    }

    pub fn refuse(&self, diagnostics: &[Diagnostic], status: Status, out: &mut Output) -> Failure {
        self.complain(diagnostics, out).err().unwrap_or(Failure::Reported(status))
    }

    fn complain(&self, diagnostics: &[Diagnostic], out: &mut Output) -> Result<(), Failure> {
        for diagnostic in diagnostics {
            out.aside(&self.excerpts().diagnostic(diagnostic))?;
        }
        Ok(())
    }

    pub fn excerpts(&self) -> Excerpts<'_> {
        Excerpts { name: &self.name, source: &self.playground.source }
    }

    pub fn show(&self, diagnostics: &[Diagnostic], out: &mut Output) -> io::Result<()> {
        diagnostics.iter().try_for_each(|diagnostic| out.line(&self.excerpts().diagnostic(diagnostic)))
    }

    pub fn report_json<'a>(
        &self,
        result: &str,
        details: impl Serialize,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
        out: &mut Output,
    ) -> io::Result<()> {
        let lines = LineIndex::new(&self.playground.source);
        let diagnostics = diagnostics.into_iter().map(|diagnostic| {
            let Diagnostic { code, message, hints, .. } = diagnostic;
            let severity = if diagnostic.is_error() { "error" } else { "warning" };
            let (line, column) = lines.line_column(diagnostic.span.start);
            JsonDiagnostic { severity, code, line, column, message, hints }
        });
        out.json(&JsonReport { file: &self.argument, result, details, diagnostics: diagnostics.collect() })
    }

    pub fn report_invalid(&self, errors: &[Diagnostic], json: bool, out: &mut Output) -> io::Result<Status> {
        if json {
            self.report_json("invalid", (), errors, out)?;
        } else {
            self.show(errors, out)?;
            out.line(&format!("{}: {}", self.name, paint(BAD, "invalid")))?;
        }
        Ok(Status::Invalid)
    }
}

/// Gives each file to `report` in turn, and returns the worst status. A panic costs only its own file's result.
pub fn for_each_program(
    files: &[impl AsRef<Path>],
    json: bool,
    out: &mut Output,
    mut report: impl FnMut(&Input, &Program, &mut Output) -> io::Result<Status>,
) -> Result<Status, Failure> {
    let mut worst = Status::Good;
    for file in files {
        let status = catch_unwind(AssertUnwindSafe(|| {
            let input = Input::read(file.as_ref());
            match &input.program {
                Ok(program) => report(&input, program, out),
                Err(errors) => input.report_invalid(errors, json, out),
            }
        }));
        let status = status.unwrap_or_else(|_| report_panic(file.as_ref(), json, out));
        match status.and_then(|status| out.flush().map(|()| status)).map_err(Failure::Write) {
            Ok(status) => worst = worst.max(status),
            // Success would say that every file is good.
            Err(failure) if failure.is_closed_pipe() => return Ok(Status::CutOff),
            Err(failure) => return Err(failure),
        }
    }
    Ok(worst)
}

fn report_panic(path: &Path, json: bool, out: &mut Output) -> io::Result<Status> {
    let message = "busywait failed on this file because of a bug. Please report it, and attach the file.";
    let input = Input {
        argument: path.to_string_lossy().into(),
        name: printable(&name(path)),
        playground: Playground::default(),
        program: Err(vec![]),
    };
    if json {
        input.report_json(
            "unknown",
            (),
            &[Diagnostic::error("internal-error", Span::default(), message)],
            out,
        )?;
    } else {
        out.line(&format!("{}: {}. {message}", input.name, paint(BAD, "unknown")))?;
    }
    Ok(Status::Bad)
}

/// Reads the sheet of that name, and prints its warnings.
pub fn open_sheet(name: &str, text: &str, out: &mut Output) -> Result<Sheet, Failure> {
    let sheet = Sheet::open(text).map_err(|error| in_sheet(name, error))?;
    for ReadError { line, message } in &sheet.warnings {
        let (label, place) = (paint(DOUBTFUL, "warning"), format!("{name}:{}", line.unwrap_or(1)));
        out.aside(&format!("{label}: {}", printable(&format!("{place}: {message}"))))?;
    }
    Ok(sheet)
}

/// A mistake in the sheet of that name.
pub fn in_sheet(name: &str, ReadError { line, message }: ReadError) -> Failure {
    Failure::invalid(format!("{name}{}: {message}", line.map(|line| format!(":{line}")).unwrap_or_default()))
}

/// Takes `1,000,000` and `1_000_000` too.
pub fn number(text: &str) -> Result<usize, String> {
    text.replace([',', '_'], "").parse().map_err(|_| "expected a whole number, such as 1000".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_one_file_does_not_stop_the_others() {
        let (mut out, mut seen) = (Output::new(clap::ColorChoice::Never), vec![]);
        let status = for_each_program(
            &["#code=exit", "#code=skip", "#code=fork%20exit"],
            true,
            &mut out,
            |input, _, _| {
                assert_ne!(input.playground.source, "skip");
                seen.push(input.playground.source.clone());
                Ok(Status::Good)
            },
        );
        assert_eq!((status.ok(), seen), (Some(Status::Bad), vec!["exit".into(), "fork exit".into()]));
    }
}
