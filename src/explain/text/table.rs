//! Columns that line up, also around wide characters.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::screen::{COLUMNS, INDENT};

/// What parts the rows that share a line.
const GUTTER: &str = "    ";

/// Writes one row to a line.
pub fn write(rows: Vec<Vec<String>>, out: &mut impl Write) -> io::Result<()> {
    aligned(rows, "  ").iter().try_for_each(|row| writeln!(out, "{INDENT}{}", row.trim_end()))
}

/// Writes as many rows to a line as fit.
pub fn write_flowed(rows: Vec<Vec<String>>, out: &mut impl Write) -> io::Result<()> {
    let rows = aligned(rows, " ");
    let width = rows.first().map_or(0, |row| row.width()) + GUTTER.len();
    let mut lines = rows.chunks(((COLUMNS - INDENT.len() + GUTTER.len()) / width).max(1));
    lines.try_for_each(|line| writeln!(out, "{INDENT}{}", line.join(GUTTER).trim_end()))
}

/// Pads each cell to the width of its column, and joins the cells of each row.
fn aligned(mut rows: Vec<Vec<String>>, separator: &str) -> Vec<String> {
    for column in 0..rows.first().map_or(0, Vec::len) {
        let width = rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        for cell in rows.iter_mut().map(|row| &mut row[column]) {
            cell.push_str(&" ".repeat(width - cell.width()));
        }
    }
    rows.iter().map(|row| row.join(separator)).collect()
}
