//! Indented lines of Promela, and what is known of the values in them.

use crate::semantics::program::Variable;

#[derive(Default)]
pub struct Code {
    text: String,
    depth: usize,
}

impl Code {
    pub fn line(&mut self, line: impl AsRef<str>) {
        let line = line.as_ref();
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
        other.text.lines().for_each(|line| self.line(line));
    }

    /// `if`, with a `skip` for a branch that is empty.
    pub fn branch(&mut self, condition: &str, then: Code, otherwise: Code) {
        self.line("if");
        for (guard, body) in [(condition, then), ("else", otherwise)] {
            match body.text.lines().collect::<Vec<_>>()[..] {
                [] => self.line(format!(":: {guard} -> skip;")),
                [only] => self.line(format!(":: {guard} -> {only}")),
                _ => {
                    self.open(format!(":: {guard} ->"));
                    self.append(body);
                    self.depth -= 1;
                }
            }
        }
        self.line("fi;");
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

/// The least and greatest value. A check that they show to be needless is left out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub const BOOLEAN: Self = Self { low: 0, high: 1 };
    /// Without the least integer, so that negation and division cannot overflow.
    pub const INT: Self = Self { low: -(i32::MAX as i64), high: i32::MAX as i64 };

    pub fn exactly(value: i64) -> Self {
        Self { low: value, high: value }
    }

    pub fn of(variable: &Variable) -> Self {
        Self { low: variable.low, high: variable.high }
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn within(self, other: Self) -> bool {
        self.join(other) == other
    }

    pub fn fits(self) -> bool {
        self.within(Self::INT)
    }

    pub fn magnitude(self) -> i64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn type_name(self) -> &'static str {
        if self.within(Self { low: 0, high: u8::MAX.into() }) {
            "byte"
        } else if self.within(Self { low: i16::MIN.into(), high: i16::MAX.into() }) {
            "short"
        } else {
            "int"
        }
    }
}
