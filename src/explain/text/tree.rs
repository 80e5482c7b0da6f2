//! Drawing a tree in a terminal: from the top down as in a textbook while that fits, and otherwise as an outline.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::screen::{COLUMNS, INDENT};
use crate::explain::alphabet::Alphabet;
use crate::explain::picture::{Kind, Node, Picture};

/// The least number of blank columns between neighbours.
const GAP: isize = 2;

/// The least number of columns from a parent to a child: room for `┌0─┴─1┐`.
const MIN_REACH: isize = 3;

pub fn write(picture: &Picture, alphabet: &Alphabet, out: &mut impl Write) -> io::Result<()> {
    match Drawing::of(picture, picture.root, alphabet) {
        Some(drawing) => drawing.write(out),
        None => {
            out.write_all(INDENT.as_bytes())?;
            write_outline(picture, picture.root, alphabet, &mut INDENT.to_owned(), out)
        }
    }
}

/// A node's weight and number, or a dot if it has none.
fn caption(node: &Node) -> String {
    node.weight.zip(node.number).map_or_else(|| "•".to_owned(), |(weight, number)| format!("{weight} #{number}"))
}

/// Finishes the line of the node at `index`, and writes its descendants, each line after `margin`.
fn write_outline(
    picture: &Picture,
    index: usize,
    alphabet: &Alphabet,
    margin: &mut String,
    out: &mut impl Write,
) -> io::Result<()> {
    let node = &picture.nodes[index];
    let Kind::Inner([left, right]) = node.kind else {
        return writeln!(out, "{} {}", caption(node), node.name(alphabet).unwrap_or_default());
    };
    writeln!(out, "{}", caption(node))?;
    let len = margin.len();
    for (child, branch, below) in [(left, "├0─ ", "│   "), (right, "└1─ ", "    ")] {
        write!(out, "{margin}{branch}")?;
        margin.push_str(below);
        write_outline(picture, child, alphabet, margin, out)?;
        margin.truncate(len);
    }
    Ok(())
}

/// Text, and the columns that it covers, counted from the middle of the root.
struct Piece {
    start: isize,
    end: isize,
    text: String,
}

impl Piece {
    fn centred(text: String) -> Self {
        let width = text.width() as isize;
        Self { start: -(width / 2), end: width - width / 2, text }
    }
}

/// A subtree from the top down. A node takes two lines: its caption, and then its symbol or its branches.
struct Drawing {
    /// The pieces of each line, from left to right. No line is empty.
    lines: Vec<Vec<Piece>>,
}

impl Drawing {
    /// Draws the subtree at `index`, if it fits the terminal.
    fn of(picture: &Picture, index: usize, alphabet: &Alphabet) -> Option<Self> {
        let node = &picture.nodes[index];
        let (second, below) = match node.kind {
            Kind::Inner([left, right]) => {
                let (left, right) = (Self::of(picture, left, alphabet)?, Self::of(picture, right, alphabet)?);
                let reach = left.reach_beside(&right);
                let arm = "─".repeat(reach as usize - 2);
                (format!("┌0{arm}┴{arm}1┐"), left.join(right, reach))
            }
            _ => (node.name(alphabet)?, Vec::new()),
        };
        let own = [caption(node), second].map(|text| vec![Piece::centred(text)]);
        let drawing = Self { lines: own.into_iter().chain(below).collect() };
        let (start, end) = drawing.span();
        ((end - start) as usize + INDENT.len() <= COLUMNS).then_some(drawing)
    }

    /// How far to either side of their parent two subtrees must stand so that no line of theirs touches.
    fn reach_beside(&self, right: &Self) -> isize {
        let overlaps = self
            .lines
            .iter()
            .zip(&right.lines)
            .filter_map(|(left, right)| Some(left.last()?.end - right.first()?.start));
        overlaps.map(|overlap| (overlap + GAP + 1) / 2).fold(MIN_REACH, isize::max)
    }

    fn join(self, right: Self, reach: isize) -> Vec<Vec<Piece>> {
        let mut lines = Vec::new();
        lines.resize_with(self.lines.len().max(right.lines.len()), Vec::new);
        for (side, shift) in [(self, -reach), (right, reach)] {
            for (line, pieces) in lines.iter_mut().zip(side.lines) {
                line.extend(pieces.into_iter().map(|piece| Piece {
                    start: piece.start + shift,
                    end: piece.end + shift,
                    ..piece
                }));
            }
        }
        lines
    }

    fn span(&self) -> (isize, isize) {
        self.lines.iter().flatten().fold((0, 0), |(start, end), piece| (start.min(piece.start), end.max(piece.end)))
    }

    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let margin = self.span().0 - INDENT.len() as isize;
        for line in &self.lines {
            let mut column = margin;
            for piece in line {
                write!(out, "{:blank$}{}", "", piece.text, blank = (piece.start - column) as usize)?;
                column = piece.end;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
