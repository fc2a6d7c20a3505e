//! The stepper in `coq/Signals/Program.v` against the one in Rust, on random programs and schedules.

use std::fs;

use busywait_core::export::coq::{self, END_OF_LIBRARY};
use busywait_core::semantics::program::Options;
use busywait_core::semantics::{Outcome, Program, State, Turn, compile};
use busywait_core::syntax::ast::MemoryModel;
use fastrand::Rng;

use crate::{files, repository, tool};

const DECLARATIONS: &str = "\
var x: -9000000000000000000..9000000000000000000 = -7, y: -40..40 = 2, a[3]: -9..9 = [1, -2, 3], b = false
ghost var g: 0..3 = 0
fifo mutex m
proc add(ref to, amount) { to += amount; return to }
";

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

fn integer(rng: &mut Rng, depth: u32) -> String {
    let Some(depth) = depth.checked_sub(1) else {
        return pick(rng, "x y n a[1] a[n%3] 1 2 3 (-3) (-1) 0 7 x y n 62 3037000500").to_owned();
    };
    let (left, right) = (integer(rng, depth), integer(rng, depth / 2));
    match rng.u8(..10) {
        0 => format!("({} ? {left} : {right})", boolean(rng, depth)),
        1 => format!("{}({}, {left} % 4)", pick(rng, "faa swap fetch_or"), pick(rng, "x y a[2]")),
        2 => format!("(-{left})"),
        3 => format!("({left} {} {})", pick(rng, "<< >>"), pick(rng, "1 2 n y")),
        _ => format!("({left} {} {right})", pick(rng, "+ - * / % & | ^")),
    }
}

fn boolean(rng: &mut Rng, depth: u32) -> String {
    let inner = depth.saturating_sub(1);
    match rng.u8(..if depth == 0 { 4 } else { 9 }) {
        0 => pick(rng, "b !b").to_owned(),
        1..=3 => format!("({} {} {})", integer(rng, inner), pick(rng, "== != < <= > >="), integer(rng, 0)),
        4 | 5 => format!("({} {} {})", boolean(rng, inner), pick(rng, "&& ||"), boolean(rng, inner)),
        6 => format!("cas(y, {}, {})", pick(rng, "y 2 n"), integer(rng, inner)),
        _ => format!(
            "{}(k in {}..2, a[k] > {})",
            pick(rng, "all any"),
            pick(rng, "0 1 3"),
            pick(rng, "0 n (-5)")
        ),
    }
}

fn block(rng: &mut Rng, depth: u32) -> String {
    let command = |rng: &mut Rng| match rng.u8(..if depth == 0 { 11 } else { 19 }) {
        0..=2 => format!("{} {}", pick(rng, "x:= x+= x-= n:="), integer(rng, 2)),
        3 => format!("{} := {} % 9", pick(rng, "y a[n%3] a[y%4]"), integer(rng, 2)),
        4 => format!("b := {}", boolean(rng, 2)),
        5 => format!("n := choose({}..{})", pick(rng, "0 (-2) a[1]"), pick(rng, "0 2 a[0]")),
        6 => format!("atomic {{ await {}; for j in 0..n % 3 {{ x += j }}; progress }}", boolean(rng, 1)),
        7 => "n := add(a[n % 3], 1); g++".to_owned(),
        8 => format!("assert {} || {}", boolean(rng, 1), boolean(rng, 1)),
        9 => "lock(m); y++; unlock(m)".to_owned(),
        10 => pick(rng, "progress progress skip exit").to_owned(),
        11 | 12 => {
            format!("if {} {{ {} }} else {{ {} }}", boolean(rng, 2), block(rng, depth - 1), block(rng, 0))
        }
        13 => format!("while {} {{ {} }}", boolean(rng, 1), block(rng, 0)),
        14 => format!("for i{depth} in n % 3..2 {{ n += i{depth}; {} }}", block(rng, depth - 1)),
        15 => format!("either {{ {} }} or {{ {} }}", block(rng, 0), block(rng, depth - 1)),
        16 => format!("fork {{ {} }}; join", block(rng, 0)),
        _ => format!("fork {{ {} }}", block(rng, depth - 1)),
    };
    (0..rng.u8(1..4)).map(|_| command(rng)).collect::<Vec<_>>().join("; ")
}

/// `replay` gives a list for each turn: the number of branches, and how the step ended or a checksum of the state.
const REPLAY: &str = "
Module Replay.
Import ZArith List ListNotations System Program.
Local Open Scope Z_scope.
Definition numbers (P : pool thread) (m : memory) : list Z :=
  m ++ flat_map (fun id => match thread_at P id with
    | Some t => Z.of_nat id :: Z.of_N (position t) :: locals t | None => [] end) (seq 0 (length P)).
Definition checksum (values : list Z) : Z := fst (fold_left (fun '(sum, n) v => (sum + n * (v + 1), n + 1)) values (0, 1)).
Fixpoint replay (p : program) (s : state (semantics p)) (turns : list (Z * Z)) : list (list Z) :=
  match turns with
  | [] => []
  | (id, choice) :: rest =>
    let t := Build_turn (Z.to_nat id) (Z.to_nat choice) in
    let branches := match thread_at (fst s) (who t) with Some t => Z.of_nat (length (step p t (snd s))) | None => 0 end in
    match outcome_of s t with
    | Some (Moves next child m progress) =>
      let P := next_pool (fst s) (who t) next child in [branches; Z.b2z progress; checksum (numbers P m)] :: replay p (P, m) rest
    | Some Stops => [[branches; 2]]
    | _ => [[branches; 3]]
    end
  end.
End Replay.
Import ZArith List ListNotations.
";

fn checksum(state: &State) -> i128 {
    let threads = state.pool.iter().flat_map(|(&id, thread)| {
        [id.into(), thread.position.into()].into_iter().chain(thread.locals.iter().copied())
    });
    state.memory.iter().copied().chain(threads).zip(1..).map(|(value, n)| n * (i128::from(value) + 1)).sum()
}

/// A goal that holds if Coq sees what Rust sees on a random schedule, and the number of its steps.
fn goal(program: &Program, rng: &mut Rng) -> (String, usize) {
    let (mut state, mut turns, mut seen) = (State::new(program), vec![], vec![]);
    while let Some(turn @ Turn { thread, action }) =
        rng.choice(state.turns(program)).filter(|_| turns.len() < 40)
    {
        let branches = state.branches(program, &state.pool[&thread]).unwrap_or(1);
        let Ok(step) = state.step(program, turn) else { break };
        turns.push(format!("({thread}, {})", action.branch().unwrap_or(0)));
        seen.push(match state.outcome {
            _ if step.ghost_fault.is_some() => format!("[{branches}; 3]"),
            Outcome::Exited | Outcome::Faulted => format!("[{branches}; 2]"),
            _ => format!("[{branches}; {}; {}]", u8::from(step.progress), checksum(&state)),
        });
        if step.ghost_fault.is_some() {
            break;
        }
    }
    let replay = format!("Replay.replay Lowered.the_program (System.first_state _) [{}]%Z", turns.join("; "));
    (format!("Goal {replay} = [{}]%Z. vm_compute. reflexivity. Qed.\n", seen.join("; ")), turns.len())
}

/// Gives the number of steps that were compared.
fn assert_steppers_agree(programs: impl Iterator<Item = Program>, rng: &mut Rng) -> usize {
    let (mut library, mut modules, mut steps) = (String::new(), String::new(), 0);
    for (number, program) in programs.enumerate() {
        let program = program.lowered(Options { ghosts: true, ..program.options.clone() }).unwrap();
        let Ok(export) = coq::with_certificate(&program, &Default::default()) else { continue };
        let (first, own) = export.split_once(END_OF_LIBRARY).unwrap();
        first.clone_into(&mut library);
        modules += &format!("Module M{number}.\n{}", &own[..own.find("(** * The certificate").unwrap()]);
        for _ in 0..2 {
            let (goal, length) = goal(&program, rng);
            modules += &goal;
            steps += length;
        }
        modules += &format!("End M{number}.\n");
    }
    if tool::is_installed() {
        let text = format!("{library}{END_OF_LIBRARY}{REPLAY}{modules}");
        tool::check_export(&text).unwrap_or_else(|error| panic!("{error}"));
    }
    steps
}

fn random_programs(seed: u64) -> impl Iterator<Item = Program> {
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(move || {
        let model = if rng.u8(..4) == 0 { "memory accesses" } else { "" };
        let [first, second] = [(); 2].map(|()| block(&mut rng, 2));
        let source = format!("{model}\n{DECLARATIONS}let n = 1\nfork {{ {first} }}\n{second}");
        compile(&source).unwrap_or_else(|errors| panic!("{}\nin\n{source}", errors[0].message))
    })
}

#[test]
fn the_steppers_agree_on_random_programs() {
    assert!(assert_steppers_agree(random_programs(1).take(60), &mut Rng::with_seed(2)) > 1_000);
}

#[test]
#[ignore = "takes minutes: ./x coq"]
fn the_steppers_agree_on_the_examples_and_on_more_random_programs() {
    let sources =
        files(&repository().join("examples"), "bw").into_iter().map(|path| fs::read_to_string(path).unwrap());
    let examples = sources.filter_map(|source| compile(&source).ok());
    let without_buffers = examples.filter(|program| !matches!(program.code.model, MemoryModel::Tso { .. }));
    let programs = without_buffers.chain(random_programs(3).take(400));
    assert!(assert_steppers_agree(programs, &mut Rng::with_seed(4)) > 10_000);
}
