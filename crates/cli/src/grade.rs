//! `busywait grade`.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use busywait_core::classroom::{
    self, FILE_BYTES, Grader, Separator, Submission, find_submissions, is_clutter, table,
};
use busywait_core::link;
use busywait_core::words::large_count;
use indicatif::{ProgressBar, ProgressIterator};

use crate::input::{in_sheet, name, open_sheet, read_text};
use crate::output::{Failure, Output, Status};
use crate::site::Site;

/// Deeper than any course system goes. It stops a folder that contains itself.
const DEEPEST_FOLDER: usize = 16;

/// Judge students' answers against your copy of a sheet, and print CSV
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  busywait grade sheet.txt downloads/ > marks.csv
  busywait grade sheet.txt class.zip > marks.csv
  busywait grade sheet.txt responses.csv --semicolons --base https://example.org/busywait/")]
pub struct Arguments {
    /// Your own copy of the sheet: a path, - for standard input, or its link
    exercise: PathBuf,
    /// Files, folders, ZIP archives, tables (CSV or Excel), Word files, saved mail, links, or - for standard input
    #[arg(required = true)]
    answers: Vec<PathBuf>,
    /// Separate cells with semicolons, as Excel expects where decimals have a comma
    #[arg(long)]
    semicolons: bool,
    #[command(flatten)]
    site: Site,
}

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    let path = &arguments.exercise;
    let text =
        read_text(path).map_err(|error| Failure::invalid(format!("{}: {}", name(path), error.message)))?;
    let refusal = |error| in_sheet(&name(path), error);
    let sheet = open_sheet(&name(path), &text, out)?;
    let mut submissions = vec![];
    for (index, path) in arguments.answers.iter().enumerate() {
        let argument = path.to_string_lossy();
        if arguments.answers.len() > 1 && path.exists() && is_clutter(&argument) {
            // A shell's `*` names `__MACOSX` too.
            continue;
        } else if path.exists() || argument == "-" {
            gather(path, 0, &mut submissions);
        } else if link::is_link(&argument) {
            submissions.extend(find_submissions(&format!("link {}", index + 1), argument.as_bytes()));
        } else {
            return Err(Failure::invalid(format!("{argument}: There is no such file or folder.")));
        }
    }
    let mut grader = Grader::new(sheet, &arguments.site.address(out)?).map_err(refusal)?;
    let bar = ProgressBar::new(submissions.len() as u64);
    submissions.into_iter().progress_with(bar.clone()).for_each(|submission| grader.add(submission));
    bar.finish_and_clear();
    out.data(&table(&grader, if arguments.semicolons { Separator::Semicolon } else { Separator::Comma }))?;
    out.aside(&summary(&grader))?;
    Ok(Status::Good)
}

fn gather(path: &Path, depth: usize, submissions: &mut Vec<Submission>) {
    let source = name(path);
    let unreadable = |why: String| Submission { source: source.clone(), text: Err(why) };
    if !path.is_dir() {
        return match read(path, depth) {
            Ok(bytes) => submissions.extend(find_submissions(&source, &bytes)),
            Err(cause) => submissions.push(unreadable(format!("The file cannot be read: {cause}."))),
        };
    }
    let entries = fs::read_dir(path)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>());
    let mut entries = match entries {
        Ok(_) if depth == DEEPEST_FOLDER => {
            return submissions.push(unreadable("The folder is nested too deeply.".into()));
        }
        Ok(entries) => entries,
        Err(cause) => return submissions.push(unreadable(format!("The folder cannot be read: {cause}."))),
    };
    entries.retain(|entry| !entry.file_name().is_some_and(|name| is_clutter(&name.to_string_lossy())));
    if entries.is_empty() {
        submissions.push(unreadable("The folder is empty.".into()));
    }
    entries.sort();
    entries.iter().for_each(|entry| gather(entry, depth + 1, submissions));
}

fn read(path: &Path, depth: usize) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> = match path.symlink_metadata() {
        _ if path == Path::new("-") => Box::new(io::stdin()),
        // A student's archive may hold a pipe, which would never answer, or a link to someone else's work.
        Ok(found) if depth > 0 && !found.is_file() => {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        _ => Box::new(File::open(path)?),
    };
    let mut bytes = vec![];
    reader.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn summary(grader: &Grader) -> String {
    use classroom::Status::{Duplicate, Graded, OtherSheet, Unreadable};
    let tally = [Graded, Duplicate, OtherSheet, Unreadable].into_iter().filter_map(|status| {
        let rows = grader.rows().iter().filter(|row| row.status == status).count();
        (rows > 0).then(|| format!("{rows} {}", status.name()))
    });
    format!("{}: {}", large_count(grader.rows().len(), "submission"), tally.collect::<Vec<_>>().join(", "))
}
