//! Share links. `envelope` packs any bytes, `playground` says what a playground link holds, and `find`
//! recovers a link that mail and chat programs have changed. `docs/formats.md` gives the layout.

mod bytes;
mod envelope;
mod find;
mod playground;
mod proofpoint;

pub use envelope::{Envelope, Kind, UNPACKED_BYTES, seal};
pub use find::{find_all, is_link, open, open_all};
pub use playground::Playground;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    #[error(
        "This link holds no program: the part from its `#` on is missing or has been changed. Copy the whole link again."
    )]
    NotALink,
    #[error(
        "This link has been cut short: its end is missing. Copy the whole link again, or ask for a file."
    )]
    Cut,
    #[error(
        "This link is damaged: part of it has been changed or cut out, so its checksum is wrong. Ask for it again."
    )]
    Altered,
    #[error("This link was made by a newer version of busywait. Update to open it.")]
    Newer,
    #[error("This link is damaged: it arrived whole, but what it holds cannot be read.")]
    Malformed,
    #[error("This is too large for a link: the limit is {} MiB once it is unpacked.", UNPACKED_BYTES >> 20)]
    TooLarge,
    #[error("The run in this link is longer than the limit of {} moves.", crate::limits::MOVES)]
    TooManyMoves,
    #[error("This link holds {}, not {}.", found.description(), wanted.description())]
    WrongKind { found: Kind, wanted: Kind },
}

/// The link to `fragment` on the site at `base`, whose own fragment is dropped.
pub fn url(base: &str, fragment: &str) -> String {
    format!("{}#{fragment}", base.trim().split('#').next().unwrap_or_default())
}
