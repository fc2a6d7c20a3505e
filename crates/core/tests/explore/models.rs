//! The memory models against a second, naive account of each; the weaker models; and fences.

use std::collections::{BTreeSet, HashSet};

use busywait_core::explore::{Answer, FENCES_WORK, Options, WEAKER_WORK, explore, fences, weaker};
use busywait_core::semantics::Program;
use busywait_core::semantics::program::VariableKind;
use fastrand::Rng;

use super::cases::case;
use super::shrink::checked;
use super::{effort, explored, program, random, random_course};

const CELLS: usize = 3;

/// A machine instruction. It works on the thread's one register.
#[derive(Clone, Copy)]
enum Instruction {
    Set(i64),
    /// Adds a cell's value, modulo 3.
    Load(usize),
    Store(usize),
    Swap(usize),
    Fence,
    /// Goes so many instructions on or back if the register is 0.
    JumpIfZero(isize),
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Processor {
    next: usize,
    register: i64,
    buffer: Vec<(usize, i64)>,
}

/// The final memories of x86-TSO's abstract machine. It shares no code with the stepper, and its buffers have no
/// limit. Without `buffers`, a write goes straight to memory.
fn machine_outcomes(threads: &[Vec<Instruction>], buffers: bool) -> BTreeSet<Vec<i64>> {
    let mut waiting = vec![(vec![0; CELLS], vec![Processor::default(); threads.len()])];
    let (mut seen, mut outcomes) = (HashSet::new(), BTreeSet::new());
    while let Some(state) = waiting.pop() {
        if !seen.insert(state.clone()) {
            continue;
        }
        if state.1.iter().zip(threads).all(|(it, code)| it.next == code.len() && it.buffer.is_empty()) {
            outcomes.insert(state.0.clone());
        }
        for (id, code) in threads.iter().enumerate() {
            let (mut memory, mut processors) = state.clone();
            if !processors[id].buffer.is_empty() {
                let (cell, value) = processors[id].buffer.remove(0);
                memory[cell] = value;
                waiting.push((memory, processors));
            }
            let (mut memory, mut processors) = state.clone();
            let Processor { next, register, buffer } = &mut processors[id];
            match code.get(*next) {
                Some(&Instruction::Set(value)) => *register = value,
                Some(&Instruction::Load(cell)) => {
                    *register = (*register
                        + buffer.iter().rfind(|it| it.0 == cell).map_or(memory[cell], |it| it.1))
                        % 3;
                }
                Some(&Instruction::Store(cell)) if buffers => buffer.push((cell, *register)),
                Some(&Instruction::Store(cell)) => memory[cell] = *register,
                Some(&Instruction::Swap(cell)) if buffer.is_empty() => {
                    std::mem::swap(register, &mut memory[cell])
                }
                Some(Instruction::Fence) if buffer.is_empty() => {}
                Some(&Instruction::JumpIfZero(by)) if *register == 0 => {
                    *next = next.wrapping_add_signed(by - 1)
                }
                Some(Instruction::JumpIfZero(_)) => {}
                Some(Instruction::Swap(_) | Instruction::Fence) | None => continue,
            }
            *next = next.wrapping_add(1);
            waiting.push((memory, processors));
        }
    }
    outcomes
}

/// A random command, as text and as instructions.
fn command(random: &mut Rng) -> (String, Vec<Instruction>) {
    use Instruction::*;
    let ([a, b, c], n) = ([(); 3].map(|()| random.usize(..CELLS)), random.i64(1..3));
    match random.u8(..12) {
        0..=2 => (format!("v[{a}] := {n}"), vec![Set(n), Store(a)]),
        3 | 4 => (format!("v[{a}] := (v[{b}] + {n}) % 3"), vec![Set(n), Load(b), Store(a)]),
        5 => (format!("v[{a}] := (v[{b}] + v[{c}]) % 3"), vec![Set(0), Load(b), Load(c), Store(a)]),
        6 | 7 => (
            format!("if v[{a}] == 0 {{ skip }} else {{ v[{b}] := {n} }}"),
            vec![Set(0), Load(a), JumpIfZero(3), Set(n), Store(b)],
        ),
        8 => (format!("v[{a}] := swap(v[{b}], {n})"), vec![Set(n), Swap(b), Store(a)]),
        9 => {
            let test = vec![Set(0), Load(a), JumpIfZero(-2), Set(0), Load(b), JumpIfZero(-5)];
            (format!("await v[{a}] != 0 && v[{b}] != 0"), test)
        }
        10 => {
            let (text, code) = (
                format!("v[{a}] := {n}; v[{c}] := (v[{b}] + 1) % 3"),
                [Set(n), Store(a), Set(1), Load(b), Store(c)],
            );
            (text, code.into())
        }
        _ => ("fence".into(), vec![Fence]),
    }
}

/// The shared variables' final values, unless the program is too large.
fn outcomes(program: &Program) -> Option<BTreeSet<Vec<i64>>> {
    let options =
        Options { final_memories: true, cycles_only: true, max_states: Some(20_000), ..Options::default() };
    let found = explore(program, options);
    let shared = program.code.variables.iter().filter(|variable| variable.kind == VariableKind::Shared);
    let values =
        |memory: &[i64]| shared.clone().flat_map(|variable| memory[variable.cells()].to_vec()).collect();
    found
        .limit
        .is_none()
        .then(|| found.finals.unwrap().listed.iter().map(|end| values(&end.memory)).collect())
}

#[test]
fn the_models_agree_with_a_naive_machine() {
    let mut differing = 0;
    for seed in 0..effort(500) {
        let mut random = Rng::with_seed(seed);
        let (mut text, mut threads) = (format!("var v[{CELLS}]: 0..2 = 0\n"), vec![]);
        let count = if random.u8(..8) == 0 { 3 } else { 2 };
        for id in 0..count {
            let (commands, code): (Vec<_>, Vec<_>) = (0..5 - count).map(|_| command(&mut random)).unzip();
            text += &format!("thread t{id} {{ {} }}\n", commands.join("; "));
            threads.push(code.concat());
        }
        let [ordered, buffered] = [("accesses", false), ("tso(8)", true)].map(|(model, buffers)| {
            let expected = machine_outcomes(&threads, buffers);
            assert_eq!(
                outcomes(&program(&format!("memory {model}\n{text}"))).unwrap(),
                expected,
                "{model}\n{text}"
            );
            expected
        });
        differing += u64::from(ordered != buffered);
    }
    assert!(differing > effort(500) / 20, "store buffers mattered in only {differing} programs");
}

#[test]
fn a_weaker_model_keeps_every_outcome() {
    let mut grown = [0, 0];
    for seed in 0..effort(500) {
        let source =
            if seed % 2 == 0 { random::source(seed, false) } else { random_course::source(seed, "") };
        let sizes = checked(&source, |original| {
            let in_model = |model| outcomes(&program(&format!("memory {model}\n{}", original.source.text)));
            let (statements, accesses, tso) =
                (in_model("statements")?, in_model("accesses")?, in_model("tso(2)")?);
            assert!(statements.is_subset(&accesses) && accesses.is_subset(&tso));
            Some([statements.len(), accesses.len(), tso.len()])
        });
        for (grown, pair) in grown.iter_mut().zip(sizes.unwrap_or_default().windows(2)) {
            *grown += u32::from(pair[0] < pair[1]);
        }
    }
    assert!(grown[0] > 0, "{grown:?}");
}

fn lines(source: &str) -> Vec<String> {
    let program = program(source);
    weaker(&program, &explored(source), WEAKER_WORK).into_iter().filter_map(|weaker| weaker.line).collect()
}

#[test]
fn an_answer_that_depends_on_the_model_says_so_once() {
    assert_eq!(
        lines(&case("models/counter-statements")),
        ["`both` holds only because `count := count + 1` is one step here. In Java or C it can fail."]
    );
    let peterson = lines(&case("course/peterson"));
    assert!(
        peterson.len() == 1 && peterson[0].starts_with("Mutual exclusion holds only because"),
        "{peterson:?}"
    );
    assert!(peterson[0].contains("On x86"));
}

#[test]
fn nothing_is_said_where_the_models_agree() {
    for name in ["course/spin-lock", "course/buffer", "course/monitor-while", "models/counter-faa"] {
        assert_eq!(lines(&case(name)), [""; 0], "{name}");
    }
}

#[test]
fn a_good_answer_names_the_buffers_only_if_one_was_full() {
    let writes = |model| explored(&format!("memory {model}\nvar x = 0\nfor i in 1..5 {{ x := i }}")).summary;
    assert_eq!(writes("tso"), "Every fair run ends, and no run faults, with buffers of up to 4 writes.");
    assert_eq!(writes("tso(5)"), "Every fair run ends, and no run faults.");
}

/// The program with its fences, and what the fix is called.
fn fenced(source: &str) -> Option<(String, String)> {
    let fix = fences(&program(source), &explored(source), FENCES_WORK)?;
    Some((fix.apply(source), fix.label))
}

#[test]
fn petersons_lock_needs_one_fence() {
    let (text, label) = fenced(&case("models/peterson-tso")).unwrap();
    assert!(text.contains("    turn := 1 - me\n    fence\n    await"), "{text}");
    assert_eq!((text.matches("fence").count(), &*label), (1, "Add a fence after line 12"));
}

#[test]
fn dekkers_lock_needs_a_fence_after_each_raised_flag() {
    let (text, label) = fenced(&format!("memory tso\n{}", case("course/dekker"))).unwrap();
    assert_eq!(label, "Add 2 fences after line 11 and after line 16");
    assert!(text.contains("        wants[me] := true\n        fence\n      }"), "{text}");
}

#[test]
fn the_fences_are_as_few_as_possible_wherever_they_have_to_go() {
    let head = "memory tso\nvar x = 0\nvar y = 0\nvar a = 0\nvar b = 0\nfinally a == 1 || b == 1\n";
    let cases = [
        ("thread l { x := 1; a := y }\nthread r { y := 1; b := x }", 2),
        ("thread l { either { x := 1 } or { x := 1 }; a := y }\nthread r { swap(y, 1); b := x }", 1),
        ("proc raise(ref it) { it := 1 }\nthread l { raise(x); a := y }\nthread r { raise(y); b := x }", 1),
        ("co x := 1; a := y || y := 1; b := x oc", 2),
    ];
    for (threads, count) in cases {
        let (text, _) = fenced(&format!("{head}{threads}")).expect(threads);
        assert_eq!(text.matches("fence").count(), count, "{text}");
        assert!(explored(&text).result.is_good());
    }
}

#[test]
fn fences_are_offered_only_for_what_they_can_fix() {
    assert_eq!(fenced(&case("models/peterson-fence")), None);
    assert_eq!(fenced(&case("models/spin-lock-tso")), None);
    assert_eq!(fenced(&case("models/counter-accesses").replace("accesses", "tso")), None);
    let (text, _) = fenced(&case("models/sleeper-missed")).unwrap();
    assert_eq!(explored(&text).row("termination").unwrap().answer, Answer::Holds);
}
