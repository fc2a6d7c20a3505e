//! A run that can be stepped, rewound and replayed.
