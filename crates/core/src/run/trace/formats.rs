//! The table as plain text, Markdown, LaTeX and SVG. In each of them, a program's text stays text.

use textwrap::core::display_width;

use super::{Trace, TraceRow};
use crate::words::large_count;

const CYCLE: &str = "the steps below repeat for ever";
/// In characters: the width that the table tries to keep to, and the narrowest column that it wraps.
const WIDTH: usize = 110;
const NARROWEST: usize = 18;
const GAP: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub enum TraceFormat {
    Markdown,
    Latex,
    Svg,
}

/// One line of the table in a font of fixed width.
pub struct TextLine {
    pub text: String,
    pub is_heading: bool,
}

enum Line {
    Cells(Vec<String>),
    /// It runs across all columns.
    Remark(String),
}

impl Trace {
    pub fn write(&self, format: TraceFormat) -> String {
        match format {
            TraceFormat::Markdown => self.markdown(),
            TraceFormat::Latex => self.latex(),
            TraceFormat::Svg => self.svg(),
        }
    }

    fn header(&self) -> Vec<String> {
        let middle = match self.has_columns {
            true => self.threads.iter().map(|thread| thread.name.clone()).collect(),
            false => vec!["Thread".into(), "Statement".into()],
        };
        [vec!["Step".into()], middle, vec!["Changes".into()]].concat()
    }

    fn cells(&self, row: &TraceRow) -> Vec<String> {
        let line = row.line.map_or(String::new(), |line| format!("{line}: "));
        let notes = if row.notes.is_empty() { String::new() } else { format!(" ({})", row.notes.join("; ")) };
        let statement = format!("{line}{}{notes}", row.statement);
        let mut cells = vec![String::new(); self.header().len()];
        if self.has_columns {
            cells[1 + row.thread] = statement;
        } else {
            (cells[1], cells[2]) = (self.threads[row.thread].name.clone(), statement);
        }
        let last = cells.len() - 1;
        (cells[0], cells[last]) = (row.step.to_string(), row.changes.join(", "));
        cells
    }

    fn lines(&self) -> Vec<Line> {
        let mut lines = vec![];
        if !self.initial.is_empty() {
            let values: Vec<_> = self.initial.iter().map(ToString::to_string).collect();
            let blanks = vec![String::new(); self.header().len() - 2];
            lines.push(Line::Cells([vec!["start".into()], blanks, vec![values.join(", ")]].concat()));
        }
        let mut expected = 0;
        for row in &self.rows {
            if row.step > expected {
                lines.push(Line::Remark(format!("{} not shown", large_count(row.step - expected, "step"))));
            }
            lines.extend((self.cycle_start == Some(row.step)).then(|| Line::Remark(CYCLE.into())));
            lines.push(Line::Cells(self.cells(row)));
            lines.extend(
                row.failure.as_ref().map(|failure| Line::Remark(format!("step {}: {failure}", row.step))),
            );
            expected = row.step + 1;
        }
        lines
    }

    /// The widths of the columns in characters. The widest are made narrower until the table fits.
    fn widths(&self, lines: &[Line]) -> Vec<usize> {
        let mut widths: Vec<_> = self.header().iter().map(|name| display_width(name)).collect();
        for line in lines {
            let Line::Cells(cells) = line else { continue };
            widths.iter_mut().zip(cells).for_each(|(width, cell)| *width = display_width(cell).max(*width));
        }
        let total = |most: usize| widths.iter().map(|&width| width.min(most) + GAP).sum::<usize>();
        let most = (NARROWEST..WIDTH).rfind(|&most| total(most) <= WIDTH).unwrap_or(NARROWEST);
        widths.iter().map(|&width| width.min(most)).collect()
    }

    pub fn text(&self) -> Vec<TextLine> {
        let lines = self.lines();
        let widths = self.widths(&lines);
        let total = widths.iter().sum::<usize>() + GAP * (widths.len() - 1);
        let heading = |text| TextLine { text, is_heading: true };
        let mut text: Vec<_> = side_by_side(&self.header(), &widths).into_iter().map(heading).collect();
        text.push(heading("─".repeat(total)));
        for line in &lines {
            match line {
                Line::Cells(cells) => {
                    text.extend(
                        side_by_side(cells, &widths)
                            .into_iter()
                            .map(|text| TextLine { text, is_heading: false }),
                    );
                }
                Line::Remark(remark) => {
                    text.push(heading(format!(
                        "── {remark} {}",
                        "─".repeat(total.saturating_sub(display_width(remark) + 4))
                    )));
                }
            }
        }
        text
    }

    fn markdown(&self) -> String {
        let escape = |text: &String| {
            let special = |c: char| "\\`*_[]<>|&~$".contains(c);
            text.chars().flat_map(|c| special(c).then_some('\\').into_iter().chain([c])).collect::<String>()
        };
        let row = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let header = self.header();
        let mut text = row(header.iter().map(escape).collect()) + &row(vec!["---".into(); header.len()]);
        for line in self.lines() {
            text += &row(match line {
                Line::Cells(cells) => cells.iter().map(escape).collect(),
                Line::Remark(remark) => {
                    let mut cells = vec![String::new(); header.len()];
                    cells[1] = format!("**{}**", escape(&remark));
                    cells
                }
            });
        }
        text
    }

    /// A whole document, which needs only packages that come with LaTeX.
    fn latex(&self) -> String {
        let (lines, header) = (self.lines(), self.header());
        let widths = self.widths(&lines);
        let total = (widths.iter().map(|width| width + 2 * GAP).sum::<usize>()).max(WIDTH);
        let column = |&width: &usize| {
            format!(
                r">{{\raggedright\arraybackslash}}p{{{:.3}\linewidth}}",
                (width + 1) as f64 / total as f64
            )
        };
        let row = |cells: &[String], font: &str| {
            let cells: Vec<_> =
                cells.iter().map(|cell| format!(r"\{font}{{{}}}", latex_text(cell))).collect();
            format!("{} \\\\\n", cells.join(" & "))
        };
        let body = lines.iter().map(|line| match line {
            Line::Cells(cells) => row(cells, "texttt"),
            Line::Remark(remark) => {
                format!(
                    "\\hline\n\\multicolumn{{{}}}{{l}}{{\\emph{{{}}}}} \\\\\n",
                    header.len(),
                    latex_text(remark)
                )
            }
        });
        format!(
            "\\documentclass{{article}}\n\\usepackage[T1]{{fontenc}}\n\\usepackage[a4paper,margin=1.5cm]{{geometry}}\n\
             \\usepackage{{array,longtable}}\n\\begin{{document}}\n\\footnotesize\n\\begin{{longtable}}{{{}}}\n\\hline\n{}\
             \\hline\n\\endhead\n{}\\hline\n\\end{{longtable}}\n\\end{{document}}\n",
            widths.iter().map(column).collect::<String>(),
            row(&header, "textbf"),
            body.collect::<String>(),
        )
    }

    fn svg(&self) -> String {
        const CHARACTER: usize = 8;
        const LINE: usize = 19;
        let lines = self.lines();
        let widths = self.widths(&lines);
        let left =
            |column: usize| CHARACTER * (1 + widths[..column].iter().map(|width| width + GAP).sum::<usize>());
        let remarks = lines
            .iter()
            .map(|line| if let Line::Remark(remark) = line { display_width(remark) + 2 } else { 0 });
        let width = left(widths.len()).max(CHARACTER * remarks.max().unwrap_or(0));
        let (mut body, mut top) = (String::new(), 4);
        for (index, line) in [Line::Cells(self.header())].iter().chain(&lines).enumerate() {
            let (columns, style) = match line {
                Line::Cells(cells) => {
                    (wrapped(cells, &widths), if index == 0 { r#" font-weight="bold""# } else { "" })
                }
                Line::Remark(remark) => {
                    (vec![vec![remark.clone()]], r##" font-style="italic" fill="#ab2a22""##)
                }
            };
            for (column, parts) in columns.iter().enumerate() {
                for (row, part) in parts.iter().enumerate().filter(|(_, part)| !part.is_empty()) {
                    let part = part.replace('&', "&amp;").replace('<', "&lt;").replace(char::is_control, " ");
                    let (x, y) = (left(column), top + row * LINE + 15);
                    body +=
                        &format!("<text x=\"{x}\" y=\"{y}\"{style}>{}</text>\n", part.replace('>', "&gt;"));
                }
            }
            top += LINE * columns.iter().map(Vec::len).max().unwrap_or(1) + 3;
            let colour = if index == 0 { "#23211d" } else { "#e0dbd0" };
            body += &format!("<path d=\"M0 {top}H{width}\" stroke=\"{colour}\"/>\n");
        }
        let height = top + 4;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13\" fill=\"#23211d\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{body}</svg>\n"
        )
    }
}

/// Each cell as lines of at most its column's width. Only a word that is longer than that is broken.
fn wrapped(cells: &[String], widths: &[usize]) -> Vec<Vec<String>> {
    let wrap = |(cell, &width): (&String, &usize)| {
        let options = textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation);
        // A name stays on one line with its value.
        let glued = cell.replace(" = ", "\u{a0}=\u{a0}");
        textwrap::wrap(&glued, options).iter().map(|line| line.replace('\u{a0}', " ")).collect()
    };
    cells.iter().zip(widths).map(wrap).collect()
}

fn side_by_side(cells: &[String], widths: &[usize]) -> Vec<String> {
    let columns = wrapped(cells, widths);
    let line = |row: usize| {
        let padded = columns.iter().zip(widths).map(|(parts, width)| {
            let part = parts.get(row).map_or("", String::as_str);
            format!("{part}{}", " ".repeat((width + GAP).saturating_sub(display_width(part))))
        });
        padded.collect::<String>().trim_end().to_owned()
    };
    (0..columns.iter().map(Vec::len).max().unwrap_or(1)).map(line).collect()
}

/// Letters that pdfLaTeX has no glyph for are written as their code points.
fn latex_text(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '…' => r"\ldots{}".into(),
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!(r"\{c}"),
        // Two of these in a row would become one other character.
        '<' | '>' | '-' | '`' | '\'' => format!("{c}{{}}"),
        ' '..='~' | 'À'..='ÿ' => c.to_string(),
        _ => format!("[U+{:04X}]", u32::from(c)),
    };
    text.chars().map(escape).collect()
}
