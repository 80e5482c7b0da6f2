//! From bytes to matches, for any format of the LZ77 family.
//!
//! A [`MatchFinder`] takes a piece of the [`window`] at a time. It enters each position in a [`hash_table`], which
//! gives the candidates, and then the [`greedy`] or lazy parser or the [`optimal`] one chooses among them. A format
//! brings its [`Limits`] and, for the optimal parse, its [`Pricing`].

#![allow(unsafe_code)]

mod finder;
pub mod greedy;
pub mod hash_table;
mod optimal;
mod prices;
#[cfg(test)]
mod tests;
mod window;

#[cfg(feature = "cli")]
pub use finder::cut_long;
pub use finder::{Hash, Limits, MatchFinder, Parser, Settings};
pub use prices::{PRICE_OF_BIT, Prices, Pricing, REPEATS};
pub use window::{LEAST_MATCH, Match, READ_AHEAD, Window};
