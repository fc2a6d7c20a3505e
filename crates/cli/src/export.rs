//! `busywait export`.

use std::path::PathBuf;

use busywait_core::export::{coq, promela};
use busywait_core::outline;

use crate::input::Input;
use crate::memory::MemoryFlag;
use crate::output::{Failure, Output, Status};

/// Print the program or its proof for another tool
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  busywait export lock.bw --promela > lock.pml
  busywait export lock.bw --promela --memory tso > lock-on-x86.pml
  busywait export lock.bw --coq > proof.v && coqc proof.v
  busywait export lock.bw --smt > proof.smt2 && z3 proof.smt2")]
pub struct Arguments {
    /// A path, - for standard input, or a share link
    file: PathBuf,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    memory: MemoryFlag,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Format {
    /// A model for SPIN, whose first lines say how to run it
    #[arg(long)]
    promela: bool,
    /// The proof, as one file for Coq to check
    #[arg(long)]
    coq: bool,
    /// The conditions of a memory program's outline as SMT-LIB, each of which must be unsat
    #[arg(long)]
    smt: bool,
}

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    let input = Input::read(&arguments.file);
    let program = arguments.memory.apply(input.valid(out)?);
    let program = &program.map_err(|errors| input.refuse(&errors, Status::Invalid, out))?;
    let text = match arguments.format {
        Format { coq: true, .. } => coq::export(program),
        Format { smt: true, .. } => outline::smt(program),
        _ => promela(program).map_err(|error| vec![error]),
    };
    let text = text.map_err(|errors| input.refuse(&errors, Status::Bad, out))?;
    out.data(&text)?;
    Ok(Status::Good)
}
