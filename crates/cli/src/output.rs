//! Standard output, standard error and the exit code.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use serde::Serialize;

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();

/// The exit code. Over several files the worst counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Good = 0,
    Bad = 1,
    Invalid = 2,
    /// The reader left before the last result. A shell gives this code to any command that it cuts off.
    CutOff = 141,
}

/// Why a command ended early.
pub enum Failure {
    /// To be printed as an error.
    Message(Status, String),
    /// The reason has been printed.
    Reported(Status),
    Write(io::Error),
}

impl Failure {
    /// The call is wrong.
    pub fn invalid(message: impl ToString) -> Self {
        Self::Message(Status::Invalid, message.to_string())
    }

    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Write(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}

pub struct Output {
    stdout: BufWriter<StdoutLock<'static>>,
    has_colour: bool,
}

impl Output {
    pub fn new(colour: clap::ColorChoice) -> Self {
        match colour {
            clap::ColorChoice::Auto => {}
            clap::ColorChoice::Always => ColorChoice::Always.write_global(),
            clap::ColorChoice::Never => ColorChoice::Never.write_global(),
        }
        let has_colour = AutoStream::auto(io::stdout()).current_choice() != ColorChoice::Never;
        Self { stdout: BufWriter::new(io::stdout().lock()), has_colour }
    }

    /// Text for another program, exactly as it is.
    pub fn data(&mut self, text: &str) -> io::Result<()> {
        if io::stdout().is_terminal() {
            return self.stdout.write_all(printable(text).as_bytes());
        }
        self.stdout.write_all(text.as_bytes())
    }

    pub fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.stdout, value)?;
        self.stdout.write_all(b"\n")
    }

    /// A line for people. It loses its styles unless they are wanted.
    pub fn line(&mut self, text: &str) -> io::Result<()> {
        if self.has_colour {
            writeln!(self.stdout, "{text}")
        } else {
            writeln!(self.stdout, "{}", anstream::adapter::strip_str(text))
        }
    }

    /// A line on standard error, after all that has been printed so far.
    pub fn aside(&mut self, text: &str) -> io::Result<()> {
        self.flush()?;
        complain(text);
        Ok(())
    }

    pub fn note(&mut self, text: &str) -> io::Result<()> {
        self.aside(&format!("{}: {}", paint(STRONG, "note"), printable(text)))
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }

    pub fn finish(mut self, result: Result<Status, Failure>) -> ExitCode {
        let flushed = self.flush();
        let error = |message: &str| complain(&format!("{}: {}", paint(BAD, "error"), printable(message)));
        let result = result.and_then(|status| match flushed.map_err(Failure::Write) {
            Err(failure) if !failure.is_closed_pipe() => Err(failure),
            _ => Ok(status),
        });
        let status = match result {
            Ok(status) | Err(Failure::Reported(status)) => status,
            Err(Failure::Message(status, message)) => {
                error(&message);
                status
            }
            Err(failure) if failure.is_closed_pipe() => Status::Good,
            Err(Failure::Write(cause)) => {
                error(&format!("the output could not be written: {cause}"));
                Status::Invalid
            }
        };
        ExitCode::from(status as u8)
    }
}

fn complain(text: &str) {
    // There is nowhere left to report a failure of this.
    _ = writeln!(anstream::stderr(), "{text}");
}

/// Users' text without the control characters by which it could steer a terminal.
pub fn printable(text: &str) -> String {
    let is_safe = |c: char| !c.is_control() || matches!(c, '\n' | '\t');
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    text.chars().map(|c| if is_safe(c) { c } else { char::REPLACEMENT_CHARACTER }).collect()
}

pub fn paint(style: Style, text: &str) -> String {
    format!("{style}{}{style:#}", printable(text))
}
