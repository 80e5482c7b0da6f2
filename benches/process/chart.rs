//! The figures as an SVG: a row of bars for each file, and a column for each measure.

use crate::Row;

const TITLES: [&str; 3] = ["Size, % (less is better)", "Compression, MB/s", "Extraction, MB/s"];

/// Told apart with any common colour blindness (Okabe and Ito).
const COLOURS: [&str; 4] = ["#d55e00", "#0072b2", "#56b4e9", "#999999"];

const NAMES: usize = 190;
const COLUMN: usize = 220;
const LONGEST_BAR: f64 = 170.0;
const BAR: usize = 13;
const TOP: usize = 62;

pub fn draw(tools: &[&str], rows: &[Row]) -> String {
    let row_height = (tools.len() + 1) * BAR;
    let (width, height) = (NAMES + TITLES.len() * COLUMN, TOP + rows.len() * row_height);
    let mut shapes = vec![rectangle(0, 0, width as f64, height, "#fff")];
    for (index, (tool, colour)) in tools.iter().zip(COLOURS).enumerate() {
        shapes
            .extend([rectangle(NAMES + 90 * index, 12, 12.0, 12, colour), text(NAMES + 90 * index + 17, 22, 13, tool)]);
    }
    for (column, title) in TITLES.into_iter().enumerate() {
        let x = NAMES + column * COLUMN;
        let most = rows.iter().flat_map(|(_, figures)| figures).map(|figures| figures[column]).fold(0.0, f64::max);
        shapes.push(text(x, TOP - 10, 13, title));
        for (row, (_, figures)) in rows.iter().enumerate() {
            for (index, (figures, colour)) in figures.iter().zip(COLOURS).enumerate() {
                let (y, length) = (TOP + row * row_height + index * BAR, LONGEST_BAR * figures[column] / most);
                let label = format!("{:.*}", usize::from(column == 0), figures[column]);
                shapes.extend([
                    rectangle(x, y, length, BAR - 2, colour),
                    text(x + length as usize + 5, y + 10, 11, &label),
                ]);
            }
        }
    }
    for (row, (name, _)) in rows.iter().enumerate() {
        shapes.push(text(10, TOP + row * row_height + row_height / 2 - 3, 13, name));
    }
    let style = r##"font-family="sans-serif" fill="#222""##;
    let shapes = shapes.join("\n");
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" {style}>\n{shapes}\n</svg>\n"
    )
}

fn rectangle(x: usize, y: usize, width: f64, height: usize, colour: &str) -> String {
    format!(r#"<rect x="{x}" y="{y}" width="{width:.1}" height="{height}" fill="{colour}"/>"#)
}

fn text(x: usize, y: usize, size: usize, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!(r#"<text x="{x}" y="{y}" font-size="{size}">{words}</text>"#)
}
