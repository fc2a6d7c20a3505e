//! Random formulas, decided here and by Z3. Z3 reads text that the test writes itself, so the simplifier is tested too.

use std::io::Write;
use std::process::{Command, Stdio};

use busywait_solver::{Answer, Function, Solver, Term, Terms, script};
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Linear,
    Quantified,
    Nonlinear,
}

struct Generator {
    rng: Rng,
    terms: Terms,
    kind: Kind,
    variables: Vec<(Term, String)>,
    functions: [Function; 2],
}

impl Generator {
    fn new(seed: u64, kind: Kind) -> Self {
        let mut terms = Terms::default();
        let variables = ["a", "b", "c"].map(|name| (terms.variable(name), name.to_string())).to_vec();
        let functions = [terms.function("f", None), terms.function("g", None)];
        Self { rng: Rng::with_seed(seed), terms, kind, variables, functions }
    }

    fn constant(&mut self, value: i64) -> (Term, String) {
        (self.terms.number(value), if value < 0 { format!("(- {})", -value) } else { value.to_string() })
    }

    fn number(&mut self, depth: u32) -> (Term, String) {
        let (form, small) = (self.rng.u32(0..if depth == 0 { 3 } else { 12 }), self.rng.i64(-3..=3));
        match form {
            0 => return self.constant(small),
            1..=3 => return self.variables[self.rng.usize(..self.variables.len())].clone(),
            _ => {}
        }
        let (a, a_text) = self.number(depth - 1);
        let (b, b_text) = match form {
            6 | 7 if self.kind != Kind::Nonlinear => self.constant(if small == 0 { 2 } else { small }),
            _ => self.number(depth - 1),
        };
        let (term, head) = match form {
            4 => (self.terms.add(a, b), "+".into()),
            5 => (self.terms.subtract(a, b), "-".into()),
            6 => (self.terms.multiply(a, b), "*".into()),
            7 if self.rng.bool() => (self.terms.quotient(a, b), "div".into()),
            7 => (self.terms.remainder(a, b), "mod".into()),
            8 => (self.terms.apply(self.functions[1], &[a, b]), "g".into()),
            9 => {
                let (condition, text) = self.formula(depth - 1);
                (self.terms.choose(condition, a, b), format!("ite {text}"))
            }
            _ => return (self.terms.apply(self.functions[0], &[a]), format!("(f {a_text})")),
        };
        (term, format!("({head} {a_text} {b_text})"))
    }

    fn formula(&mut self, depth: u32) -> (Term, String) {
        let form = self.rng.u32(0..if depth == 0 { 3 } else { 8 });
        if form == 7 && self.kind == Kind::Quantified {
            let ((low, low_text), (high, high_text)) = (self.number(0), self.number(0));
            let (variable, name) = (self.terms.variable("j"), format!("j{}", self.variables.len()));
            self.variables.push((variable, name.clone()));
            let (body, text) = self.formula(depth - 1);
            self.variables.pop();
            let text = format!("(forall (({name} Int)) (=> (<= {low_text} {name} {high_text}) {text}))");
            return (self.terms.for_all(variable, low, high, body), text);
        }
        let [(a, a_text), (b, b_text)] =
            [(); 2].map(|()| if form < 4 { self.number(depth) } else { self.formula(depth - 1) });
        let (term, head) = match form {
            0 => (self.terms.at_most(a, b), "<="),
            1 => (self.terms.less(a, b), "<"),
            2 | 3 => (self.terms.equal(a, b), "="),
            4 => (self.terms.and(&[a, b]), "and"),
            5 => (self.terms.or(&[a, b]), "or"),
            6 => (self.terms.implies(a, b), "=>"),
            _ => return (self.terms.not(a), format!("(not {a_text})")),
        };
        (term, format!("({head} {a_text} {b_text})"))
    }
}

fn z3(script: String) -> Vec<String> {
    let mut child = Command::new("z3")
        .arg("-in")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("z3 is installed");
    let mut input = child.stdin.take().unwrap();
    std::thread::spawn(move || input.write_all(script.as_bytes()));
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap().lines().map(String::from).collect()
}

/// Returns the shares of formulas that were refuted and left unknown, in percent.
fn compare(kind: Kind, count: u64) -> (u64, u64) {
    let count = count * std::env::var("BUSYWAIT_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let (mut queries, mut refuted, mut unknown) = (String::from("(set-option :rlimit 2000000)\n"), vec![], 0);
    for seed in 0..count {
        let mut generator = Generator::new(seed, kind);
        let formulas: Vec<_> = (0..3 + seed % 8).map(|_| generator.formula(2)).collect();
        let (terms, mut solver) = (&mut generator.terms, Solver::new(300_000));
        for (at, formula) in formulas.iter().enumerate() {
            solver.track(formula.0);
            // Earlier checks must not spoil later ones.
            if at % 3 == 1 {
                solver.check(terms);
            }
        }
        match solver.check(terms) {
            Answer::Unsatisfiable(core) => {
                queries += "(push)(declare-const a Int)(declare-const b Int)(declare-const c Int)";
                queries += "(declare-fun f (Int) Int)(declare-fun g (Int Int) Int)\n";
                queries.extend(core.iter().map(|&at| format!("(assert {})\n", formulas[at].1)));
                let used: Vec<_> = core.iter().map(|&at| formulas[at].0).collect();
                let printed = script(terms, &[("used", &used), ("lemmas", solver.lemmas())]);
                queries += &format!("(check-sat)(pop)\n(push)\n{printed}(check-sat)(pop)\n");
                refuted.extend([seed; 2]);
            }
            Answer::Satisfiable(mut model) if kind == Kind::Linear => {
                for (formula, text) in &formulas {
                    assert_eq!(model.value(terms, *formula), Some(1), "seed {seed}: the model breaks {text}");
                }
            }
            Answer::Satisfiable(_) => {}
            Answer::Unknown => unknown += 1,
        }
    }
    let answers = z3(queries);
    assert_eq!(answers.len(), refuted.len(), "{answers:?}");
    for (answer, seed) in answers.iter().zip(&refuted) {
        assert!(
            answer == "unsat" || (answer == "unknown" && kind != Kind::Linear),
            "seed {seed}: Z3 says {answer}"
        );
    }
    assert!(answers.iter().filter(|answer| *answer == "unknown").count() * 20 < answers.len());
    println!("{count} formulas: {} refuted, {unknown} unknown", refuted.len() / 2);
    (refuted.len() as u64 * 50 / count, unknown * 100 / count)
}

#[test]
fn linear_formulas_get_a_true_model_or_a_core_that_z3_refutes() {
    let (refuted, unknown) = compare(Kind::Linear, 600);
    assert!((20..80).contains(&refuted) && unknown < 3, "{refuted}% refuted, {unknown}% unknown");
}

#[test]
fn z3_refutes_the_quantified_formulas_that_are_refuted_here() {
    assert!(compare(Kind::Quantified, 300).0 >= 20);
}

#[test]
fn z3_refutes_the_nonlinear_formulas_that_are_refuted_here() {
    assert!(compare(Kind::Nonlinear, 300).0 >= 20);
}

#[test]
fn an_overflow_or_an_empty_budget_is_never_a_contradiction() {
    let mut terms = Terms::default();
    let x = terms.variable("x");
    let contradiction = [terms.less(x, Term::ZERO), terms.less(Term::ONE, x)];
    let check = |terms: &mut Terms, work| {
        let mut solver = Solver::new(work);
        contradiction.iter().for_each(|&formula| solver.assume(formula));
        solver.check(terms)
    };
    assert!(matches!(check(&mut terms, 1000), Answer::Unsatisfiable(_)));
    assert!(matches!(check(&mut terms, 3), Answer::Unknown));
    let largest = terms.number(i64::MAX);
    terms.add(largest, Term::ONE);
    assert!(matches!(check(&mut terms, 1000), Answer::Unknown));
}
