//! `busywait prove`.

use std::path::PathBuf;

use busywait_core::export::latex;
use busywait_core::logic::{Comments, prove};
use busywait_core::semantics::Dialect;
use busywait_core::signals;

use crate::input::Input;
use crate::output::{Failure, Output, Status};

/// Find a proof, and print the program with it
#[derive(clap::Args)]
#[command(after_help = "\
A program in the paper's language gets its full outline. One with shared memory gets the signals,
`owing` and levels that it lacks.

Examples:
  busywait prove wait.bw
  busywait prove wait.bw | busywait check --strict -
  busywait prove wait.bw --latex > proof.tex && pdflatex proof.tex")]
pub struct Arguments {
    /// A path, - for standard input, or a share link
    file: PathBuf,
    /// Print a LaTeX document with the outline and the derivation
    #[arg(long)]
    latex: bool,
}

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    let input = Input::read(&arguments.file);
    let program = input.valid(out)?;
    let proof = match program.dialect {
        _ if arguments.latex => latex(program),
        Dialect::Paper => prove(program, Comments::Drop),
        Dialect::Memory => signals::prove(program),
    };
    let proof = proof.map_err(|errors| input.refuse(&errors, Status::Bad, out))?;
    out.data(&proof)?;
    Ok(Status::Good)
}
