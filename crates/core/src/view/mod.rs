//! What the page draws, with its layout and wording. It may change in any release. Positions are UTF-16 offsets.

pub mod classroom;
pub mod highlight;
pub mod link;
pub mod models;
pub mod order;
pub mod outline;
pub mod player;
pub mod proof;
pub mod rows;
pub mod signals;
pub mod split;
pub mod states;
pub mod verdict;
