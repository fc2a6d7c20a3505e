//! The JSON that the command line and the wasm module share.
