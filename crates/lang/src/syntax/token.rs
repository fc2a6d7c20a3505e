//! The words and symbols of the language.

use super::Span;
use super::word::Word;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Counts only lines that hold a token.
    pub line: u32,
    pub starts_line: bool,
    /// Tells `or` from `||`, and `true` from `⊤`.
    pub is_word: bool,
    /// What a `Name` would be as a keyword.
    pub word: Option<Word>,
}

impl Token {
    /// Whether only a memory program can hold it.
    pub fn is_beyond_paper(self) -> bool {
        use Kind::*;
        let is_command = self.kind.is_command() && !matches!(self.kind, Exit | Loop | Skip | Fork);
        // The paper's `{P}` is no semaphore operation.
        is_command || self.kind.is_assignment() || self.word.is_some_and(|word| !word.is_built_in())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,

    Exit,
    Loop,
    Skip,
    Fork,
    Owing,
    If,
    Else,
    While,
    For,
    In,
    Await,
    Atomic,
    Either,
    Assert,
    Progress,
    Break,
    Continue,
    Return,
    Let,
    Var,
    Const,
    Proc,
    Ref,
    Signal,
    Cas,
    Faa,
    Swap,
    True,
    False,
    And,
    Or,
    Not,

    Done,
    Credit,
    Obs,
    Level,
    Means,
    All,
    Any,
    /// A `Word` that the parser has read as a keyword.
    Contextual,

    OpenBrace,
    CloseBrace,
    OpenParen,
    CloseParen,
    OpenSquare,
    CloseSquare,
    OpenAngle,
    CloseAngle,
    Dot,
    At,
    Semicolon,
    Comma,
    Colon,
    Question,
    Range,
    Turnstile,
    Becomes,
    Equals,
    /// `+=`, `|=` and the like.
    Update,
    Increment,
    Decrement,
    Plus,
    Minus,
    Star,
    Slash,
    Percent,
    Ampersand,
    Pipe,
    Caret,
    Tilde,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,

    /// A symbol that the language does not have.
    Foreign,
    End,
}

pub const KEYWORDS: [(&str, Kind); 39] = [
    ("exit", Kind::Exit),
    ("loop", Kind::Loop),
    ("skip", Kind::Skip),
    ("fork", Kind::Fork),
    ("owing", Kind::Owing),
    ("if", Kind::If),
    ("else", Kind::Else),
    ("while", Kind::While),
    ("for", Kind::For),
    ("in", Kind::In),
    ("await", Kind::Await),
    ("atomic", Kind::Atomic),
    ("either", Kind::Either),
    ("assert", Kind::Assert),
    ("progress", Kind::Progress),
    ("break", Kind::Break),
    ("continue", Kind::Continue),
    ("return", Kind::Return),
    ("let", Kind::Let),
    ("var", Kind::Var),
    ("const", Kind::Const),
    ("proc", Kind::Proc),
    ("ref", Kind::Ref),
    ("signal", Kind::Signal),
    ("cas", Kind::Cas),
    ("faa", Kind::Faa),
    ("swap", Kind::Swap),
    ("true", Kind::True),
    ("false", Kind::False),
    ("and", Kind::And),
    ("or", Kind::Or),
    ("not", Kind::Not),
    ("done", Kind::Done),
    ("credit", Kind::Credit),
    ("obs", Kind::Obs),
    ("level", Kind::Level),
    ("means", Kind::Means),
    ("all", Kind::All),
    ("any", Kind::Any),
];

/// A symbol stands before any that it begins with.
pub const SYMBOLS: &[(&str, Kind)] = &[
    (";", Kind::Semicolon),
    ("{", Kind::OpenBrace),
    ("}", Kind::CloseBrace),
    ("(", Kind::OpenParen),
    (")", Kind::CloseParen),
    ("[", Kind::OpenSquare),
    ("]", Kind::CloseSquare),
    (",", Kind::Comma),
    ("?", Kind::Question),
    (":=", Kind::Becomes),
    ("::", Kind::Foreign),
    (":", Kind::Colon),
    ("===", Kind::Foreign),
    ("==>", Kind::Foreign),
    ("==", Kind::Equal),
    ("=>", Kind::Foreign),
    ("=<", Kind::Foreign),
    ("=\u{338}", Kind::NotEqual),
    ("=", Kind::Equals),
    ("...", Kind::Foreign),
    ("..<", Kind::Foreign),
    ("..=", Kind::Range),
    ("..", Kind::Range),
    (".", Kind::Dot),
    ("@", Kind::At),
    ("++", Kind::Increment),
    ("+=", Kind::Update),
    ("+", Kind::Plus),
    ("--", Kind::Decrement),
    ("-=", Kind::Update),
    ("->", Kind::Foreign),
    ("-", Kind::Minus),
    ("**", Kind::Foreign),
    ("*=", Kind::Update),
    ("*/", Kind::Foreign),
    ("*", Kind::Star),
    ("/=", Kind::Update),
    ("/\\", Kind::Foreign),
    ("/", Kind::Slash),
    ("%=", Kind::Update),
    ("%", Kind::Percent),
    ("!==", Kind::Foreign),
    ("!=", Kind::NotEqual),
    ("!", Kind::Not),
    ("<=", Kind::LessOrEqual),
    ("<>", Kind::Foreign),
    ("<<=", Kind::Update),
    ("<<", Kind::ShiftLeft),
    ("<", Kind::Less),
    (">=", Kind::GreaterOrEqual),
    (">>=", Kind::Update),
    (">>", Kind::ShiftRight),
    (">", Kind::Greater),
    ("&&", Kind::And),
    ("&amp;&amp;", Kind::Foreign),
    ("&lt;=", Kind::Foreign),
    ("&gt;=", Kind::Foreign),
    ("&lt;", Kind::Foreign),
    ("&gt;", Kind::Foreign),
    ("&nbsp;", Kind::Foreign),
    ("&=", Kind::Update),
    ("&", Kind::Ampersand),
    ("^=", Kind::Update),
    ("^", Kind::Caret),
    ("||", Kind::Or),
    ("|=", Kind::Update),
    ("|-", Kind::Turnstile),
    ("|", Kind::Pipe),
    ("~=", Kind::Foreign),
    ("~>", Kind::Foreign),
    ("~", Kind::Tilde),
    ("\\/", Kind::Foreign),
    ("⊢", Kind::Turnstile),
    ("⊤", Kind::True),
    ("⊥", Kind::False),
    ("⟂", Kind::False),
    ("≠", Kind::NotEqual),
    // TeX draws ≠ as a stroke and then the sign.
    ("\u{338}=", Kind::NotEqual),
    ("≤", Kind::LessOrEqual),
    ("⩽", Kind::LessOrEqual),
    ("≥", Kind::GreaterOrEqual),
    ("⩾", Kind::GreaterOrEqual),
    ("∧", Kind::And),
    ("∨", Kind::Or),
    ("¬", Kind::Not),
    ("≔", Kind::Becomes),
    ("←", Kind::Becomes),
    ("‥", Kind::Range),
    ("∥", Kind::Or),
    ("‖", Kind::Or),
    ("⟨", Kind::OpenAngle),
    ("\u{2329}", Kind::OpenAngle),
    ("\u{3008}", Kind::OpenAngle),
    ("⟩", Kind::CloseAngle),
    ("\u{232a}", Kind::CloseAngle),
    ("\u{3009}", Kind::CloseAngle),
];

impl Kind {
    pub fn of_word(word: &str) -> Kind {
        let keyword = KEYWORDS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(word));
        keyword.map_or(Kind::Name, |&(_, kind)| kind)
    }

    /// Keywords that may be declared as names even in lower case.
    pub fn is_soft(self) -> bool {
        use Kind::*;
        matches!(self, Done | Credit | Obs | Level | Means | All | Any)
    }

    pub fn is_declaration(self) -> bool {
        matches!(self, Kind::Var | Kind::Const | Kind::Proc | Kind::Signal)
    }

    /// Keywords that begin a command or a declaration, and never an expression.
    pub fn is_command(self) -> bool {
        use Kind::*;
        matches!(self, Exit | Loop | Skip | Fork | If | While | For | Await | Atomic | Either | Assert)
            || matches!(self, Progress | Break | Continue | Return | Let)
            || self.is_declaration()
    }

    pub fn is_assignment(self) -> bool {
        use Kind::*;
        matches!(self, Becomes | Equals | Update | Increment | Decrement)
    }

    /// 1 for an opening bracket, and -1 for a closing one.
    pub fn nesting(self) -> i32 {
        use Kind::*;
        i32::from(matches!(self, OpenBrace | OpenParen | OpenSquare))
            - i32::from(matches!(self, CloseBrace | CloseParen | CloseSquare))
    }

    pub fn ends_block(self) -> bool {
        matches!(self, Kind::CloseBrace | Kind::CloseParen | Kind::End)
    }
}
