//! The `busywait` command. Each subcommand is a module with its `Arguments` and a `main`.

mod check;
mod excerpt;
mod explore;
mod export;
mod grade;
mod input;
mod link;
mod memory;
mod output;
mod prove;
mod run;
mod schedule;
mod search;
mod site;
mod table;
mod values;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use output::{Failure, Output, Status};

/// Learn why a concurrent program that busy-waits terminates.
#[derive(Parser)]
#[command(name = "busywait", version, propagate_version = true, after_help = EXAMPLES)]
struct Call {
    #[command(subcommand)]
    command: Command,
    /// When to use colour
    #[arg(
        long,
        alias = "colour",
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        display_order = 100
    )]
    color: clap::ColorChoice,
}

const EXAMPLES: &str = "\
A FILE is a path, - for standard input, or a share link.

Examples:
  echo 'fork exit; loop skip' > wait.bw
  busywait check wait.bw               prove that it terminates
  busywait prove wait.bw               print the proof outline
  busywait run wait.bw --annotated     watch obligations and credits move
  busywait explore wait.bw             try every schedule
  busywait link wait.bw                share it";

#[derive(Subcommand)]
enum Command {
    Check(check::Arguments),
    Explore(explore::Arguments),
    Run(run::Arguments),
    Prove(prove::Arguments),
    Link(link::Arguments),
    Grade(grade::Arguments),
    Export(export::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(busywait completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let call = Call::parse();
    let mut out = Output::new(call.color);
    let result = match call.command {
        Command::Check(arguments) => check::main(&arguments, &mut out),
        Command::Explore(arguments) => explore::main(&arguments, &mut out),
        Command::Run(arguments) => run::main(&arguments, &mut out),
        Command::Prove(arguments) => prove::main(&arguments, &mut out),
        Command::Link(arguments) => link::main(&arguments, &mut out),
        Command::Grade(arguments) => grade::main(&arguments, &mut out),
        Command::Export(arguments) => export::main(&arguments, &mut out),
        Command::Completions { shell } => completions(shell, &mut out),
    };
    out.finish(result)
}

fn completions(shell: clap_complete::Shell, out: &mut Output) -> Result<Status, Failure> {
    let mut script = vec![];
    clap_complete::generate(shell, &mut Call::command(), "busywait", &mut script);
    out.data(&String::from_utf8_lossy(&script))?;
    Ok(Status::Good)
}
