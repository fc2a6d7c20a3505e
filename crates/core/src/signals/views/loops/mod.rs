//! The cycles among views: [`graph`] finds them, [`order`] solves for levels, and [`ranks`] applies the rule for loops.

pub mod graph;
pub mod order;
pub mod ranks;
