//! Bytes of some kind, compressed, checksummed and versioned, as text that is safe in a URL.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use super::LinkError;

/// Room for the longest program with the longest run.
pub const UNPACKED_BYTES: usize = 8 << 20;

pub(super) const PREFIX: &str = "bw";
/// Version 2 only adds a kind of move, so a link without that move is still written as version 1.
const NEWEST_VERSION: u8 = 2;
/// The length and the checksum. They are laid out alike in every version, so that a link that is
/// newer can be told from one that is damaged.
const HEADER: usize = 3 + 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Playground = 0,
    Sheet = 1,
    Answers = 2,
}

impl Kind {
    const ALL: [Kind; 3] = [Kind::Playground, Kind::Sheet, Kind::Answers];

    pub fn description(self) -> &'static str {
        match self {
            Self::Playground => "a program",
            Self::Sheet => "an exercise sheet",
            Self::Answers => "a student's answers",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Envelope {
    pub kind: Kind,
    pub contents: Vec<u8>,
}

impl Envelope {
    /// The contents, if they are of that kind.
    pub fn holding(&self, wanted: Kind) -> Result<&[u8], LinkError> {
        if self.kind == wanted {
            Ok(&self.contents)
        } else {
            Err(LinkError::WrongKind { found: self.kind, wanted })
        }
    }
}

/// The fragment of a link, without its `#`.
pub fn seal(kind: Kind, contents: &[u8]) -> Result<String, LinkError> {
    seal_as(1, kind, contents)
}

pub(super) fn seal_as(version: u8, kind: Kind, contents: &[u8]) -> Result<String, LinkError> {
    if contents.len() > UNPACKED_BYTES {
        return Err(LinkError::TooLarge);
    }
    let mut body = vec![version, kind as u8];
    body.extend(compress_to_vec(contents, 9));
    // The text then has no spare bits and ends in a letter: a last `-` or `_` is left out of a link by chat programs.
    body.resize(body.len() + 3 - (HEADER + body.len()) % 3, 0);
    let mut bytes = (body.len() as u32).to_be_bytes()[1..].to_vec();
    bytes.extend(crc32fast::hash(&body).to_be_bytes());
    bytes.extend(body);
    Ok(format!("{PREFIX}{}", URL_SAFE_NO_PAD.encode(bytes)))
}

/// `digits` are the base64url digits after the prefix. Any beyond the stated length are not the link's.
pub(super) fn unseal(digits: &[u8]) -> Result<Envelope, LinkError> {
    let decode = |bytes: usize| {
        let digits = digits.get(..bytes.div_ceil(3) * 4).ok_or(LinkError::Cut)?;
        URL_SAFE_NO_PAD.decode(digits).map_err(|_| LinkError::Altered)
    };
    let number = |bytes: &[u8]| bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte));
    let length = HEADER + number(&decode(3)?) as usize;
    let bytes = decode(length)?;
    let (checksum, body) = (number(&bytes[3..HEADER]), &bytes[HEADER..]);
    if bytes.len() != length || crc32fast::hash(body) != checksum {
        return Err(LinkError::Altered);
    }
    let (kind, packed) = match *body {
        [1..=NEWEST_VERSION, kind, ..] => (kind, &body[2..]),
        [..=NEWEST_VERSION, ..] | [] => return Err(LinkError::Malformed),
        _ => return Err(LinkError::Newer),
    };
    let kind = *Kind::ALL.get(usize::from(kind)).ok_or(LinkError::Newer)?;
    match decompress_to_vec_with_limit(packed, UNPACKED_BYTES) {
        Ok(contents) => Ok(Envelope { kind, contents }),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(LinkError::TooLarge),
        Err(_) => Err(LinkError::Malformed),
    }
}
