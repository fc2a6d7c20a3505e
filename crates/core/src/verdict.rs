//! One verdict from the proof and the search.
