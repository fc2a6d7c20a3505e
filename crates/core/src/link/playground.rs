//! What a playground link holds: a program, its run so far, and how the page shows them.

use super::bytes::{Reader, put_field, put_number, put_numbers};
use super::envelope::seal_as;
use super::{Envelope, Kind, LinkError};
use crate::limits;
use crate::logic::Bundle;
use crate::run::{Mode, Move};
use crate::semantics::{Scheduler, Turn};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Playground {
    pub source: String,
    /// The tab that is open.
    pub view: Option<String>,
    pub mode: Mode,
    pub moves: Vec<Move>,
    /// How many of the moves have been taken, if not all.
    pub at: Option<usize>,
    /// How many come before a cycle, which the rest make up.
    pub cycle_start: Option<usize>,
    /// What takes over after the last move.
    pub scheduler: Option<Scheduler>,
    pub strict: bool,
    pub lecture: bool,
    pub verdict_hidden: bool,
    /// The run is plain only because the verdict is hidden.
    pub guided_on_reveal: bool,
}

// A reader skips tags that it does not know. What it must not skip needs a new version of the envelope.
const SOURCE: u64 = 0;
const VIEW: u64 = 1;
const MODE: u64 = 2;
const MOVES: u64 = 3;
const AT: u64 = 4;
const CYCLE_START: u64 = 5;
const SCHEDULER: u64 = 6;
const STRICT: u64 = 7;
const LECTURE: u64 = 8;
const VERDICT_HIDDEN: u64 = 9;
const GUIDED_ON_REVEAL: u64 = 10;

// A move begins with its thread, above three bits that say what it is.
const SHAPE_BITS: u32 = 3;
const WITH_BRANCH: u64 = 1;
const WITH_SHARE: u64 = 2;
const INTRO: u64 = 4;
const CANCEL: u64 = 5;
const FLUSH: u64 = 6;

impl Playground {
    pub fn new(source: impl Into<String>) -> Self {
        Self { source: source.into(), ..Self::default() }
    }

    /// The fragment of its link, without the `#`.
    pub fn fragment(&self) -> Result<String, LinkError> {
        if self.moves.len() > limits::MOVES {
            return Err(LinkError::TooManyMoves);
        }
        let version = if self.moves.iter().any(|taken| taken.is_flush()) { 2 } else { 1 };
        seal_as(version, Kind::Playground, &self.to_bytes())
    }

    /// Reads a link, however it was pasted.
    pub fn open(link: &str) -> Result<Self, LinkError> {
        Self::from_envelope(&super::open(link)?)
    }

    pub fn from_envelope(envelope: &Envelope) -> Result<Self, LinkError> {
        Self::from_bytes(envelope.holding(Kind::Playground)?)
    }

    /// What is at its default is left out.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![];
        put_field(&mut bytes, SOURCE, self.source.as_bytes());
        if let Some(view) = &self.view {
            put_field(&mut bytes, VIEW, view.as_bytes());
        }
        match self.mode {
            Mode::Guided => {}
            Mode::Plain => put_numbers(&mut bytes, MODE, &[1]),
            Mode::ByHand => put_numbers(&mut bytes, MODE, &[2]),
        }
        if !self.moves.is_empty() {
            let mut moves = vec![];
            self.moves.iter().for_each(|&taken| put_move(&mut moves, taken));
            put_field(&mut bytes, MOVES, &moves);
        }
        for (tag, count) in [(AT, self.at), (CYCLE_START, self.cycle_start)] {
            if let Some(count) = count {
                put_numbers(&mut bytes, tag, &[count.min(self.moves.len()) as u64]);
            }
        }
        match self.scheduler {
            None => {}
            Some(Scheduler::RoundRobin) => put_numbers(&mut bytes, SCHEDULER, &[0]),
            Some(Scheduler::Random { seed }) => put_numbers(&mut bytes, SCHEDULER, &[1, seed]),
            Some(Scheduler::Starve(thread)) => put_numbers(&mut bytes, SCHEDULER, &[2, thread.into()]),
        }
        for (tag, is_on) in [
            (STRICT, self.strict),
            (LECTURE, self.lecture),
            (VERDICT_HIDDEN, self.verdict_hidden),
            (GUIDED_ON_REVEAL, self.guided_on_reveal),
        ] {
            if is_on {
                put_field(&mut bytes, tag, &[]);
            }
        }
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LinkError> {
        let (mut link, mut fields) = (Self::default(), Reader(bytes));
        while !fields.is_empty() {
            let (tag, mut value) = fields.field()?;
            match tag {
                SOURCE => link.source = value.text()?,
                VIEW => link.view = Some(value.text()?),
                MODE => link.mode = read_mode(value)?,
                MOVES => link.moves = read_moves(value)?,
                AT => link.at = Some(value.number()?),
                CYCLE_START => link.cycle_start = Some(value.number()?),
                SCHEDULER => link.scheduler = Some(read_scheduler(value)?),
                STRICT => link.strict = true,
                LECTURE => link.lecture = true,
                VERDICT_HIDDEN => link.verdict_hidden = true,
                GUIDED_ON_REVEAL => link.guided_on_reveal = true,
                _ => {}
            }
        }
        if link.at.max(link.cycle_start) > Some(link.moves.len()) {
            return Err(LinkError::Malformed);
        }
        Ok(link)
    }
}

fn put_move(bytes: &mut Vec<u8>, taken: Move) {
    let (branch, share) = (taken.turn().and_then(|turn| turn.branch()), taken.share());
    let shape = match taken {
        _ if taken.is_flush() => FLUSH,
        Move::Step { .. } => branch.map_or(0, |_| WITH_BRANCH) | share.map_or(0, |_| WITH_SHARE),
        Move::Intro { .. } => INTRO,
        Move::Cancel { .. } => CANCEL,
    };
    put_number(bytes, u64::from(taken.thread()) << SHAPE_BITS | shape);
    if let Some(branch) = branch {
        put_number(bytes, branch.into());
    }
    if let Some(share) = share {
        put_number(bytes, share.obligations);
        put_number(bytes, share.credits);
    }
}

fn read_moves(mut reader: Reader) -> Result<Vec<Move>, LinkError> {
    let mut moves = vec![];
    while !reader.is_empty() {
        if moves.len() == limits::MOVES {
            return Err(LinkError::TooManyMoves);
        }
        moves.push(read_move(&mut reader)?);
    }
    Ok(moves)
}

fn read_move(reader: &mut Reader) -> Result<Move, LinkError> {
    let first: u64 = reader.number()?;
    let thread = (first >> SHAPE_BITS).try_into().map_err(|_| LinkError::Malformed)?;
    match first % (1 << SHAPE_BITS) {
        shape @ ..INTRO => {
            let branch = if shape & WITH_BRANCH == 0 { None } else { Some(reader.number()?) };
            let share = match shape & WITH_SHARE {
                0 => None,
                _ => Some(Bundle { obligations: reader.number()?, credits: reader.number()? }),
            };
            Ok(Move::Step { turn: Turn::step(thread, branch), share })
        }
        INTRO => Ok(Move::Intro { thread }),
        CANCEL => Ok(Move::Cancel { thread }),
        FLUSH => Ok(Turn::flush(thread).into()),
        _ => Err(LinkError::Newer),
    }
}

fn read_mode(mut reader: Reader) -> Result<Mode, LinkError> {
    match reader.number()? {
        0_u64 => Ok(Mode::Guided),
        1 => Ok(Mode::Plain),
        2 => Ok(Mode::ByHand),
        _ => Err(LinkError::Newer),
    }
}

fn read_scheduler(mut reader: Reader) -> Result<Scheduler, LinkError> {
    match reader.number()? {
        0_u64 => Ok(Scheduler::RoundRobin),
        1 => Ok(Scheduler::Random { seed: reader.number()? }),
        2 => Ok(Scheduler::Starve(reader.number()?)),
        _ => Err(LinkError::Newer),
    }
}
