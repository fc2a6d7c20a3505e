//! Writes the JavaScript and the TypeScript declarations for the wasm module, and cuts its smaller editions.

mod cut;
mod flow;
mod linked;

use std::path::Path;

use wasm_bindgen_cli_support::{Bindgen, Output};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A module for the page's first screen. It traps on whatever it lacks.
struct Edition {
    name: &'static str,
    exports: &'static [&'static str],
    /// The marks of `busywait_lang::needs` at which it traps.
    lacks: &'static [&'static str],
}

const EDITIONS: [Edition; 2] = [
    Edition {
        name: "paper",
        exports: &["parse", "highlight", "verdictAtOnce", "play"],
        lacks: &["memory", "mistakes", "solver"],
    },
    Edition {
        name: "memory",
        exports: &[
            "parse",
            "highlight",
            "verdictAtOnce",
            "play",
            "openLink",
            "isLink",
            "verdict",
            "modelAdvice",
            "trace",
            "ladder",
            "indivisibleAssignments",
        ],
        lacks: &["solver"],
    },
];

/// Whether an export is one of the page's calls that the edition leaves out, rather than a part of the glue.
fn is_left_out(edition: &Edition, export: &str) -> bool {
    // The linker's name has a hash after it.
    let call = export.split('_').next().unwrap_or_default();
    !["", "memory", "start"].contains(&call) && !edition.exports.contains(&call)
}

fn bind(module: Vec<u8>) -> Result<Output> {
    let mut bindgen = Bindgen::new();
    bindgen.input_bytes("busywait", module).web(true)?.typescript(true);
    Ok(bindgen.remove_name_section(true).remove_producers_section(true).generate_output()?)
}

/// The edition has to work with `glue`, the JavaScript of the complete module.
fn write_edition(edition: &Edition, module: &[u8], glue: &str, directory: &Path) -> Result<()> {
    let marks: Vec<_> = edition.lacks.iter().map(|mark| format!("5needs{}{mark}", mark.len())).collect();
    let mut output = bind(cut::cut(module, |export| is_left_out(edition, export), &marks)?)?;

    let mut lines = glue.lines();
    if let Some(line) = output.js().lines().find(|&line| !lines.any(|other| other == line)) {
        return Err(format!("the complete module's JavaScript lacks this line: {line}").into());
    }

    // The page can then see that a call is missing, and need not lose its worker to a trap.
    let wasm = output.wasm_mut();
    let left_out = wasm.exports.iter().filter(|export| is_left_out(edition, &export.name));
    for id in left_out.map(|export| export.id()).collect::<Vec<_>>() {
        wasm.exports.delete(id);
    }
    Ok(wasm.emit_wasm_file(directory.join(format!("{}.wasm", edition.name)))?)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [directory, complete, small @ ..] = arguments.as_slice() else {
        return Err("usage: busywait-bindgen DIRECTORY MODULE.wasm [SMALL-MODULE.wasm]".into());
    };
    let mut output = bind(std::fs::read(complete)?)?;
    output.emit(directory)?;
    if let Some(small) = small.first().map(std::fs::read).transpose()? {
        for edition in &EDITIONS {
            write_edition(edition, &small, output.js(), Path::new(directory))?;
        }
    }
    Ok(())
}
