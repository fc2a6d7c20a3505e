//! Answers are found in every form in which students send them.

use std::io::Write;

use base64::Engine;
use busywait_core::classroom::{Grader, Row, Sheet, find_submissions};
use busywait_core::link::Playground;

use super::formats::{ANSWERS, SHEET};
use super::grading::{SITE, from, graded, link};

/// Each row as its name, status and source.
fn found_in(name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    let describe = |row: &Row| format!("{}|{}|{}", row.name, row.status.name(), row.source);
    graded(&[(name, bytes.as_ref())]).rows().iter().map(describe).collect()
}

#[test]
fn links_are_found_in_a_column() {
    let expected = [
        "Ada|graded|t.csv, row 3: Núñez, A., 1,5",
        "|unreadable|t.csv, row 4: Bo, 2,5",
        "Cy|graded|t.csv, row 5: Cy, 3",
    ];
    for separator in [",", ";", "\t"] {
        let text = format!(
            "Export\r\nStudent|Link|Time\r\n\"Núñez, A.\"|{}|\"1,5\"\r\nBo||\"2,5\"\r\nCy|<{}>|3\r\n||\r\n",
            from("Ada"),
            from("Cy")
        );
        let text = text.replace('|', separator);
        assert_eq!(found_in("t.csv", &text), expected);
        assert_eq!(found_in("t.csv", text.chars().map(|c| c as u8).collect::<Vec<_>>()), expected);
        assert_eq!(
            found_in("t.csv", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
            expected
        );
    }
    let first_is_missing = format!("Student,Link\nBo,\nAda,{}\n", from("Ada"));
    assert_eq!(
        found_in("pasted", first_is_missing),
        ["|unreadable|pasted, row 2: Bo", "Ada|graded|pasted, row 3: Ada"]
    );
}

#[test]
fn links_are_found_in_lists_pages_and_mail() {
    let (ada, bo) = (from("Ada"), from("Bo"));
    let list = format!("{ada}\n\n{SITE}\n{bo}\n{ada}\n");
    assert_eq!(
        found_in("l", list),
        ["Ada|graded|l, line 1", "|unreadable|l, line 3", "Bo|graded|l, line 4", "Ada|duplicate|l, line 5"]
    );

    let wrapped = |text: &str, joint| {
        text.as_bytes().chunks(72).map(|line| str::from_utf8(line).unwrap()).collect::<Vec<_>>().join(joint)
    };
    let mail = format!(
        "Dear all, here it is:\n> <{}>.\nThanks, Ada (https://example.org/ada)\n> The sheet: {}",
        wrapped(&ada, "\n> "),
        link(SHEET)
    );
    assert_eq!(found_in("m", mail), ["Ada|graded|m, line 2"]);
    assert_eq!(found_in("p.html", format!("<p><a href=\"{ada}\">\n{ada}</a></p>")), ["Ada|graded|p.html"]);

    let attached = wrapped(&base64::engine::general_purpose::STANDARD.encode(ANSWERS), "\r\n");
    let saved = format!(
        "Content-Type: text/plain\r\n\r\n{}\r\n--b\r\nContent-Transfer-Encoding: base64\r\n\r\n{attached}\r\n--b--",
        wrapped(&bo, "=\r\n")
    );
    assert_eq!(found_in("m.eml", saved), ["Bo|graded|m.eml", "Zoë Müller|graded|m.eml"]);
}

#[test]
fn a_file_of_huge_links_is_read_only_so_far() {
    let huge = link(&format!("{ANSWERS}{}", " ".repeat(4 << 20)));
    let grader = graded(&[("many", format!("{huge}\n").repeat(500).as_bytes())]);
    let [first, .., last] = grader.rows() else { panic!() };
    assert!(
        grader.rows().len() < 20 && first.note.contains("limit of 1 MiB") && last.note.contains("Split it")
    );
}

/// Each row as its name and its score, or else its note.
fn marks_in(name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    graded(&[(name, bytes.as_ref())]).rows().iter().map(mark).collect()
}

fn mark(row: &Row) -> String {
    row.score().map_or(row.note.clone(), |score| format!("{} {score}", row.name))
}

const FULL_MARKS: [&str; 1] = ["Zoë Müller 4"];

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(vec![]);
    for (name, bytes) in files {
        let file = archive.new_file(*name).compression_method(rawzip::CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        let mut counter = config.wrap(std::io::sink());
        counter.write_all(bytes).unwrap();
        entry.write_all(&miniz_oxide::deflate::compress_to_vec(bytes, 1)).unwrap();
        entry.finish(counter.finish().unwrap().1).unwrap();
    }
    archive.finish().unwrap()
}

#[test]
fn real_files_are_graded() {
    for (file, expected) in [
        ("class.zip", &["Ann Lee 4", "Bo Ng 4", "Di Fu 4", "Ed Roe 4", "Çem Öz 4"][..]),
        ("preamble.txt", &["Preamble 4"]),
        ("quoted-printable.eml", &["Åda =1+1 1"]),
        ("report.docx", &["Docx 4"]),
        ("rewritten-link.eml", &["Åda =1+1 1"]),
        ("textedit.rtf", &["RtfText 4"]),
    ] {
        let bytes =
            std::fs::read(format!("{}/tests/classroom/sent/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let mut grader = Grader::new(Sheet::open(include_str!("sent/sheet.txt")).unwrap(), SITE).unwrap();
        find_submissions(file, &bytes).into_iter().for_each(|found| grader.add(found));
        assert_eq!(grader.rows().iter().map(mark).collect::<Vec<_>>(), expected, "{file}");
        assert!(grader.rows().iter().all(|row| row.note.is_empty()), "{:?}", grader.rows());
    }
}

#[test]
fn every_line_of_a_list_has_a_row() {
    let (ada, cy) = (from("Ada"), from("Cy"));
    let program = format!("{SITE}#{}", Playground::new("exit").fragment().unwrap());
    let list = format!(
        "Week 1:\nAda L: {ada}\nBo: {}\nCy: {cy}\nDi: {program}\nEd: {SITE}\nFay: {}\nGus: I forgot\nHal: {SITE}#code=exit",
        link(SHEET),
        &from("Fay")[..90]
    );
    let unreadable = |line, name| format!("|unreadable|l, line {line}: {name}");
    let mut expected =
        vec!["Ada|graded|l, line 2: Ada L".into(), unreadable(3, "Bo"), "Cy|graded|l, line 4: Cy".into()];
    expected.extend((5..).zip(["Di", "Ed", "Fay", "Gus", "Hal"]).map(|(line, name)| unreadable(line, name)));
    assert_eq!(found_in("l", list), expected);
    assert_eq!(found_in("l", format!("Ada: {ada}\nBo: {}", link(SHEET))).len(), 2);

    for one_student in [
        format!("Name: Ada\nStudent number: 12\nLink: {ada}"),
        format!("Dear Dr X,\nIt is late: sorry.\n{ada}\nPhone: 12\nWeb: https://example.org/ada"),
    ] {
        assert_eq!(marks_in("l", one_student), ["Ada 4"]);
    }

    let cut = &cy[..cy.len() - 30];
    for text in
        [format!("{cut} {ada}"), format!("{ada}\n{cut}"), format!("Here are two.\n{ada} and {cut}\nBye now")]
    {
        let marks = marks_in("l", &text);
        assert!(marks.len() == 2 && marks.iter().any(|mark| mark.contains("cut short")), "{marks:?}");
    }
    assert_eq!(marks_in("t.csv", format!("Ada,{ada},{cut}")).len(), 2);
    assert_eq!(marks_in("l", format!("[{}…]({ada})", &ada[..40])), ["Ada 4"]);
}

#[test]
fn a_first_row_is_a_student_unless_it_has_headings() {
    let ada = from("Ada");
    for (first, rows) in [
        ("Bo,b@example.org,I lost my link", 2),
        ("Bo,,forgot", 2),
        ("Bo,,https://example.org/", 2),
        ("Full name,,Paste it here", 1),
        ("Wer,Adresse,Abgabe", 1),
    ] {
        assert_eq!(found_in("t.csv", format!("{first}\nAda,a@example.org,{ada}")).len(), rows, "{first}");
    }
}

#[test]
fn answers_are_found_among_other_text() {
    let escaped = ANSWERS.replace('ë', "&euml;").replace('ü', "&#252;");
    let each_line = |text: &str, write: &dyn Fn(&str) -> String| text.lines().map(write).collect::<String>();
    let rendered = "<p>busywait answers, format 1</p>\n<h1>Frozen</h1>\n<p>name: Zoë Müller</p><h2>Guess</h2><p>prediction: diverges</p>\
        <h2>Choose</h2><p>moves: 0:1 0</p><h2>Share</h2><p>ghost moves: 0+ 0 0/1/0</p>\
        <h2>Mend</h2><pre><code>var x = false\nvar y = 0\nx := 0 &lt; 1\ny := 1</code></pre>";
    for text in [
        format!("Dear Dr X,\n\nhere: my answers.\n{ANSWERS}\nBest wishes,\nZoë (https://example.org/zoe)"),
        format!("Hello\n````\n{ANSWERS}````\nThanks"),
        format!("She wrote this:\n{}", each_line(ANSWERS, &|line| format!("> {line}\n"))),
        format!("{ANSWERS}\nYou wrote:\n{}", each_line(SHEET, &|line| format!("> {line}\n"))),
        each_line(&escaped, &|line| format!("<p dir=ltr><span>{line}</span></p>")),
        format!(
            "<html><style>p > a {{}}</style><div>Hi<br>{}</div>",
            escaped.replace('\n', "<br />\n").replace(" :=", "&nbsp;:=")
        ),
        format!("<p>Hi & bye</p><pre>{escaped}</pre>"),
        format!("<p>{escaped}</p>"),
        rendered.into(),
        format!("Name,Text\nZoë,\"<p>Hi</p><p>{}</p>\"\n", escaped.replace('\n', "<br>")),
        format!("Name,Text\nZoë,\"Hi\n{ANSWERS}\"\n"),
        format!(
            "{{\\rtf1{{\\fonttbl{{\\f0 Arial;}}}}{{\\*\\generator x}}\\pard {}}}",
            ANSWERS.replace('\n', "\\par\n").replace('ë', "\\'eb").replace('ü', "\\u252?")
        ),
        format!(
            "Subject: hw\nContent-Transfer-Encoding: Quoted-Printable\n\nHi=2C\n{}",
            ANSWERS.replace('=', "=3D").replace('ë', "=C3=\n=AB").replace('ü', "=C3=BC")
        ),
    ] {
        assert_eq!(marks_in("sent", &text), FULL_MARKS, "{text}");
    }
    let two = format!("{ANSWERS}\n{}", ANSWERS.replace("Zoë Müller", "Bo"));
    assert_eq!(marks_in("sent", two), ["Zoë Müller 4", "Bo 4"]);
}

#[test]
fn a_mail_has_one_row_for_its_several_forms() {
    let attached = base64::engine::general_purpose::STANDARD.encode(zip(&[("a.txt", ANSWERS.as_bytes())]));
    let mail = format!(
        "From: Zoë <z@example.org>\nContent-Type: multipart/mixed;\n boundary=b\n\n--b\nContent-Type: text/plain\n\n{0}\n\
         --b\nContent-Type: text/html\n\n<a href='{0}'>mine</a> <a href='{1}'>the sheet</a>\n\
         --b\nContent-Transfer-Encoding: base64\nContent-Disposition: attachment; filename=\"a.zip\"\n\n{attached}\n--b--\n",
        link(ANSWERS),
        link(SHEET)
    );
    assert_eq!(found_in("m", &mail), ["Zoë Müller|graded|m: z@example.org"]);
    let attached_only = mail.replace(&link(ANSWERS), "");
    assert_eq!(found_in("m", attached_only), ["Zoë Müller|graded|m: z@example.org/a.zip/a.txt"]);
    let mailbox = format!("From z Mon\n{mail}\nFrom b Mon\nFrom: b@example.org\nSubject: hw\n\nI forgot.\n");
    assert_eq!(found_in("m", mailbox)[1..], ["|unreadable|m: b@example.org"]);
}

#[test]
fn links_that_proofpoint_rewrote_are_read() {
    let (ada, bo) = (from("Ada"), from("Bo"));
    let version_2 = |link: &str| {
        let encoded = link.replace('-', "-2D").replace('_', "-5F").replace(':', "-3A").replace('#', "-23");
        format!("https://urldefense.proofpoint.com/v2/url?u={}&d=DwM&c=a-b_c&e=", encoded.replace('/', "_"))
    };
    let version_3 =
        |link: &str| format!("https://urldefense.com/v3/__{}__;Iw!!Ajve!Yoj$", link.replace('#', "*"));
    let redirect = |link: &str| {
        format!(
            "https://example.org/?url={}&x=1",
            link.replace('*', "%2A").replace('/', "%2F").replace('&', "%26")
        )
    };
    for rewrite in [&version_2 as &dyn Fn(&str) -> String, &version_3, &|link| redirect(&version_3(link))] {
        let (ada, bo) = (rewrite(&ada), rewrite(&bo));
        assert_eq!(
            marks_in("l", format!("Mine is {}\n> {} and so on", &ada[..120], &ada[120..])),
            ["Ada 4"],
            "{ada}"
        );
        for text in [
            format!("{ada} {bo}"),
            format!("A,{ada}\nB,{bo}"),
            format!("<a href=\"{ada}\">a</a><br><a href=\"{bo}\">b</a>"),
        ] {
            assert_eq!(marks_in("l", &text), ["Ada 4", "Bo 4"], "{text}");
        }
    }
    let written =
        "https://urldefense.com/v3/__https://example.org/*code=fork*20exit**Aloop*20skip__;IyU7ICU!!a!b$";
    assert_eq!(Playground::open(written).unwrap().source, "fork exit; loop skip");
}

#[test]
fn office_files_are_read() {
    let paragraphs: String = ANSWERS
        .lines()
        .map(|line| format!("<w:p><w:r><w:t>{line}</w:t></w:r><w:r><w:delText>x</w:delText></w:r></w:p>"))
        .collect();
    assert_eq!(marks_in("a.docx", zip(&[("word/document.xml", paragraphs.as_bytes())])), FULL_MARKS);
    let paragraphs: String =
        ANSWERS.lines().map(|line| format!("<text:p>{}</text:p>", line.replace(' ', "<text:s/>"))).collect();
    assert_eq!(
        marks_in("a.odt", zip(&[("mimetype", b""), ("content.xml", paragraphs.as_bytes())])),
        FULL_MARKS
    );

    let (ada, bo) = (from("Ada"), from("Bo"));
    let relations = format!("<Relationships><Relationship Id=\"rId1\" Target=\"{SITE}\"/></Relationships>");
    let fragment = bo.split_once('#').unwrap().1;
    let hidden = format!(
        "<w:p><w:hyperlink r:id=\"rId1\" w:anchor=\"{fragment}\"><w:r><w:t>here</w:t></w:r></w:hyperlink></w:p>"
    );
    let files =
        [("word/document.xml", hidden.as_bytes()), ("word/_rels/document.xml.rels", relations.as_bytes())];
    assert_eq!(marks_in("a.docx", zip(&files)), ["Bo 4"]);

    let strings = format!(
        "<sst><si><t>Name</t></si><si><t>Link</t></si><si><r><t>{}</t></r><r><t>{}</t></r></si></sst>",
        &ada[..50],
        &ada[50..]
    );
    let cells = format!(
        r#"<sheetData><row><c r="A1" t="s"><v>0</v></c><c r="C1" t="s"><v>1</v></c></row>
        <row><c r="A2"><v>17</v></c><c r="C2" t="s"><v>2</v></c></row><row><c r="A4" t="inlineStr"><is><t>Cy</t></is></c></row>
        <row><c r="C5" t="s"><v>1</v></c></row></sheetData><hyperlink ref="C5" r:id="rId1" location="{fragment}"/>"#
    );
    let workbook = zip(&[
        ("xl/workbook.xml", b""),
        ("xl/sharedStrings.xml", strings.as_bytes()),
        ("xl/worksheets/sheet1.xml", cells.as_bytes()),
        ("xl/worksheets/_rels/sheet1.xml.rels", relations.as_bytes()),
    ]);
    assert_eq!(
        found_in("x", workbook),
        ["Ada|graded|x, row 2: 17", "|unreadable|x, row 4: Cy", "Bo|graded|x, row 5"]
    );
}

#[test]
fn an_archive_has_a_row_for_each_file_and_is_unpacked_only_so_far() {
    let inner = zip(&[("a.txt", ANSWERS.as_bytes()), ("__MACOSX/a.txt", b"x"), ("._a.txt", b"x")]);
    let class = zip(&[("Zoë/work.zip", &inner), ("Bo/cut.zip", &inner[..60]), ("Bo/.DS_Store", b"x")]);
    assert_eq!(found_in("c", class), ["|unreadable|c/Bo/cut.zip", "Zoë Müller|graded|c/Zoë/work.zip/a.txt"]);
    let nested = (0..20).fold(inner, |inner, _| zip(&[("z", &inner)]));
    assert!(marks_in("c", nested)[0].contains("too many other archives"));

    let large = zip(&[("large", &vec![b' '; 33 << 20])]);
    let names: Vec<_> = (10..22).map(|number| format!("b{number}")).collect();
    let mut files: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), &large[..])).collect();
    files.push(("a", ANSWERS.as_bytes()));
    let marks = marks_in("c", zip(&files));
    assert!(marks.len() == 13 && marks[0] == FULL_MARKS[0], "{marks:?}");
    assert!(marks[1].contains("limit of 32 MiB") && marks[12].contains("limit of 256 MiB"), "{marks:?}");
}

#[test]
fn damaged_files_of_every_format_have_a_row_and_do_not_panic() {
    let mut random = fastrand::Rng::with_seed(10);
    let pieces = [
        "<", ">", "</h2>", "<h1>", "<pre>", "</a>", "é", "\\", "{", "}", "\n", "&", "*", "=", "://", "\\u",
        "\\'",
    ];
    let samples = [
        format!("<p>é<a href=\"{}\">é</a><h2>é</h2><pre>é</pre></p>", from("Ada")),
        "{\\rtf1 \\'e9\\u233?{\\*\\fldinst é}}".into(),
        "From: é\nContent-Transfer-Encoding: quoted-printable\n\n=C3=\n--b\nContent-Type: é\n\né".into(),
        "é: https://urldefense.com/v3/__é*é**A__;Iw!! https://urldefense.com/v2/url?u=é-23bwA&".into(),
    ];
    for sample in samples.iter().cycle().take(4_000) {
        let mut text: Vec<String> = sample.chars().map(String::from).collect();
        for _ in 0..random.usize(1..6) {
            text.insert(random.usize(..=text.len()), pieces[random.usize(..pieces.len())].into());
        }
        let found = find_submissions("a", text.concat().as_bytes());
        assert!(
            !found.is_empty()
                && found.iter().all(|found| found.text.as_ref().err().is_none_or(|why| !why.contains("bug")))
        );
    }
}
