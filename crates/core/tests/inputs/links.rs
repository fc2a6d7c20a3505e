//! Links open whole, or say what happened to them.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use busywait_core::link::{self, Kind, LinkError, Playground, UNPACKED_BYTES};
use busywait_core::logic::Bundle;
use busywait_core::run::{Mode, Move};
use busywait_core::semantics::{Scheduler, Turn};
use fastrand::Rng;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

pub fn random_move(random: &mut Rng, most: u32) -> Move {
    let thread = random.u32(..=most);
    let count = |random: &mut Rng| *random.choice(&[0, 1, u64::MAX]).unwrap();
    let share = (random.u8(..4) == 0).then(|| Bundle { obligations: count(random), credits: count(random) });
    match random.u8(..7) {
        3 => Turn::flush(thread).into(),
        0 => Move::Intro { thread },
        1 => Move::Cancel { thread },
        2 => Move::Step { turn: Turn::step(thread, Some(random.u32(..=most))), share },
        _ => Move::Step { turn: thread.into(), share },
    }
}

/// Every field and every kind of move.
fn everything() -> Playground {
    let share = Some(Bundle { obligations: 1, credits: 300 });
    Playground {
        source: "fork exit; // Übung 🙂\r\nloop skip".into(),
        view: Some("proof".into()),
        mode: Mode::ByHand,
        moves: vec![
            Move::Step { turn: 0.into(), share: None },
            Move::Intro { thread: 1 },
            Move::Cancel { thread: 200 },
            Move::Step { turn: Turn::step(2, Some(1)), share: None },
            Move::Step { turn: 3.into(), share },
        ],
        at: Some(2),
        cycle_start: Some(4),
        scheduler: Some(Scheduler::Random { seed: 1 << 40 }),
        strict: true,
        lecture: true,
        verdict_hidden: true,
        guided_on_reveal: false,
    }
}

/// An envelope written from the manual, round any body.
fn envelope(mut body: Vec<u8>) -> String {
    body.resize(body.len() + 3 - (7 + body.len()) % 3, 0);
    let bytes =
        [&(body.len() as u32).to_be_bytes()[1..], &crc32fast::hash(&body).to_be_bytes(), &body].concat();
    format!("#bw{}", URL_SAFE_NO_PAD.encode(bytes))
}

fn escape(text: &str) -> String {
    utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
}

#[test]
fn links_of_version_1_open_for_ever() {
    let frozen = "#bwAABWsiiPSwEAY1BJyy_KVkityCyxVtDXVzg8J6k0L13hw_yZTbxcOfn5BQrF2ZkFjKwFRfn5aUyMTMxcDDxHeQQZpRjXMLEwMrEysrCxMzaAgAI7AwcDJwMAAAAA";
    assert_eq!(Playground::open(frozen), Ok(everything()));
    let starved =
        Playground { mode: Mode::Plain, scheduler: Some(Scheduler::Starve(1)), ..Playground::new("exit") };
    assert_eq!(Playground::open("#bwAAAUlTnb6AEAY2BJrcgsYWJkZGNiYgQAAAAA"), Ok(starved));
    for (frozen, kind) in
        [("#bwAAALg17c7wEBK0mtKAEAAAAA", Kind::Sheet), ("#bwAAALaGln7AECK0mtKAEAAAAA", Kind::Answers)]
    {
        assert_eq!(link::open(frozen).unwrap().holding(kind), Ok(&b"text"[..]));
        assert_eq!(
            Playground::open(frozen),
            Err(LinkError::WrongKind { found: kind, wanted: Kind::Playground })
        );
    }
}

#[test]
fn only_a_link_with_a_flush_has_version_2() {
    let version = |link: &Playground| URL_SAFE_NO_PAD.decode(&link.fragment().unwrap()[2..]).unwrap()[7];
    let hidden = Playground { guided_on_reveal: true, ..everything() };
    let flushes = Playground {
        moves: vec![Turn::from(1).into(), Turn::flush(1).into()],
        guided_on_reveal: true,
        ..Playground::new("exit")
    };
    assert_eq!((version(&hidden), version(&flushes)), (1, 2));
    assert_eq!(Playground::open("#bwAAARcbvT9wIAY2BJrcgsYWbi4ONiAAAA"), Ok(flushes));
}

#[test]
fn every_case_with_a_long_run_fits_in_a_mail() {
    let mut random = Rng::with_seed(1);
    for source in crate::cases() {
        let moves = (0..500).map(|_| Move::Step { turn: random.u32(..4).into(), share: None }).collect();
        let link = Playground { moves, ..Playground::new(source) };
        let url = link::url("https://example.org/courses/concurrency/#old", &link.fragment().unwrap());
        assert!(url.len() < 2_000 && url.ends_with(char::is_alphabetic), "{url}");
        assert_eq!(Playground::open(&url), Ok(link));
    }
}

#[test]
fn any_moves_come_back() {
    let mut random = Rng::with_seed(2);
    let link = Playground {
        moves: (0..2_000).map(|_| random_move(&mut random, u32::MAX)).collect(),
        ..everything()
    };
    assert_eq!(Playground::open(&link.fragment().unwrap()), Ok(link));
}

#[test]
fn links_survive_mail_and_chat() {
    // One whose digits have both of the characters that get tampered with.
    let links = (0..).map(|n| Playground { view: Some(format!("view {n}")), ..everything() });
    let mut links = links.map(|link| (link.fragment().unwrap(), link));
    let (fragment, link) =
        links.find(|(fragment, _)| fragment.contains("--") && fragment.contains('_')).unwrap();
    let url = link::url("https://example.org/bw/", &fragment);
    let wrapped = |gap| {
        url.as_bytes().chunks(24).map(|line| str::from_utf8(line).unwrap()).collect::<Vec<_>>().join(gap)
    };
    let mangled = [
        fragment.clone(),
        format!("#{fragment}"),
        format!(" <{url}>.\n"),
        format!("{url}."),
        format!("({url}), thanks"),
        format!("“{url}”"),
        format!("Dear all,\n{url}\nBest wishes"),
        format!("[{}…]({url})", &url[..50]),
        format!("{url}?utm_source=chat"),
        wrapped("\r\n"),
        wrapped("\n> "),
        wrapped("=\r\n"),
        wrapped("%20"),
        wrapped("\u{200b}"),
        wrapped("<wbr>"),
        url.replace('_', "\\_"),
        url.replace("--", "—"),
        url.replace('-', "–"),
        url.replace('#', "%23"),
        escape(&escape(&url)),
        format!("https://safe.example/?url={}&data=05%7C01", escape(&url)),
    ];
    for text in &mangled {
        assert_eq!(Playground::open(text).as_ref(), Ok(&link), "{text}");
        assert!(link::is_link(text) || text.starts_with("Dear"), "{text}");
    }
    assert_eq!(link::open_all(&format!("{url}\n{url}")).filter(Result::is_ok).count(), 2);
}

#[test]
fn programs_are_not_taken_for_links() {
    for source in crate::cases().iter().map(String::as_str).chain([
        "bwAAAA := 1",
        "# code\nexit",
        "// https://a.example/#code=exit\nskip",
    ]) {
        assert!(!link::is_link(source), "{source}");
    }
}

#[test]
fn every_cut_and_every_changed_digit_is_noticed() {
    let url = format!("#{}", everything().fragment().unwrap());
    for end in "#bw".len()..url.len() {
        assert_eq!(Playground::open(&url[..end]), Err(LinkError::Cut));
        for digit in ["A", "b", "7", "-", ""].into_iter().filter(|&digit| digit != &url[end..=end]) {
            let error = Playground::open(&[&url[..end], digit, &url[end + 1..]].concat()).unwrap_err();
            assert!(matches!(error, LinkError::Altered | LinkError::Cut), "{error}");
        }
    }
    assert_eq!(Playground::open("https://example.org/bw/"), Err(LinkError::NotALink));
}

#[test]
fn newer_links_say_so_unless_what_is_new_can_be_skipped() {
    assert_eq!(link::open(&envelope(vec![3, 0, 1, 2, 3])), Err(LinkError::Newer));
    assert_eq!(link::open(&envelope(vec![1, 9, 3, 0])), Err(LinkError::Newer));
    let with_field = |field: &[u8]| Playground::from_bytes(&[&everything().to_bytes(), field].concat());
    assert_eq!(with_field(&[99, 2, 7, 7]), Ok(everything()));
    assert_eq!(with_field(&[3, 1, 7]), Err(LinkError::Newer));
    assert_eq!(with_field(&[99, 3, 7, 7]), Err(LinkError::Malformed));
    assert_eq!(with_field(&[4, 1, 6]), Err(LinkError::Malformed));
}

#[test]
fn a_link_cannot_unpack_past_the_limits() {
    let packed = miniz_oxide::deflate::compress_to_vec(&vec![0; UNPACKED_BYTES + 1], 1);
    assert_eq!(link::open(&envelope([&[1, 0], &packed[..]].concat())), Err(LinkError::TooLarge));
    let moves = [&[3, 0x80, 0x80, 0x40][..], &vec![0; 1 << 20]].concat();
    assert_eq!(Playground::from_bytes(&moves), Err(LinkError::TooManyMoves));
}

#[test]
fn code_links_can_be_written_by_hand() {
    let example = "fork exit; loop skip";
    let url = format!("https://example.org/#code={}", escape(example));
    let links = [
        (url.clone(), example),
        ("#code=fork exit; loop skip".into(), example),
        ("code=fork+exit%3B+loop+skip".into(), example),
        (format!("<{url}>."), example),
        (format!("{url}."), example),
        (format!("[example]({url})"), example),
        (format!("{}\r\n{}", &url[..35], &url[35..]), example),
        (format!("https://safe.example/?url={}&data=1", escape(&url)), example),
        ("#code=x:=x+1%2B2%0Aawait%20a&&b#%E2%88%97".into(), "x:=x+1+2\nawait a&&b#∗"),
        ("#code=x := y % 2".into(), "x := y % 2"),
        ("#code=fork%20exti.".into(), "fork exti."),
        ("#code=".into(), ""),
    ];
    for (text, source) in links {
        assert_eq!(Playground::open(&text), Ok(Playground::new(source)), "{text}");
    }
}
