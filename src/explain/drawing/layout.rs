//! Where the nodes of a tree stand, in pixels.
//!
//! The page lays out each of its frames in the browser, by the same rule and with the same lengths. A test compares
//! the two.

use crate::explain::alphabet::Alphabet;
use crate::explain::picture::{Kind, Node, Picture};

const LEVEL: f64 = 74.0;
pub const RADIUS: f64 = 17.0;
/// A leaf reaches so far above its place, and every node `RADIUS` below. Branches run only between these bands.
pub const LEAF_TOP: f64 = 29.0;
const MARGIN: f64 = 16.0;

/// Between neighbours, while the tree is no wider than a screen and when it is.
const WIDE_GAP: f64 = 26.0;
const NARROW_GAP: f64 = 4.0;
const SCREEN: f64 = 1200.0;

pub struct Layout {
    /// By the nodes' indices.
    pub places: Vec<Place>,
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Place {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    /// How far to either side the children stand.
    reach: f64,
}

impl Layout {
    pub fn of(picture: &Picture, alphabet: &Alphabet) -> Self {
        let airy = Self::with_gap(picture, alphabet, WIDE_GAP);
        if airy.width <= SCREEN { airy } else { Self::with_gap(picture, alphabet, NARROW_GAP) }
    }

    fn with_gap(picture: &Picture, alphabet: &Alphabet, gap: f64) -> Self {
        let sized = |node| Place { width: width(node, alphabet), ..Place::default() };
        let mut places: Vec<Place> = picture.nodes.iter().map(sized).collect();
        let outline = measure(picture, picture.root, gap, &mut places);
        let [start, end] =
            outline.iter().fold([0f64; 2], |[start, end], level| [start.min(level[0]), end.max(level[1])]);
        let mut pending = vec![(picture.root, MARGIN - start, MARGIN / 2.0 + LEAF_TOP)];
        while let Some((index, x, y)) = pending.pop() {
            let reach = places[index].reach;
            (places[index].x, places[index].y) = (x, y);
            if let Kind::Inner([left, right]) = picture.nodes[index].kind {
                pending.extend([(left, x - reach, y + LEVEL), (right, x + reach, y + LEVEL)]);
            }
        }
        let height = (outline.len() - 1) as f64 * LEVEL + LEAF_TOP + RADIUS + MARGIN;
        Self { places, width: end - start + 2.0 * MARGIN, height }
    }
}

/// Sets each pair of subtrees as close together as they allow, and gives what the subtree at `index` covers on each
/// level, from its root's middle.
fn measure(picture: &Picture, index: usize, gap: f64, places: &mut [Place]) -> Vec<[f64; 2]> {
    let half = places[index].width / 2.0;
    let mut outline = vec![[-half, half]];
    if let Kind::Inner(children) = picture.nodes[index].kind {
        let [left, right] = children.map(|child| measure(picture, child, gap, places));
        let overlap = left.iter().zip(&right).map(|(left, right)| left[1] - right[0]).fold(0.0, f64::max);
        let reach = (overlap + gap) / 2.0;
        places[index].reach = reach;
        outline.extend((0..left.len().max(right.len())).map(|level| {
            let start = left.get(level).map_or_else(|| right[level][0] + reach, |left| left[0] - reach);
            [start, right.get(level).map_or_else(|| left[level][1] - reach, |right| right[1] + reach)]
        }));
    }
    outline
}

/// Room for the label, in which a character beyond ASCII may be twice as wide, and for the weight.
fn width(node: &Node, alphabet: &Alphabet) -> f64 {
    let label = node.label(alphabet).unwrap_or_default();
    let columns: f64 = label.chars().map(|character| if character.is_ascii() { 1.0 } else { 2.0 }).sum();
    let digits = node.weight_text().len() as f64;
    (2.0 * RADIUS).max(6.2 * columns + 8.0).max(8.5 * digits + 6.0)
}
