//! The parts that every export has: a heading, a copy of the library, and the user's text as a comment.

use busywait_coq::Library;

/// Everything above this line is the same in each export of one kind.
pub const END_OF_LIBRARY: &str = "(** * Your program *)\n";

const HEADING: &str = "\
(* A proof for Coq 8.16, written by busywait. To check it, save it as proof.v and run: coqc proof.v

   The file begins with busywait's Coq library, one module for each of its files.
   Search for 'Your program' to find the program and its proof. The theorem is at the end. *)
";

/// A file up to and including the program's source text.
pub fn beginning(library: Library, source: &str) -> String {
    let (mut required, mut modules) = (vec![], String::new());
    for (name, text) in library {
        modules += &format!("\nModule {name}.\n");
        for line in text.lines() {
            modules += &as_import(line, &mut required);
            modules += "\n";
        }
        modules += &format!("End {name}.\n");
    }
    // A number before each line keeps the user's text from looking like Coq to a reader.
    let lines = source.lines().zip(1..).map(|(line, number)| format!("{number:>5} | {}\n", in_comment(line)));
    let (required, lines) = (required.join(" "), lines.collect::<String>());
    format!("{HEADING}\nFrom Coq Require {required}.\n{modules}\n{END_OF_LIBRARY}\n(*\n{lines}*)\n")
}

/// Coq wants each `Require` outside all modules, so a line with one becomes an `Import`.
fn as_import(line: &'static str, required: &mut Vec<&'static str>) -> String {
    let Some((from, names)) = line.split_once(" Require Import ") else { return line.to_owned() };
    let names: Vec<_> =
        names.trim_end_matches('.').split(' ').filter_map(|path| path.rsplit('.').next()).collect();
    for name in names.iter().filter(|_| from == "From Coq") {
        if !required.contains(name) {
            required.push(name);
        }
    }
    format!("Import {}.", names.join(" "))
}

/// Text that cannot end a comment, start another one, or start a string, which Coq also reads inside comments.
/// It has no line ends, and no characters that change how an editor shows the text around it.
pub fn in_comment(text: &str) -> String {
    let harmless = |c: char| match c {
        '"' => '\'',
        '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{61c}' => ' ',
        _ if c.is_control() => ' ',
        _ => c,
    };
    text.chars().map(harmless).collect::<String>().replace("(*", "( *").replace("*)", "* )")
}
