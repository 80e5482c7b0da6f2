//! Finding the text in a chunk that has rows, and cutting it into templates and columns.
//!
//! | Step | Asks |
//! |---|---|
//! | [`style`], [`regions`] | Is it a table, a log, JSON or XML, and where does it end? |
//! | [`tokeniser`], [`bitmaps`] | Where are the values, and where do rows end? |
//! | [`table`], [`names`] | Which template has each row, and which column each hole? |
//! | [`distinct`] | Which values come up again? |
//! | [`forms`] | Which are numbers, and how are they spelled? |
//! | [`numbers`], [`keys`] | What predicts the numbers, and what the indices? |
//! | [`columns`] | Is a column better off with indices? |

mod bitmaps;
mod columns;
mod distinct;
mod forms;
mod keys;
mod modeller;
mod names;
mod numbers;
pub mod regions;
mod settings;
mod style;
mod table;
mod tokeniser;

pub use modeller::Modeller;
pub use settings::Settings;
