//! The Coq files of this folder as text, so that an export can carry its own copy of them.

/// Each file's name and text. A file uses only those before it.
pub type Library = &'static [(&'static str, &'static str)];

macro_rules! library {
    ($folder:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!($folder, "/", $name, ".v")))),*]
    };
}

/// What a derivation in the paper's logic needs.
pub const PAPER: Library = library!("Paper": "Language", "Pools", "Termination", "Assertions", "ViewShift", "Rules", "Soundness", "Kernel");

/// What the certificate of a signal proof needs.
pub const SIGNALS: Library = library!("Signals":
    "System", "Program", "Temporal", "Levels", "Sums", "Certificate", "Soundness",
    "Bags", "Checker", "CheckerSoundness", "Unpack"
);
