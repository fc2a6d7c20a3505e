//! Indented lines of Promela.

/// SPIN refuses a `d_step` of about this many statements.
pub const D_STEP_LIMIT: usize = 2_000;
/// Longer code is divided among several `d_step`s.
pub const D_STEP_SIZE: usize = 500;

#[derive(Clone, Default)]
pub struct Code {
    text: String,
    depth: usize,
    /// About as many statements as SPIN counts in it, and no fewer.
    pub statements: usize,
}

impl Code {
    pub fn line(&mut self, line: impl AsRef<str>) {
        let line = line.as_ref();
        self.statements += [";", "::", "->"].iter().map(|mark| line.matches(mark).count()).sum::<usize>();
        self.push(line);
    }

    fn push(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("  ", if line.is_empty() { 0 } else { self.depth }));
        self.text.extend([line, "\n"]);
    }

    pub fn open(&mut self, line: impl AsRef<str>) {
        self.line(line);
        self.depth += 1;
    }

    pub fn close(&mut self, line: impl AsRef<str>) {
        self.depth -= 1;
        self.line(line);
    }

    pub fn append(&mut self, other: Code) {
        self.statements += other.statements;
        other.text.lines().for_each(|line| self.push(line));
    }

    /// `body` between two lines.
    pub fn block(&mut self, first: impl AsRef<str>, body: Code, last: impl AsRef<str>) {
        self.open(first);
        self.append(body);
        self.close(last);
    }

    /// Runs `body` with `counter` at each number of the range.
    pub fn for_each(&mut self, counter: &str, range: std::ops::Range<usize>, mut body: Code) {
        body.line(format!("{counter}++;"));
        self.line(format!("{counter} = {};", range.start));
        self.line("do");
        self.block(format!(":: {counter} < {} ->", range.end), body, ":: else -> break;");
        self.end_loop();
    }

    /// A `break` may lead neither into a `d_step` nor out of one, so it needs a statement to go to.
    pub fn end_loop(&mut self) {
        self.line("od; skip;");
    }

    /// The pieces one after another, in few `d_step`s.
    pub fn d_steps(&mut self, pieces: Vec<Code>) {
        let mut pieces = pieces.into_iter().peekable();
        while let Some(mut body) = pieces.next() {
            while let Some(next) = pieces.next_if(|next| body.statements + next.statements <= D_STEP_SIZE) {
                body.append(next);
            }
            self.block("d_step {", body, "};");
        }
    }

    /// `if`, with a `skip` for a branch that is empty.
    pub fn branch(&mut self, condition: &str, then: Code, otherwise: Code) {
        self.line("if");
        for (guard, body) in [(condition, then), ("else", otherwise)] {
            self.option(guard, body);
        }
        self.line("fi;");
    }

    pub fn when(&mut self, condition: &str, then: Code) {
        self.branch(condition, then, Code::default());
    }

    /// One option of an `if` or a `do`.
    pub fn option(&mut self, guard: &str, body: Code) {
        match body.text.lines().collect::<Vec<_>>()[..] {
            [] => self.line(format!(":: {guard} -> skip;")),
            [only] => {
                self.push(&format!(":: {guard} -> {only}"));
                self.statements += body.statements + 2;
            }
            _ => {
                self.open(format!(":: {guard} ->"));
                self.append(body);
                self.depth -= 1;
            }
        }
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn into_text(self) -> String {
        self.text
    }
}

impl<Line: AsRef<str>> FromIterator<Line> for Code {
    fn from_iter<Lines: IntoIterator<Item = Line>>(lines: Lines) -> Self {
        let mut code = Self::default();
        lines.into_iter().for_each(|line| code.line(line));
        code
    }
}

/// Code of one line.
pub fn line(text: impl AsRef<str>) -> Code {
    [text].into_iter().collect()
}
