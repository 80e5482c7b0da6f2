//! A plane to bits and back. It is stored, or is one repeated byte, or is sparse, or is sorted into [`classes`], or has a
//! [`code`] and is written slice by slice in the [`layout`] that the kernels work on. Nothing here knows which model made the plane.

mod classes;
pub mod code;
pub mod cost;
mod decoder;
mod encoder;
pub mod layout;
mod lengths;
pub mod payload;
pub mod sample;
mod shape;
mod sparse;
pub mod table;
mod trial;

pub use classes::Sorting;
pub use decoder::{DECODED_MARGIN, Decoder};
pub use encoder::{Encoder, Settings, coded_room, is_constant};
pub use trial::{Dropping, Trial, Writer};

const STORED: u8 = 0;
const CONSTANT: u8 = 1;
const NEW_CODE: u8 = 2;
/// The code that this plane of an earlier block of the chunk had.
const SAME_CODE: u8 = 3;
/// One common byte, a plane with a bit for each byte that is another, and a plane with those others.
const SPARSE: u8 = 4;
/// Several codes: a plane with the class of each run, and a plane with the runs of each class.
const SORTED: u8 = 6;

const RUN_OF_CLASS: usize = 32;
const MOST_CLASSES: usize = 8;

/// So many sparse planes may lie within one another.
const MOST_NESTED: usize = 3;

/// Where the runs of each class start when they are sorted, and where the last ends, in a plane of `len` bytes.
fn class_borders(classes: &[u8], len: usize) -> [usize; MOST_CLASSES + 1] {
    let mut borders = [0; MOST_CLASSES + 1];
    let short = classes.len() * RUN_OF_CLASS - len;
    for class in 0..MOST_CLASSES {
        let runs = memchr::memchr_iter(class as u8, classes).count();
        borders[class + 1] =
            borders[class] + runs * RUN_OF_CLASS - if classes.last() == Some(&(class as u8)) { short } else { 0 };
    }
    borders
}

/// The name under which a plane's code is remembered.
#[derive(Clone, Copy)]
pub struct Slot {
    number: usize,
    /// The way into sparse planes, as a place in a heap: 1 for a plane that is in none.
    path: usize,
}

impl Slot {
    /// So many numbers are kept for the parts of planes, whichever plane they belong to.
    const PARTS: usize = 16;

    /// Plane `index` of a block.
    pub const fn plane(index: usize) -> Self {
        Self { number: Self::PARTS + index, path: 1 }
    }

    /// A part of a plane, such as the lengths of its matches.
    pub const fn part(number: usize) -> Self {
        assert!(number < Self::PARTS);
        Self { number, path: 1 }
    }

    /// Those of the plane that names the classes and of each class within this plane, if it may have classes.
    fn classes(self) -> Option<(Self, [Self; MOST_CLASSES])> {
        const NAMES: usize = Slot::PARTS - MOST_CLASSES - 1;
        let is_outer = self.path == 1 && !(NAMES..Self::PARTS).contains(&self.number);
        is_outer.then(|| (Self::part(NAMES), std::array::from_fn(|class| Self::part(NAMES + 1 + class))))
    }

    /// The bitmap and the other bytes within this plane, if it may be sparse.
    fn inner(self) -> Option<[Self; 2]> {
        (self.path < 1 << MOST_NESTED).then(|| [0, 1].map(|side| Self { path: 2 * self.path + side, ..self }))
    }

    /// What is remembered under this name.
    fn of<T>(self, slots: &mut Vec<Option<Box<T>>>) -> &mut Option<Box<T>> {
        let at = (self.number << (MOST_NESTED + 1)) + self.path;
        slots.resize_with(slots.len().max(at + 1), || None);
        &mut slots[at]
    }
}
