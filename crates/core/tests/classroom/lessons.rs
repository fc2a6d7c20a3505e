//! Every lesson, solved and got wrong, and the progress that students have stored on them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use busywait_core::classroom::{Answers, Attempt, Exercise, Judge, Matcher, Sheet};

use super::{ROOT, accepts, changed, moves, predicts, program, refuses};

/// What the first release exports once all its lessons are solved.
const FIRST_PROGRESS: &str = include_str!("frozen/progress-1.txt");
/// The keys under which it stores the work on them, in the same order.
const FIRST_FINGERPRINTS: &str = "6af0bc5b cfb4d7fd deeef233 03dd55ec 03f9c3cc 56bf4d09 7f97db6e fc20fb01 \
                                  5ce444e9 deea59fa 8e85995b 235dfa22 59231ece 69d46da9 907c1484 80baf0a5";

fn entries(folder: &Path) -> BTreeSet<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// Each lesson comes with a name such as `paper/fair`.
fn tracks() -> Vec<Vec<(String, Sheet)>> {
    let name =
        |path: &Path| path.file_stem().unwrap().to_str().unwrap().split_once('-').unwrap().1.to_owned();
    let track = |folder: &PathBuf| {
        let files = entries(folder).into_iter().filter(|file| !file.ends_with("track.json"));
        let open = |file: &Path| Sheet::open(&fs::read_to_string(file).unwrap()).unwrap();
        files.map(|file| (format!("{}/{}", name(folder), name(&file)), open(&file))).collect()
    };
    entries(&Path::new(ROOT).join("lessons")).iter().map(track).collect()
}

pub fn lessons() -> Vec<(String, Sheet)> {
    tracks().concat()
}

/// The one sheet that the page makes of them.
fn all_lessons() -> Sheet {
    let exercises = lessons().into_iter().flat_map(|(_, lesson)| lesson.exercises).collect();
    Sheet { title: "Lessons".into(), exercises, ..lessons().remove(0).1 }
}

/// The answer that the hints give. Then likely mistakes and ways round the point, with part of what is said about each.
fn answers_to(name: &str, given: &str) -> (Attempt, Vec<(Attempt, &'static str)>) {
    let with = |changes: &[(&str, &str)]| changed(given, changes);
    let put = |old: &str, new: &str| with(&[(old, new)]);
    let guess = |right, wrong| (predicts(right), vec![(predicts(wrong), "The answer is not")]);
    let signal = |declared: &str, fork: &str| with(&[("fork", fork), ("\n\n", &format!("\n{declared}\n"))]);
    let (faults, diverges, unproved) = ("The program faults", "The program diverges", "do not prove it");
    match name {
        "concurrency/threads" => (moves("0 0 1"), vec![(moves("0 1"), "Go back")]),
        "concurrency/lost-update" => {
            (moves("1 2 2 2 2 2 1 1 0 0"), vec![(moves("1 2 2 1 2 2 2 1 0 0 0"), "ended")])
        }
        "concurrency/race" => {
            (moves("0 0 1 2 1 2 1 2 1"), vec![(moves("0 0 1 1 2 1 1"), "No step has faulted")])
        }
        "concurrency/lock" => (
            with(&[("await !locked", "await cas(locked, false, true)"), ("locked := true", "")]),
            vec![
                (put("locked := true", "atomic { locked := true }"), faults),
                (put("locked := true", "cas(locked, false, true)"), faults),
            ],
        ),
        "concurrency/deadlock" => (moves("0 1 1 1 0 1"), vec![(moves("0 1 1 1 0"), "no step of `right`")]),
        "concurrency/turns" => guess("fails", "holds"),
        "concurrency/starvation" => (moves("0 1 0 1 1"), vec![(moves("0 1 1 1"), "no step of thread 0")]),
        "concurrency/peterson" => {
            let wait = |condition| put("!wants[1 - me]", condition);
            let wrong = ["turn == me", "!wants[1 - me] && turn == me", "!wants[1 - me] || me == 0"];
            (wait("!wants[1 - me] || turn == me"), wrong.map(|text| (wait(text), "The program")).into())
        }
        "concurrency/server" => (
            with(&[("request := false", "reply := true"), ("reply := true ", "request := false")]),
            vec![(put("request := false  //", "//"), faults)],
        ),
        "concurrency/lock-order" => {
            let refund = |locks| put("lock(b)  // edit\n  lock(a)  // edit", locks);
            (refund("lock(a)\n  lock(b)"), vec![(refund("lock(a)"), faults)])
        }
        "concurrency/semaphores" => {
            let around = |before, after| with(&[("// edit", before), ("// edit", after)]);
            (
                around("wait(filled)", "signal(space)"),
                vec![
                    (around("wait(filled)", ""), diverges),
                    (around("wait(filled); signal(space)", ""), faults),
                    (around("await items > 0", "signal(space)"), faults),
                    (put("// edit", "// edit wait(filled)"), "Line 10: All that follows `//`"),
                ],
            )
        }
        "concurrency/monitors" => (
            put("if items", "while items"),
            vec![
                (put("if items == 0 { wait(added, m) }", "await items > 0"), diverges),
                (put("if items == 0 { wait(added, m) }", "unlock(m); await items > 0; lock(m)"), faults),
            ],
        ),
        "concurrency/fences" => (
            put("// edit\n    await", "fence\n    await"),
            vec![(put("// edit", "fence"), faults), (put("// edit\n    turn", "fence\n    turn"), faults)],
        ),
        "concurrency/mailbox" => {
            let mailbox = |places, take| {
                program(&format!(
                    "var box = 0\nsemaphore space = {places}\nsemaphore filled = 0\n\
                     proc put(value) {{ wait(space); box := value; signal(filled) }}\n\
                     proc take() {{ wait(filled); {take} }}"
                ))
            };
            let take = "let got = box; signal(space); return got";
            let flag = "var box = 0\nvar full = false\nproc put(value) { await !full; box := value; full := true }\n\
                        proc take() { await full; let got = box; full := false; return got }";
            (
                mailbox(1, take),
                vec![
                    (mailbox(1, "signal(space); return box"), "The numbers arrive in order"),
                    (mailbox(2, take), "A full box"),
                    (
                        program(
                            "var value = 0\nproc put(value) { value := value }\nproc take() { return 0 }",
                        ),
                        "hides",
                    ),
                    (program(flag), "Two senders and two receivers"),
                ],
            )
        }

        "paper/scheduler" => (moves("0 0 1"), vec![(moves("0 0 0 0"), "No thread has run `exit`")]),
        "paper/unfair" => (moves("0 0 0"), vec![(moves("0 0 1"), "ended with `exit`")]),
        "paper/fair" => (moves("0 0 0 0 1 2 0 1"), vec![(moves("0 0 0 0 1 0 1"), "no step of thread 2")]),
        "paper/predict" => guess("terminates", "diverges"),
        "paper/obligations" => {
            (moves("0+ 0 0/1/0"), vec![(moves("0+ 0 0/0/1"), "thread 0 with 1 obligation")])
        }
        "paper/reading" => guess("proved", "rejected"),
        "paper/exit" => (
            put("loop skip", "{false}\nloop skip\n{false}"),
            vec![(put("loop skip", "{obs(0) * credit}\nloop skip\n{false}"), "PR-Exit")],
        ),
        "paper/loop" => {
            let before = |assertion| put("loop skip", &format!("{{{assertion}}}\n  loop skip\n  {{false}}"));
            let wrong = [
                (before("obs(0)"), "no credit"),
                (before("obs(1) * credit"), "waits while it holds 1 obligation"),
                (before("credit"), "not a strict proof"),
                (before("false"), "not a strict proof"),
                (put("loop skip", "obs(0) * credit\n  loop skip"), "Line 4: The `{` after `fork`"),
                (before("obs(1) * credit => obs(0)"), "two assertions in a row"),
            ];
            (before("obs(0) * credit"), wrong.into())
        }
        "paper/view-shifts" => (
            put("loop skip", "{obs(0) * credit}\nloop skip\n{false}"),
            vec![(put("loop skip", "{obs(0) * credit(3)}\nloop skip\n{false}"), "does not follow")],
        ),
        "paper/fork-and-frame" => {
            let from = |fork| {
                let child = ("  exit", "  {obs(1)} exit {false} {obs(0)}");
                with(&[("fork", fork), child, ("loop skip", "{obs(0) * credit} loop skip {false}")])
            };
            (from("{obs(1) * credit}\nfork"), vec![(from("{obs(1)}\nfork"), "PR-Fork")])
        }
        "paper/soundness" => (
            moves("0+ 0 0/1/0 1+ 1 1/2/0"),
            vec![(moves("0+ 0 0/1/0 1+ 1 1/1/0"), "thread 1 with 1 obligation and 1 credit")],
        ),
        "paper/your-own" => {
            let waits = "{obs(0) * credit} loop skip {false} {obs(0)}";
            let exits = "{obs(2) * credit(2)} fork { {obs(2)} exit {false} {obs(0)} } {obs(0) * credit(2)}";
            let assumes = "{obs(0) * credit(2)} fork { {obs(0)} exit {false} {obs(0)} } {obs(0) * credit(2)}";
            (
                program(&format!("{{obs(0)}} {exits} fork {{ {waits} }} {waits}")),
                vec![
                    (program("fork exit; fork { loop skip }; loop skip"), "not a strict proof"),
                    (program(&format!("{assumes} fork {{ {waits} }} {waits}")), "no credit"),
                    (
                        program("{obs(0)} exit {false} loop skip {false} loop skip {false} {obs(0)}"),
                        "loop skip",
                    ),
                ],
            )
        }

        "proving-locks/waiting" => (
            moves("0 1 1 1 0"),
            vec![(moves("0 0"), "no step of thread 1"), (moves("0 1 1 0"), "`done` needs")],
        ),
        "proving-locks/why-prove" => guess("diverges", "terminates"),
        "proving-locks/signals" => (
            signal("signal ready means flag", "fork owing ready"),
            vec![
                (signal("signal ready means flag", "fork"), unproved),
                (signal("signal ready means true", "fork"), unproved),
            ],
        ),
        "proving-locks/join" => {
            let owing = |meaning| signal(&format!("signal working {meaning}"), "fork owing working");
            let wrong = ["means finished == N", "counts finished"];
            (owing("counts N - finished"), wrong.map(|text| (owing(text), unproved)).into())
        }
        "proving-locks/spin-lock" => (
            signal("signal free means !locked", "fork"),
            vec![
                (signal("signal free means locked", "fork"), unproved),
                (signal("signal free means !locked", "fork owing free"), unproved),
            ],
        ),
        "proving-locks/levels" => (
            with(&[("thanked level 0", "thanked level 2"), ("replied level 0", "replied level 1")]),
            vec![(put("replied level 0", "replied level 1"), unproved)],
        ),
        "proving-locks/ticket-lock" => {
            let served = |rest| signal(&format!("signal served[t in 0..N-1] {rest}"), "fork");
            let wrong = ["level t means t < owner", "means next <= t || t < owner"];
            (
                served("level t means next <= t || t < owner"),
                wrong.map(|text| (served(text), unproved)).into(),
            )
        }
        "proving-locks/reading" => guess("proved", "rejected"),
        "proving-locks/outline" => {
            let around = |before, after| {
                let owes = "{obs(served[ticket])";
                put(
                    "await owner == ticket",
                    &format!("{owes}{before}}} await owner == ticket {owes}{after}}}"),
                )
            };
            let holds = " * owner == ticket";
            let by_number = around("", "").program.unwrap().replace("served[ticket]", "served[i]");
            let wrong = [
                (around("", ""), "Line 12: The outline does not show that the thread owes each member"),
                (program(&by_number), "After `let ticket = faa(next, 1)`"),
                (program(given), "Line 11: This command has no assertion"),
                (around(holds, holds), "not a strict proof"),
                (around(" * next == ticket + 1", holds), "not a strict proof"),
            ];
            (around("", holds), wrong.into())
        }
        "proving-locks/every-n" => {
            let passed =
                |rest| signal(&format!("signal passed{rest} means t < turn"), "fork owing passed[i]");
            let for_three = changed(&passed("[t in 1..N] level t").program.unwrap(), &[("N: 1..", "N")]);
            (
                passed("[t in 1..N] level t"),
                vec![
                    (passed("[t in 1..N]"), unproved),
                    (passed("[t in 1..3] level t"), unproved),
                    (for_three, "The program has changed"),
                ],
            )
        }
        "proving-locks/coq" => {
            let levels = |inner, outer| {
                let inner = format!("signal inner_free level {inner} means !inner");
                signal(&format!("{inner}\nsignal outer_free level {outer} means !outer"), "fork")
            };
            (levels(0, 1), vec![(levels(1, 0), unproved), (levels(0, 0), unproved)])
        }
        "proving-locks/your-own" => {
            let park = "var taken: 0..2 = 0\nsignal parked counts taken\nproc leave() { taken := taken - 1 }\n\
                        proc enter() { atomic { await taken < 2; taken := taken + 1 } }";
            let but = |old, new| changed(park, &[(old, new)]);
            (
                program(park),
                vec![
                    (but("atomic ", ""), "At most two cars"),
                    (but("taken < 2", "taken < 1"), "Two cars can be inside"),
                    (but("signal parked counts taken", ""), "It is proved"),
                ],
            )
        }
        _ => panic!("“{name}” has no answers here"),
    }
}

#[test]
fn every_lesson_is_solved_and_refuses_likely_mistakes() {
    for (name, lesson) in lessons() {
        println!("{name}");
        let [exercise] = &lesson.exercises[..] else { panic!("a lesson has one exercise") };
        assert_eq!((lesson.is_lesson, &lesson.warnings[..]), (true, &[][..]));
        assert!(exercise.hints.len() >= 2 && !exercise.takeaway.is_empty());
        let (judge, (right, wrong)) = (Judge::new(exercise).unwrap(), answers_to(&name, &exercise.program));
        let advice = judge.review().unwrap();
        // The first release's programs stay as they are, since progress is stored under them.
        let needs_no_choice = advice.iter().any(|advice| advice.starts_with("Pressing Step"));
        assert!(!needs_no_choice || FIRST_FINGERPRINTS.contains(&exercise.fingerprint()));
        accepts(&judge, &right);
        assert!(!wrong.is_empty());
        wrong.iter().for_each(|(attempt, reason)| refuses(&judge, attempt, reason));
    }
}

#[test]
fn advice_keeps_to_what_the_exercise_allows_and_gives_no_answer_away() {
    let advice = |name: &str, change: (&str, &str)| {
        let exercise = lessons().into_iter().find(|lesson| lesson.0 == name).unwrap().1.exercises.remove(0);
        let first = Judge::new(&exercise)
            .unwrap()
            .judge(&changed(&exercise.program, &[change]))
            .diagnostics
            .remove(0);
        format!("{} {}", first.message, first.hints.join(" "))
    };
    let unknown = advice("concurrency/peterson", ("!wants[1 - me]", "!wants[other]"));
    assert!(unknown.ends_with("the exercise has: `wants` and `turn`."), "{unknown}");
    assert!(advice("proving-locks/signals", ("\n\n", "\nsignal open means door\n")).ends_with("`flag`."));
    assert!(advice("proving-locks/levels", ("var", "var")).ends_with("Only the levels are wrong."));
    assert!(
        advice("proving-locks/spin-lock", ("\n\n", "\nsignal s means locked\n"))
            .contains("true at the start")
    );
    let declaring = |signal: &str, owing| format!("signal {signal}\nfor i in 1..N {{\n  fork {owing}");
    for (name, signal, owing, told) in [
        ("join", "s counts finished", "owing s", "Count what is still to come"),
        (
            "ticket-lock",
            "s[t in 0..N-1] level t means owner != t || next <= t",
            "",
            "the signal's declaration",
        ),
        ("every-n", "s[t in 1..3] level t means t < turn", "owing s[i]", "the signal's declaration"),
    ] {
        let said =
            advice(&format!("proving-locks/{name}"), ("for i in 1..N {\n  fork", &declaring(signal, owing)));
        assert!(said.contains(told), "{said}");
    }
    for (owed, is_bare) in [("served", true), ("served[i]", false)] {
        let around = format!("{{obs({owed})}} await owner == ticket {{obs({owed})}}");
        let said = advice("proving-locks/outline", ("await owner == ticket", &around));
        assert_eq!(said.contains("`served` is the whole family"), is_bare, "{said}");
    }
    assert!(advice("concurrency/mailbox", ("return 0", "return 0; put(1)")).starts_with("This never runs"));
    assert!(advice("concurrency/mailbox", ("return 0", "return box")).contains("Declare it at the top"));
}

#[test]
fn each_track_explains_a_word_or_symbol_no_later_than_its_programs_use_it() {
    let notation = "var const let proc thread fork loop skip exit await assert if while for atomic cas faa return \
                    memory tso join invariant critical noncritical progress mutex lock unlock semaphore signal wait \
                    notify_all means counts owing level obs credit := .. == != ++ || && % *";
    let uses = |text: &str, word: &str| match word.starts_with(char::is_alphabetic) {
        true => text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|found| found == word),
        false => text.contains(word),
    };
    for track in tracks() {
        let mut explained = String::new();
        for (name, lesson) in track {
            let Exercise { text, program, .. } = &lesson.exercises[0];
            explained += &format!("{text}\n");
            let code: Vec<_> = program.lines().flat_map(|line| line.split("//").next()).collect();
            for word in notation.split_whitespace() {
                assert!(uses(&explained, word) || !uses(&code.join("\n"), word), "{name} uses `{word}`");
            }
        }
    }
}

#[test]
fn no_two_lessons_share_a_title_or_the_key_of_their_progress() {
    let exercises = all_lessons().exercises;
    let titles: BTreeSet<_> = exercises.iter().map(|exercise| &exercise.title).collect();
    let keys: BTreeSet<_> = exercises.iter().map(Exercise::fingerprint).collect();
    assert_eq!((titles.len(), keys.len()), (exercises.len(), exercises.len()));
}

#[test]
fn progress_from_the_first_release_is_found_in_storage_and_imports_whole() {
    let (sheet, answers) = (all_lessons(), Answers::open(FIRST_PROGRESS).unwrap());
    let places = FIRST_FINGERPRINTS.split_whitespace().map(|key| {
        sheet
            .exercises
            .iter()
            .position(|exercise| exercise.fingerprint() == key)
            .expect("a lesson has that key")
    });
    for (answer, place) in places.enumerate() {
        let mut alone = answers.clone();
        for (_, other) in alone.answers.iter_mut().enumerate().filter(|(other, _)| *other != answer) {
            other.attempt = Attempt::default();
        }
        for file in [&answers, &alone] {
            let matching = Matcher::new(&sheet).answers(file).unwrap();
            assert_eq!(matching.answers[place], Some(answer), "{}", file.answers[answer].title);
            accepts(&Judge::new(&sheet.exercises[place]).unwrap(), &file.attempts(&sheet, &matching)[place]);
        }
    }
}
