//! An outline as a LaTeX document.

use busywait_lang::semantics::Program;
use busywait_lang::syntax::Span;
use busywait_lang::syntax::ast::{Block, ItemKind};

use super::Outline;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[margin=2cm]{geometry}
\usepackage{xcolor}
\newcommand{\code}[1]{\texttt{#1}}
\newcommand{\assertion}[1]{\textcolor{blue!60!black}{\textsf{#1}}}
\newcommand{\codeline}[2]{\par\hangindent=\dimexpr#1em/2+2em\relax\noindent\hspace*{\dimexpr#1em/2\relax}#2\strut}
\begin{document}
\raggedright
";

/// Text that LaTeX shows as it is. A character that it may not have is written by its number.
fn escape(text: &str) -> String {
    let escaped = text.chars().map(|letter| match letter {
        '{' | '}' | '_' | '%' | '&' | '#' | '$' => format!("\\{letter}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        // The braces keep these from joining their neighbours, and `[` from being read as an option.
        '<' | '>' | '-' | '[' | ']' | '`' | ',' | '\'' => format!("{{{letter}}}"),
        '≤' => r"$\leq$".into(),
        '≥' => r"$\geq$".into(),
        '≠' => r"$\neq$".into(),
        '∗' | '⋆' | '★' => r"$\ast$".into(),
        '…' => r"\dots{}".into(),
        _ if letter.is_whitespace() => " ".into(),
        ' '..='}' => letter.to_string(),
        _ => format!("U+{:04X}", u32::from(letter)),
    });
    escaped.collect()
}

/// An assertion, with its operators as mathematics.
fn formula(text: &str) -> String {
    let symbols = [
        ("{<}=", r"$\leq$"),
        ("{>}=", r"$\geq$"),
        ("==", "$=$"),
        ("!=", r"$\neq$"),
        (r"\&\&", r"$\wedge$"),
        ("||", r"$\vee$"),
        ("!", r"$\neg$"),
    ];
    let more = [("{<}", "$<$"), ("{>}", "$>$"), ("{-}", "$-$"), ("*", r"$\ast$")];
    symbols
        .iter()
        .chain(&more)
        .fold(escape(text), |text, (plain, symbol)| text.replace(plain, &format!("{{{symbol}}}")))
}

/// A sentence with code between backticks.
fn prose(text: &str) -> String {
    text.split('`')
        .enumerate()
        .map(|(at, part)| if at % 2 == 1 { format!("\\code{{{}}}", escape(part)) } else { escape(part) })
        .collect()
}

fn assertions(block: &Block, spans: &mut Vec<Span>) {
    for item in &block.items {
        spans.extend(
            matches!(item.kind, ItemKind::Assertion(_) | ItemKind::MemoryAssertion(_)).then_some(item.span),
        );
        item.bodies().into_iter().for_each(|body| assertions(body, spans));
    }
}

impl Outline {
    /// `written` is the program with this outline in it, and `claim` says what it proves.
    pub fn latex(&self, written: &Program, claim: &str) -> String {
        let (source, ast, mut spans) = (&written.source.text, &written.source.ast, vec![]);
        ast.bodies().for_each(|body| assertions(body, &mut spans));
        let mut pieces: Vec<_> = spans
            .into_iter()
            .map(|span| (span, true))
            .chain(ast.comments.iter().map(|&span| (span, false)))
            .collect();
        pieces.sort_unstable();
        // The characters 0 and 1 mark the ends of an assertion. Comments are left out.
        let (mut marked, mut copied) = (String::new(), 0);
        for (span, is_assertion) in pieces.into_iter().chain([(Span::new(source.len(), source.len()), false)])
        {
            if span.start as usize >= copied {
                marked.extend(
                    source[copied..span.start as usize]
                        .chars()
                        .filter(|&letter| letter > '\u{1}' && letter != '\u{feff}'),
                );
                marked.extend(is_assertion.then(|| format!("\0{}\u{1}", written.one_line(span))));
                copied = span.end as usize;
            }
        }
        let mut text = format!("{PREAMBLE}\n\\section*{{Proof outline}}\n\n{}\n\n\\bigskip\n", prose(claim));
        for line in marked.trim().lines() {
            let parts = line.trim().split(['\0', '\u{1}']).enumerate().filter(|(_, part)| !part.is_empty());
            let parts = parts.map(|(at, part)| {
                if at % 2 == 1 {
                    format!("\\assertion{{{}}}", formula(part))
                } else {
                    format!("\\code{{{}}}", escape(part))
                }
            });
            let indent = line.chars().take_while(|letter| letter.is_whitespace()).count().min(40);
            text += &format!("\\codeline{{{indent}}}{{{}}}\n", parts.collect::<String>());
        }
        if !self.waits.is_empty() {
            text += "\n\\section*{Why each wait ends}\n\n\\begin{itemize}\n";
            for wait in &self.waits {
                let sentence = format!(
                    "`{}` waits for {}. That is owed by {}. The waiting thread owes {}.",
                    wait.command, wait.signal, wait.owners, wait.owed
                );
                text += &format!("\\item {}\n", prose(&sentence));
            }
            text += "\\end{itemize}\n";
        }
        text + "\n\\end{document}\n"
    }
}
