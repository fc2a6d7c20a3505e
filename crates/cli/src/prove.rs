//! `busywait prove`.

use std::path::PathBuf;

use busywait_core::export::latex;
use busywait_core::logic::{Comments, prove};
use busywait_core::outline;
use busywait_core::semantics::Dialect;

use crate::input::Input;
use crate::output::{Failure, Output, Status};

/// Find a proof, and print the program with it
#[derive(clap::Args)]
#[command(after_help = "\
A program in the paper's language gets its full outline. One with shared memory gets the signals,
`owing` and levels that it lacks, and then its outline.

Examples:
  busywait prove wait.bw
  busywait prove wait.bw | busywait check --strict -
  busywait prove wait.bw --latex > proof.tex && pdflatex proof.tex")]
pub struct Arguments {
    /// A path, - for standard input, or a share link
    file: PathBuf,
    /// Print a LaTeX document with the outline, and for the paper's programs the derivation
    #[arg(long)]
    latex: bool,
}

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    let input = Input::read(&arguments.file);
    let program = input.valid(out)?;
    let mut warning = None;
    let proof = match program.dialect {
        Dialect::Paper if arguments.latex => latex(program),
        Dialect::Paper => prove(program, Comments::Drop),
        Dialect::Memory if arguments.latex => outline::latex(program),
        Dialect::Memory => outline::prove(program).map(|written| {
            warning = written.warning;
            written.text
        }),
    };
    let proof = proof.map_err(|errors| input.refuse(&errors, Status::Bad, out))?;
    out.data(&proof)?;
    if let Some(warning) = warning {
        input.refuse(&[warning], Status::Good, out);
    }
    Ok(Status::Good)
}
