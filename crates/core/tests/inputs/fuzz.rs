//! Mutation fuzzing. The tests run a quick seeded batch, and `./x fuzz` a long one from any seed.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use busywait_core::link::{self, Kind, Playground};
use busywait_core::logic;
use busywait_core::run::{Mode, Move, Run};
use busywait_core::semantics::compile;
use busywait_core::signals;
use busywait_core::syntax::{Diagnostic, decode, parse, parse_assertion};
use fastrand::Rng;

use crate::pipeline::{assert_usable, exercise};

const PIECES: &str = "exit loop skip fork owing if else while for in await atomic either or and not assert progress \
    break continue return let var const proc ref signal cas faa swap true false done credit obs level means all any \
    thread process join co oc critical noncritical fence ghost mutex semaphore condition fifo weak spurious enum struct \
    invariant finally property leadsto fairness strong memory tso accesses counts choose bool void def lock wait notify \
    @ l: ~ ^ | << >> |= > < ⟨ ⟩ :: .lock() .f {obs(s)*x>0} \"text\" switch case match begin end until try with exists static \
    Exit Done elif then do range int { } ( ) [ ] ; , : ? .. := = += ++ -- + - * / % == != < <= && || ! |- /* */ // # ``` \
    0 1 2 -1 255 1000000 9223372036854775807 x i N {obs(0)} {obs(1)*credit} {false} {true} {} () \
    ∗ ⊢ ⊥ ≠ “ – … • 🙂 ﬂ é âˆ— \u{200b} \u{feff} \u{a0} \u{1b} & \\ . -> => ...";
const GAPS: [&str; 9] = ["", " ", " ", "\n", "\n  ", "\n\t", "\r", "\r\n", "\u{2028}"];

/// `FUZZ_CASES` seeds from `FUZZ_SEED` on.
fn seeds(quick: u64) -> Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().expect("a number"));
    let first = setting("FUZZ_SEED").unwrap_or(0);
    first..first + setting("FUZZ_CASES").unwrap_or(quick)
}

/// Goes on after a failure, and then shows the shortest inputs that failed.
fn fuzz<T: std::fmt::Debug>(quick: u64, make: impl Fn(&mut Rng) -> T, mut test: impl FnMut(&T)) {
    let failed = seeds(quick).filter_map(|seed| {
        let input = make(&mut Rng::with_seed(seed));
        catch_unwind(AssertUnwindSafe(|| test(&input))).err().map(|_| format!("seed {seed}: {input:?}"))
    });
    let mut failed: Vec<_> = failed.take(20).collect();
    failed.sort_by_key(String::len);
    assert!(failed.is_empty(), "{}", failed.join("\n"));
}

fn pick<'a>(random: &mut Rng, choices: &'a [impl AsRef<str>]) -> &'a str {
    choices[random.usize(..choices.len())].as_ref()
}

fn piece(random: &mut Rng) -> String {
    let pieces: Vec<_> = PIECES.split(' ').collect();
    [pick(random, &GAPS), pick(random, &pieces), pick(random, &GAPS)].concat()
}

/// Small pieces break the syntax. Whole commands and words of the same text mostly keep it.
fn mutate(text: &str, corpus: &[String], random: &mut Rng) -> String {
    let by_command = random.bool();
    let split = |text: &str| -> Vec<String> {
        let ends = |c: char| if by_command { ";\n}".contains(c) } else { !c.is_alphanumeric() };
        text.split_inclusive(ends).map(str::to_owned).chain([String::new()]).collect()
    };
    let mut parts = split(text);
    for _ in 0..random.usize(1..4) {
        let (at, other) = (random.usize(..parts.len()), random.usize(..parts.len()));
        match random.u8(..7) {
            0 => parts[at].clear(),
            1 => parts.swap(at, other),
            2 => parts[at] = parts[other].clone(),
            3 => parts.insert(at, piece(random)),
            4 => {
                parts[at] = parts[at]
                    .replace(|c: char| c.is_ascii_digit(), pick(random, &["0", "1", "2", "3", "200"]))
            }
            5 => parts.insert(
                at,
                pick(random, &["fork ", "loop ", "atomic ", "if true ", "progress;", "exit;"]).to_string(),
            ),
            _ => {
                let donor = split(pick(random, corpus));
                parts.insert(at, pick(random, &donor).to_owned());
            }
        }
    }
    parts.concat()
}

fn mutate_bytes(mut bytes: Vec<u8>, random: &mut Rng) -> Vec<u8> {
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..=bytes.len());
        match random.u8(..8) {
            0 => bytes.truncate(at),
            1..4 => bytes.insert(at, random.u8(..)),
            _ if at == bytes.len() => {}
            4 => _ = bytes.remove(at),
            _ => bytes[at] ^= 1 << random.u8(..8),
        }
    }
    bytes
}

fn programs() -> Vec<String> {
    let code = |text: &String| text.split_inclusive('\n').filter(|line| !line.starts_with("//")).collect();
    // Programs in the habits of other languages reach the advice, and the examples have every construct.
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders =
        ["../cli/tests/first-tries", "../../examples"].map(|folder| root.join(folder).read_dir().unwrap());
    let mut paths: Vec<_> = folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let others = paths.iter().map(|path| std::fs::read_to_string(path).unwrap());
    crate::cases().into_iter().chain(others).map(|text| code(&text)).collect()
}

#[test]
fn the_parser_takes_any_text() {
    let corpus = programs();
    let make = |random: &mut Rng| match random.u8(..4) {
        0 => decode(&mutate_bytes(pick(random, &corpus).into(), random)),
        _ => (0..random.usize(1..12)).map(|_| piece(random)).collect(),
    };
    fuzz(10_000, make, |source| {
        exercise(source);
        assert_usable(source, parse_assertion(source).err().as_slice());
        let codes =
            |source: &str| parse(source).diagnostics.iter().map(|found| found.code).collect::<Vec<_>>();
        assert_eq!(codes(&source.replace('\n', "\r\n")), codes(source));
    });
}

#[test]
fn a_message_marks_the_whole_of_a_typeset_keyword() {
    let marked = |source: &str, found: &[Diagnostic]| -> Vec<String> {
        let labels = found[0].labels.iter().map(|&(span, _)| span);
        labels.chain([found[0].span]).map(|span| source[span.range()].to_owned()).collect()
    };
    for fork in ["for\u{ad}k", "ｆｏｒｋ", "𝐟𝐨𝐫𝐤"] {
        let source = format!("{{obs(0)}} {fork} exit; loop skip");
        let checked = logic::check(&compile(&source).unwrap(), logic::Mode::Strict);
        assert!(marked(&source, &checked.diagnostics).contains(&fork.into()), "{:?}", checked.diagnostics);
    }
    for (fork, gap) in [("for\u{ad}k", " "), ("ｆｏｒｋ", " "), ("𝐟𝐨𝐫𝐤", " "), ("fork", "\u{200b}")]
    {
        let source = format!("var f = false; signal s means f; {fork}{gap}f := true; await f");
        let checked = signals::check(&compile(&source).unwrap());
        let repaired = checked.diagnostics[0].fixes[0].apply(&source);
        assert!(repaired.contains(&format!("{fork} owing s")), "{repaired}");
    }
    for (atomic, body) in
        [("atomi\u{ad}c", "{ fork skip }"), ("ａｔｏｍｉｃ", "{ fork skip }"), ("⟨", "fork skip ⟩")]
    {
        let source = format!("var x = 0; {atomic} {body}");
        assert!(marked(&source, &compile(&source).err().unwrap()).contains(&atomic.into()));
    }
}

#[test]
fn a_thread_is_not_started_inside_the_call_that_makes_it() {
    let offers = |source: &str| {
        let found = compile(source).err().unwrap();
        assert_usable(source, &found);
        found.iter().flat_map(|error| &error.fixes).any(|fix| fix.label.ends_with("where it starts"))
    };
    assert!(offers("proc f() {}\nt = threading.Thread(target=f)\nt.start()"));
    assert!(!offers("proc f() {}\nt = threading.Thread(target=f\nt.start()\n)"));
}

#[test]
fn the_whole_core_takes_any_program() {
    let (corpus, mut programs) = (programs(), 0);
    let make = |random: &mut Rng| mutate(pick(random, &corpus), &corpus, random);
    fuzz(2_000, make, |source| programs += u64::from(["proved", "rejected"].contains(&exercise(source))));
    let seeds = seeds(2_000);
    assert!(programs >= (seeds.end - seeds.start) / 10, "only {programs} reached the checkers");
}

#[test]
fn the_link_decoder_takes_any_text() {
    let corpus = programs();
    let make = |random: &mut Rng| {
        let moves = (0..random.usize(..8)).map(|_| crate::links::random_move(random, 2)).collect();
        let mode = random.choice([Mode::Plain, Mode::Guided, Mode::ByHand]).unwrap();
        let link = Playground { moves, mode, at: Some(1), ..Playground::new(pick(random, &corpus)) };
        match random.u8(..4) {
            0 => decode(&mutate_bytes(
                format!("<https://a.example/#{}>", link.fragment().unwrap()).into(),
                random,
            )),
            1 => format!("#code={}%{}", mutate(&link.source, &corpus, random), random.u8(..)),
            // Past the checksum, as only a forger gets.
            _ => link::seal(Kind::Playground, &mutate_bytes(link.to_bytes(), random)).unwrap(),
        }
    };
    fuzz(4_000, make, |text| {
        link::is_link(text);
        let Ok(link) = Playground::open(text) else { return };
        assert_eq!(Playground::open(&link.fragment().unwrap()), Ok(link.clone()));
        let Ok(program) = compile(&link.source) else { return };
        let Ok(mut run) = Run::new(program.into(), link.mode) else { return };
        let taken = link.moves.iter().filter(|&&next: &&Move| run.take(next).is_ok()).count();
        assert_eq!(run.past().len(), taken);
    });
}
