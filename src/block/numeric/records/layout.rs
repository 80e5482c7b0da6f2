//! How a block is seen: its fields, each with its stages.

use super::mix::Reference;
use super::padding::Padding;
use super::predictor::Predictor;
use super::quotients;
use super::values::{self, Values};

/// The value of a block's `transform` byte.
pub const TRANSFORM: u8 = 0x80;

/// The widest record.
pub const WIDEST: usize = 1024;

/// The sizes that a word can have.
pub const WORD_SIZES: [usize; 5] = [1, 2, 3, 4, 8];

/// How a block is seen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub padding: Option<Padding>,
    /// The bytes before the first record, padding aside. They are fewer than a record has.
    pub head: usize,
    pub fields: Vec<Field>,
}

/// One word of a record, and its stages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// One of [`WORD_SIZES`].
    pub size: usize,
    pub big_endian: bool,
    pub values: Values,
    pub references: Vec<Reference>,
    pub predictor: Predictor,
    /// Whether the planes of its residuals are worth a search for matches. This is not part of the format.
    pub may_repeat: bool,
}

impl Field {
    /// A word that no stage changes.
    pub fn plain(size: usize, big_endian: bool) -> Self {
        Self {
            size,
            big_endian,
            values: Values::Plain,
            references: Vec::new(),
            predictor: Predictor::None,
            may_repeat: true,
        }
    }

    /// The bytes of a word in memory, where one of three bytes takes four.
    pub fn word_len(&self) -> usize {
        self.size.next_power_of_two()
    }

    /// Whether the residuals lie around zero, and so are written in zigzag form.
    pub fn is_zigzag(&self) -> bool {
        self.predictor != Predictor::None || !self.references.is_empty()
    }

    /// The bytes of a number, and so of a residual.
    pub fn number_len(&self) -> usize {
        match &self.values {
            Values::Dictionary(entries) => values::index_len(entries.len() / self.word_len()),
            Values::Quotients(_) => quotients::NUMBER_LEN,
            _ => self.word_len(),
        }
    }
}

/// The bytes in a record.
pub fn width(fields: &[Field]) -> usize {
    fields.iter().map(|field| field.size).sum()
}

impl Layout {
    /// The bytes from one row to the next, if some field is predicted in rows.
    pub fn stride(&self) -> Option<usize> {
        self.fields.iter().find_map(|field| match field.predictor {
            Predictor::Rows(rows) => {
                Some(self.padding.map_or(rows.len * width(&self.fields), |padding| padding.period))
            }
            _ => None,
        })
    }

    /// What is notable about it, in words.
    pub fn summary(&self) -> String {
        let (first, count) = (&self.fields[0], self.fields.len());
        let mut text =
            if self.fields.iter().all(|field| (field.size, field.big_endian) == (first.size, first.big_endian)) {
                let channels = if count > 1 { format!("{count} × ") } else { String::new() };
                format!("{channels}{}-bit{} words", 8 * first.size, if first.big_endian { " big-endian" } else { "" })
            } else {
                format!("records of {} bytes", width(&self.fields))
            };
        let mut note = |name: &str, has: fn(&Field) -> bool| {
            if self.fields.iter().any(has) {
                text = format!("{text}, {name}");
            }
        };
        note("divisor", |field| matches!(field.values, Values::Scaled(_)));
        note("dictionary", |field| matches!(field.values, Values::Dictionary(_)));
        note("decimals", |field| matches!(field.values, Values::Quotients(_)));
        note("differences", |field| matches!(field.predictor, Predictor::Differences(_)));
        note("rows", |field| matches!(field.predictor, Predictor::Rows(_)));
        note("linear prediction", |field| matches!(field.predictor, Predictor::Linear { .. }));
        text
    }
}
