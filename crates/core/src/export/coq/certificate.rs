//! A certificate, packed into the machine integers that `coq/Signals/Unpack.v` reads.

use busywait_kernel::certificate::{Bag, Certificate, Site, View};

use super::too_large;
use crate::syntax::Diagnostic;

const MOST_VIEWS: usize = 250_000;
/// Numbers in the tables once Coq has unpacked them, which decides its memory.
const MOST_NUMBERS: usize = 8_000_000;
/// Numbers that Coq's checker passes over, which decides its time.
const MOST_WORK: usize = 400_000_000;

const DIGITS_IN_A_WORD: usize = 15;
const WORDS_IN_A_LINE: usize = 6;
const WORDS_IN_AN_ARRAY: usize = 3_000;

/// Defines `packed`, a list of arrays.
pub fn definitions(certificate: &Certificate) -> Result<String, Diagnostic> {
    if certificate.sites.iter().map(|site| site.views.len()).sum::<usize>() > MOST_VIEWS {
        return Err(too_large(&format!("{MOST_VIEWS} views")));
    }
    let mut packer = Packer::default();
    packer.certificate(certificate);
    if packer.numbers > MOST_NUMBERS {
        return Err(too_large(&format!("{MOST_NUMBERS} numbers in the certificate")));
    }
    if work(certificate) > MOST_WORK {
        return Err(too_large(&format!("{MOST_WORK} operations to check the certificate")));
    }
    let word = |digits: &[u8]| {
        let word = digits.iter().rfold(1, |word, &digit| word << 4 | u64::from(digit));
        format!("{word:#x}")
    };
    let words: Vec<_> = packer.digits.chunks(DIGITS_IN_A_WORD).map(word).collect();
    let (mut text, mut names) = (String::new(), String::new());
    for (number, words) in words.chunks(WORDS_IN_AN_ARRAY).enumerate() {
        let lines: Vec<_> = words.chunks(WORDS_IN_A_LINE).map(|line| line.join("; ")).collect();
        text += &format!("Definition words_{number} := [|\n{} | 0 |].\n", lines.join(";\n"));
        names += &format!("words_{number} :: ");
    }
    Ok(format!("{text}Definition packed := ({names}nil)%list.\n"))
}

/// An estimate. Coq keeps memories and bags as lists, so each use of one passes over it.
fn work(certificate: &Certificate) -> usize {
    let size = |bag: &Bag| bag.runs().map(|(run, _)| run.len()).sum::<usize>();
    let of_site = |site: &Site| {
        let step = 100 + site.memory.len() + 4 * size(&site.counts);
        let of_view = |view: &View| {
            let private = &certificate.privates[view.private as usize];
            let shares = size(&private.owed) + size(&private.tokens);
            view.branches.len() * (step + 4 * shares) + site.effects.len() * (20 + shares)
        };
        site.views.iter().map(of_view).fold(0, usize::saturating_add)
    };
    certificate.sites.iter().map(of_site).fold(0, usize::saturating_add)
}

#[derive(Default)]
struct Packer {
    digits: Vec<u8>,
    numbers: usize,
}

impl Packer {
    fn certificate(&mut self, certificate: &Certificate) {
        self.number(certificate.ranks.iter().map(Vec::len).max().unwrap_or(0) as u64);
        self.list(&certificate.first, |packer, &private| packer.number(private));
        self.list(&certificate.privates, |packer, private| {
            packer.number(private.thread.position);
            packer.list(&private.thread.locals, Self::value);
            packer.bag(&private.owed);
            packer.bag(&private.tokens);
        });
        self.list(&certificate.levels, |packer, levels| {
            packer.list(levels, |packer, &level| packer.number(level))
        });
        self.list(&certificate.ranks, |packer, rank| {
            packer.list(rank, |packer, &(number, bound)| {
                [number, bound].into_iter().for_each(|it| packer.number(it))
            });
        });
        self.list(&certificate.sites, Self::site);
    }

    fn site(&mut self, site: &Site) {
        self.list(&site.memory, Self::value);
        self.bag(&site.counts);
        self.number(site.levels);
        self.list(&site.effects, |packer, effect| {
            packer.bag(&effect.makers);
            packer.bag(&effect.owed);
            packer.number(effect.after);
            packer.number(effect.is_progress);
        });
        self.list(&site.views, |packer, view| {
            packer.number(view.private);
            packer.number(view.rank);
            packer.list(&view.branches, |packer, next| {
                packer.optional(next.and_then(|next| next.private));
                packer.optional(next.and_then(|next| next.child));
                packer.number(next.map_or(0, |next| next.site));
            });
        });
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.number(items.len() as u64);
        // Past the limit the rest is of no use.
        for item in items {
            if self.numbers <= MOST_NUMBERS {
                write(self, item);
            }
        }
    }

    fn bag(&mut self, bag: &Bag) {
        self.list(&bag.runs().collect::<Vec<_>>(), |packer, (run, count)| {
            packer.number(run.start);
            packer.number(run.end - run.start);
            packer.number(*count);
            packer.numbers += 2 * (run.len() - 1);
        });
    }

    fn optional(&mut self, index: Option<u32>) {
        self.number(index.map_or(0, |index| u64::from(index) + 1));
    }

    fn value(&mut self, &value: &i64) {
        self.number((value << 1 ^ value >> 63) as u64);
    }

    fn number(&mut self, number: impl Into<u64>) {
        let mut number = number.into();
        while number >= 8 {
            self.digits.push(8 | (number & 7) as u8);
            number >>= 3;
        }
        self.digits.push(number as u8);
        self.numbers += 1;
    }
}
