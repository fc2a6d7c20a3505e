//! `busywait export`.

use std::path::PathBuf;

use busywait_core::export::promela;

use crate::input::Input;
use crate::output::{Failure, Output, Status};

/// Print the program as a model for another tool
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  busywait export lock.bw --promela > lock.pml")]
pub struct Arguments {
    /// A path, - for standard input, or a share link
    file: PathBuf,
    /// A model for SPIN, whose first lines say how to run it
    #[arg(long, required = true)]
    promela: bool,
}

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    let input = Input::read(&arguments.file);
    let model = promela(input.valid(out)?).map_err(|error| input.refuse(&[error], Status::Bad, out))?;
    out.data(&model)?;
    Ok(Status::Good)
}
