//! Variables and lists, for people.

use busywait_core::wire::run::{Value, Values};

use crate::output::printable;

const MOST_ELEMENTS: usize = 32;

/// `x = 1, a = [true, false]`.
pub fn show_values(values: &Values) -> String {
    let named = values.0.iter().map(|(name, value)| format!("{name} = {}", show_value(value)));
    printable(&listing(named, MOST_ELEMENTS))
}

fn show_value(value: &Value) -> String {
    match value {
        Value::List(elements) => format!("[{}]", listing(elements.iter().map(show_value), MOST_ELEMENTS)),
        Value::Name(name) => name.clone(),
        _ => serde_json::json!(value).to_string(),
    }
}

pub fn listing(entries: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = (entries.len() > most).then(|| format!("and {} more", entries.len() - most));
    entries.take(most).chain(more).collect::<Vec<_>>().join(", ")
}
