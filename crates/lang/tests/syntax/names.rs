//! Every word that was added after the first release can still be a name, with the same meaning and the same steps.

use busywait_lang::semantics::{Outcome, State, compile};
use busywait_lang::syntax::{Highlight, highlight};

const WORDS: &str = "join co cobegin parbegin oc coend parend do critical noncritical fence ghost thread process \
    procedure function func fn def void int integer bool boolean enum struct mutex semaphore sem condition cond condvar \
    fifo strong weak spurious invariant finally property leadsto fairness memory counts choose lock unlock acquire \
    release wait P V down up post notify notify_all notifyAll broadcast trylock waiting random fetch_add exchange \
    test_and_set compare_and_swap tso accesses statements section forever new to from array mut exists forall elif \
    print sleep load max match switch throws static NULL Mutex Thread";

/// `W` stands for the word, in each place where it comes close to its use as a keyword.
const PROGRAMS: [&str; 8] = [
    "var x = 0, W = 1\nW := W + 1; W++\nW\n= 4\nif W > 0 W -= 1\nx := 1 +\n  W\nfork W := x * W\nloop { W--; break }",
    "var W = true, x = 0\nif x == 0 &&\n  W x := 1\nif W (x := 2)\neither W := false or x := 3 or await !W or W\nwhile W W = false",
    "var W[2] = 0\nsignal s\nW[0] := 1; for i in 0..W[0] W[i] += W[1 - i]\n{ W[1]++ }",
    "const W = 2\nvar x: W..W + 1 = W, a[W]: 0..W = 0\nx := a[W - 1] + W + 1",
    "var x = 0\nlet W = 1\n{ var y = W, z = 2; W := y + z }\nfor W in W..4 x += W\nassert all(W in 0..1, W < x)",
    "var x = 0\nproc f(W) { x += W }\nproc g(ref W, n) { W := n }\nproc h(n, W)\n  x := W\nf(1); g(x, 5); h(1, x + 1)",
    "var x = 0\nsignal s\nproc W(n) { x += n; return x }\nW(1); W (2)\nlet y = W(3)\nfork W(y)\neither x := y or W(1)\nif x > 0 W(1)",
    "var x = 0\nsignal W level 1 means x > 0\nsignal t[W in 0..1] level W\nfork owing t, W { x := 1 }\nawait x > 0",
];

/// The rule and the memory of each step, when the threads take turns.
fn run(source: &str) -> Vec<String> {
    let program = compile(source).unwrap_or_else(|errors| panic!("{source}\n{errors:#?}"));
    let (mut state, mut steps) = (State::new(&program), vec![]);
    while state.outcome == Outcome::Running {
        let turns = state.turns(&program);
        let step = state.step(&program, turns[steps.len() % turns.len()]).unwrap();
        steps.push(format!("{} {:?} {:?}", step.rule.name(), state.memory, state.outcome));
    }
    steps
}

#[test]
fn each_new_word_can_be_any_kind_of_name() {
    for program in PROGRAMS {
        let expected = run(&program.replace('W', "name"));
        assert!(expected.last().unwrap().ends_with("Finished"), "{program}");
        for word in WORDS.split(' ') {
            let source = program.replace('W', word);
            assert_eq!(run(&source), expected, "{source}");
            let is_name = |(span, kind): &(_, Highlight)| {
                *kind == Highlight::Name || source[busywait_lang::syntax::Span::range(*span)] != *word
            };
            assert!(highlight(&source).iter().all(is_name), "{source}");
        }
    }
}

#[test]
fn the_same_words_are_keywords_elsewhere() {
    let source = "var memory = 0; memory tso; semaphore mutex = 1; ghost var g = 0; signal critical counts g
        thread P { fence: P(mutex); critical; mutex.signal(); memory := 1 }";
    assert!(compile(&source.replace("counts g", "")).is_ok());
    let words = |wanted| {
        Vec::from_iter(
            highlight(source)
                .into_iter()
                .filter(|&(_, kind)| kind == wanted)
                .map(|(span, _)| &source[span.range()]),
        )
    };
    assert_eq!(
        words(Highlight::Keyword),
        ["var", "memory", "tso", "semaphore", "var", "thread", "P", "critical", "signal"]
    );
    assert_eq!(words(Highlight::Ghost), ["ghost", "signal", "counts"]);
}
