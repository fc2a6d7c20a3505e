//! A model for SPIN with the same steps, ranges and faults.
//!
//! Each fork is a proctype, and each step is one `d_step`, chosen by the variable `at`. No step blocks, so a
//! fair infinite run is a weakly fair non-progress cycle. A fault is a failed assertion.

mod code;
mod expression;
mod names;
mod process;

use std::fmt::Write;

use self::code::{Bounds, Code};
use self::process::Process;
use crate::semantics::Program;
use crate::semantics::program::{Op, Type, Variable};
use crate::syntax::{Diagnostic, Span};

/// Far more than SPIN's own compiler can take.
const MOST_BYTES: usize = 16 << 20;

/// What the parts of a model share.
struct Model<'a> {
    program: &'a Program,
    /// For each variable.
    names: Vec<String>,
    /// For each slot, the values that it can hold in any thread.
    slots: Vec<Bounds>,
    has_exit: bool,
    /// How many temporaries the largest step needs.
    temporaries: usize,
    checks_width: bool,
}

/// Fails if the program holds a number that does not fit in SPIN's 32 bits, or is too large.
pub fn promela(program: &Program) -> Result<String, Diagnostic> {
    if let Some(wide) = program.code.variables.iter().find(|variable| !Bounds::of(variable).fits()) {
        return Err(too_wide(wide.span));
    }
    let mut model = Model {
        program,
        names: names::variables(program),
        slots: vec![Bounds::exactly(0); program.code.most_slots as usize + 2],
        has_exit: program.code.nodes.iter().any(|node| matches!(node.op, Op::Exit)),
        temporaries: 0,
        checks_width: false,
    };
    // Writing the processes widens the bounds of the slots, on which their text depends in turn.
    for pass in 0.. {
        let before = model.slots.clone();
        let processes = model.processes()?;
        if model.slots == before {
            return Ok(model.head() + &processes);
        }
        for (bounds, _) in model.slots.iter_mut().zip(before).filter(|(new, old)| pass > 3 && *new != old) {
            *bounds = Bounds::INT;
        }
    }
    unreachable!("each slot is widened only so often")
}

fn too_wide(span: Span) -> Diagnostic {
    Diagnostic::error(
        "too-wide-for-promela",
        span,
        "This does not fit in Promela, whose integers have 32 bits.",
    )
    .hint(format!("Keep numbers and ranges within ±{}.", i32::MAX))
}

impl Model<'_> {
    fn processes(&mut self) -> Result<String, Diagnostic> {
        let (mut code, mut forks) = (Code::default(), vec![None]);
        while let Some(fork) = forks.pop() {
            code.line("");
            Process::write(self, fork, &mut code, &mut forks)?;
        }
        Ok(code.into_text())
    }

    fn head(&self) -> String {
        let bytes = 4 * self.program.code.initial_memory.len();
        let size = if bytes > 512 { format!(" -DVECTORSZ={}", bytes + 4096) } else { String::new() };
        let mut text = format!(
            "/* Exported by busywait. Save it as model.pml, and run both checks.\n\
             \n   Faults are assertion violations:\n     \
             spin -a model.pml && gcc -O2 -DSAFETY{size} -o pan pan.c && ./pan -m1000000\n\
             \n   Fair infinite runs are non-progress cycles:\n     \
             spin -a model.pml && gcc -O2 -DNP -DNFAIR=8{size} -o pan pan.c && ./pan -l -f -m1000000\n*/\n\n"
        );
        let mut line = |line: std::fmt::Arguments| writeln!(text, "{line}").expect("a string takes any text");
        for (variable, name) in self.program.code.variables.iter().zip(&self.names) {
            let initial = self.program.code.initial_memory[variable.first_cell as usize];
            let length = variable.length.map_or(String::new(), |length| format!("[{length}]"));
            line(format_args!("{} {name}{length} = {initial};", type_of(variable)));
        }
        if self.has_exit {
            line(format_args!("bool exited;"));
        }
        if self.checks_width {
            line(format_args!(
                "hidden int fits_32_bits; /* If this assertion fails, it is no fault of the program. */"
            ));
        }
        (0..self.temporaries).for_each(|number| line(format_args!("hidden int tmp_{number};")));
        text
    }
}

fn type_of(variable: &Variable) -> &'static str {
    match (variable.ty, variable.length) {
        (Type::Boolean, None) => "bool",
        _ => Bounds::of(variable).type_name(),
    }
}
