//! Ghosts take no steps, and never change what a program does.

use busywait_lang::semantics::program::VariableKind;
use busywait_lang::semantics::{Options, Program, State, compile_with};

use crate::{follow, program, shown};

fn with_ghosts(source: &str) -> Program {
    compile_with(source, Options { ghosts: true, ..Options::default() }).unwrap()
}

#[test]
fn ghost_code_is_a_part_of_the_step_before_it_or_else_of_the_first() {
    for (commands, schedule, expected) in [
        ("x := 1; g := x + 1", "0", "1 2"),
        ("g := x + 5; x := 1", "", "0 0"),
        ("g := x + 5; x := 1", "0", "1 5"),
        ("await x == 1; g := 1", "0,0", "0 0"),
        ("g++; await x == 1", "0,0,0", "0 1"),
        ("loop { g++; x := 1 }", "0,0", "1 3"),
        ("loop { g++ }", "0,0", "0 2"),
        ("fork { g := 4; x := 1 }", "0", "0 0"),
        ("fork { g := 4; x := 1 }", "0,1", "1 4"),
        ("g := 4; fork x := 1", "0", "0 4"),
        ("g := 4; either { x := 1 } or { x := 2 }", "0:1,0", "2 4"),
        ("x := 3; ghost { let k = x; for i in 1..k { if i > 1 { g += i } } }", "0", "3 5"),
    ] {
        let program = with_ghosts(&format!("var x = 0\nghost var g = 0\n{commands}"));
        assert_eq!(shown(&program, &follow(&program, schedule).0), expected, "{commands}");
    }
}

#[test]
fn deleting_ghost_code_changes_no_run() {
    let commands = [
        "x := 1 - x",
        "await x == 1",
        "x := choose(0..1)",
        "either { x := 0 } or { x := 1 }",
        "fork {",
        "if x == 0 {",
        "while x == 0 {",
        "for i in 1..2 {",
        "loop {",
        "}",
        "}",
    ];
    let ghosts = ["g++", "g := 1 / x", "ghost { let k = x; if k == 1 { g := 0 } }"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2_000 {
        let (mut haunted, mut plain, mut open) = (String::new(), String::new(), 0);
        for _ in 0..8 {
            let (command, ghost) = (random.choice(commands).unwrap(), random.choice(ghosts).unwrap());
            haunted += &if random.bool() { format!("{ghost}\n") } else { String::new() };
            if command != "}" || open > 0 {
                open += i32::from(command.ends_with('{')) - i32::from(command == "}");
                [&mut haunted, &mut plain].into_iter().for_each(|text| *text += &format!("{command}\n"));
            }
        }
        let whole =
            |text: &str| format!("var x = 0\nghost var g: 0..2 = 0\n{text}{}", "}\n".repeat(open as usize));
        let programs = [
            with_ghosts(&whole(&haunted)),
            (*program(&whole(&haunted))).clone(),
            with_ghosts(&whole(&plain)),
        ];
        let mut states = programs.each_ref().map(State::new);
        for _ in 0..30 {
            let Some(turn) = random.choice(states[0].turns(&programs[0])) else { break };
            let after = [0, 1, 2].map(|index| {
                states[index].step(&programs[index], turn).unwrap_or_else(|error| panic!("{haunted}{error}"));
                (states[index].memory[0], states[index].turns(&programs[index]))
            });
            assert!(after[0] == after[1] && after[1] == after[2], "{haunted}");
        }
    }
}

#[test]
fn a_fault_in_ghost_code_is_reported_and_the_run_goes_on() {
    let program = with_ghosts("var x = 0\nghost var g: 0..1 = 1\natomic { g++; x := 1 }");
    let (state, steps) = follow(&program, "0");
    assert!(steps[0].fault.is_none() && steps[0].ghost_fault.is_some());
    assert_eq!(shown(&program, &state), "1 1");
}

#[test]
fn only_the_ghosts_that_a_property_depends_on_are_kept() {
    let program = program(
        "ghost var a = 0, b = 0, c = 0, d = 0\ninvariant a < 5\nloop { progress; b++; d++; ghost { if c == 0 { a := b } } }",
    );
    let kept: Vec<_> = program.code.variables.iter().map(|it| it.kind == VariableKind::Ghost).collect();
    assert_eq!(kept, [true, true, true, false]);
    assert_eq!(follow(&program, "0,0").0.memory, [2, 2, 0, 0]);
}
