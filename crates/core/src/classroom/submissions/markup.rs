//! XML and HTML as a list of tokens, and a web page as the text that a browser would show.

use html_escape::decode_html_entities;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::text::holds_link;

/// Names are in lower case and have no prefix. `<br/>` opens and closes.
pub enum Token<'a> {
    Open(String, Attributes<'a>),
    Close(String),
    Text(String),
}

pub struct Attributes<'a>(BytesStart<'a>);

impl Attributes<'_> {
    pub fn get(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.html_attributes();
        let found = attributes.with_checks(false).flatten().find(|found| local_name(found.key.0) == name)?;
        Some(decode_html_entities(&found.value).into())
    }
}

fn local_name(name: &str) -> String {
    name.rsplit(':').next().unwrap_or(name).to_ascii_lowercase()
}

/// Tags need not match. Whatever follows a tag that cannot be read is given as text.
pub fn tokens(source: &str) -> impl Iterator<Item = Token<'_>> {
    let mut reader = Reader::from_str(source);
    let config = reader.config_mut();
    (config.allow_dangling_amp, config.allow_unmatched_ends) = (true, true);
    (config.check_end_names, config.expand_empty_elements) = (false, true);
    let mut has_failed = false;
    std::iter::from_fn(move || {
        while !has_failed {
            let start = reader.buffer_position() as usize;
            return Some(match reader.read_event() {
                Ok(Event::Eof) => break,
                Ok(Event::Start(tag)) => Token::Open(local_name(tag.name().0), Attributes(tag)),
                Ok(Event::End(tag)) => Token::Close(local_name(tag.name().0)),
                Ok(Event::Text(text)) => Token::Text(text.into_inner().into()),
                Ok(Event::CData(text)) => Token::Text(text.into_inner().into()),
                Ok(Event::GeneralRef(name)) => {
                    Token::Text(decode_html_entities(&format!("&{};", name.into_inner())).into())
                }
                Ok(_) => continue,
                Err(_) => {
                    has_failed = true;
                    Token::Text(source.get(start..).unwrap_or_default().into())
                }
            });
        }
        None
    })
}

pub fn is_html(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    ["<html", "<br>", "<br/", "<br ", "</p>", "</div>", "</pre>", "</a>", "</td>", "</li>", "<meta ", "<p>"]
        .iter()
        .any(|tag| text.contains(tag))
}

/// Adds the address of a link after its words, which begin at `start`, unless they are that address.
pub fn add_address(text: &mut String, start: usize, address: &str) {
    if holds_link(address) && !text.get(start..).is_some_and(|words| words.contains(address)) {
        *text += &format!(" <{address}> ");
    }
}

const BLOCKS: [&str; 12] =
    ["p", "div", "pre", "li", "tr", "table", "blockquote", "body", "h1", "h2", "h3", "h4"];

/// Headings and programs get back their `#` and backticks, in case the page was made from Markdown.
pub fn plain_text(html: &str) -> String {
    // A page that breaks lines with tags wraps its source freely. Any other may rely on its line ends.
    let is_wrapped = ["<br", "<BR", "MsoNormal"].iter().any(|sign| html.contains(sign));
    let (mut text, mut links) = (String::new(), vec![]);
    let (mut is_hidden, mut program, mut heading) = (false, None, 0);
    let end_line = |text: &mut String| *text += if text.ends_with('\n') { "" } else { "\n" };
    for token in tokens(html) {
        match token {
            Token::Open(name, attributes) => {
                if BLOCKS.contains(&name.as_str()) {
                    end_line(&mut text);
                }
                match name.as_str() {
                    "br" => text.push('\n'),
                    "td" | "th" if !text.ends_with('\n') => text.push('\t'),
                    "style" | "script" | "title" => is_hidden = true,
                    "pre" => program = Some(text.len()),
                    "h1" | "h2" => heading = text.len(),
                    "a" => links.push((text.len(), attributes.get("href").unwrap_or_default())),
                    "meta" => {
                        // A page that only redirects has `content="0; url=…"`.
                        let content = attributes.get("content").unwrap_or_default();
                        add_address(&mut text, usize::MAX, content.split_once('=').map_or("", |(_, to)| to));
                    }
                    _ => {}
                }
            }
            Token::Close(name) => {
                if BLOCKS.contains(&name.as_str()) {
                    end_line(&mut text);
                }
                match name.as_str() {
                    "style" | "script" | "title" => is_hidden = false,
                    "pre" => program.take().into_iter().for_each(|start| add_fence(&mut text, start)),
                    "h1" | "h2" if text.get(heading..).is_some_and(|title| !title.starts_with('#')) => {
                        text.insert_str(heading, if name == "h1" { "# " } else { "## " });
                    }
                    "a" => links.pop().into_iter().for_each(|(start, to)| add_address(&mut text, start, &to)),
                    _ => {}
                }
            }
            Token::Text(_) if is_hidden => {}
            Token::Text(words) if program.is_some() => text += &words,
            Token::Text(words) => add_words(&mut text, &words, is_wrapped),
        }
    }
    links.iter().for_each(|(_, address)| add_address(&mut text, usize::MAX, address));
    text.replace('\u{a0}', " ")
}

fn add_words(text: &mut String, words: &str, is_wrapped: bool) {
    for (index, line) in words.split('\n').enumerate() {
        if index == 0 {
            *text += line;
        } else if text.ends_with('\n') {
            *text += line.trim_start_matches([' ', '\t']);
        } else if is_wrapped {
            *text += &format!(" {}", line.trim_start_matches([' ', '\t']));
        } else {
            *text += &format!("\n{line}");
        }
    }
}

/// Makes a program of the text from `start` on, unless it has its backticks or is more than a program.
fn add_fence(text: &mut String, start: usize) {
    let Some((before, block)) = text.split_at_checked(start) else { return };
    let is_marked = ["```", "## ", "busywait answers"].iter().any(|sign| block.contains(sign));
    let title = before.lines().rev().find(|line| !line.trim().is_empty()).unwrap_or_default();
    if !is_marked && !holds_link(block) && title.starts_with("##") {
        text.insert_str(start, "```\n");
        *text += "```\n";
    }
}
