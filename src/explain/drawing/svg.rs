//! The final tree as SVG. It has only plain attributes, since word processors and converters ignore much of CSS.

use std::io::{self, Write};

use super::layout::{LEAF_TOP, Layout, Place, RADIUS};
use crate::explain::alphabet::Alphabet;
use crate::explain::coding::Coding;
use crate::explain::picture::{Kind, Node};
use crate::explain::wording;

const INK: &str = "#1a2029";
const FAINT: &str = "#5d6878";
const BRANCH: &str = r##"stroke="#8893a3" stroke-width="1.3""##;
const LEAF_FILL: &str = "#e3edfb";
const SYMBOL_FONT: &str = r#" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-weight="bold""#;

/// The middle of a line of text lies so far above its base line, as a share of the font's size.
const MIDDLE: f64 = 0.35;

pub fn write(coding: &Coding, out: &mut impl Write) -> io::Result<()> {
    let picture = super::final_picture(coding);
    let Layout { places, width, height } = Layout::of(&picture, &coding.alphabet);
    let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:.0} {height:.0}" role="img""#)?;
    writeln!(out, r#" font-family="Helvetica, Arial, sans-serif" text-anchor="middle">"#)?;
    writeln!(out, "<title>{}</title>", escaped(&super::title(coding)))?;
    writeln!(out, r#"<rect {size} fill="white"/>"#)?;
    for (node, place) in picture.nodes.iter().zip(&places) {
        if let Kind::Inner(children) = node.kind {
            children.iter().try_for_each(|&child| write_edge(place, &places[child], out))?;
        }
    }
    for (node, place) in picture.nodes.iter().zip(&places) {
        write_node(node, place, &coding.alphabet, out)?;
    }
    writeln!(out, "</svg>")
}

fn write_edge(from: &Place, to: &Place, out: &mut impl Write) -> io::Result<()> {
    let (start, end) = (from.y + RADIUS, to.y - LEAF_TOP);
    let (bit, aside) = if to.x > from.x { ("1", 7.0) } else { ("0", -7.0) };
    write!(out, r#"<path d="M{:.1} {start}L{:.1} {end}V{}" fill="none" {BRANCH}/>"#, from.x, to.x, to.y)?;
    let at = [from.x + 0.6 * (to.x - from.x) + aside, start + 0.6 * (end - start) - 6.0];
    writeln!(out, "{}", text(bit, at, 11.0, FAINT, ""))
}

fn write_node(node: &Node, place: &Place, alphabet: &Alphabet, out: &mut impl Write) -> io::Result<()> {
    let (top, corner, fill, weight_y, number_y) = match node.kind {
        Kind::Inner(_) => (RADIUS, RADIUS, "white", -5.0, 7.0),
        Kind::Nyt => (LEAF_TOP, 4.0, "white", -3.0, 10.0),
        Kind::Leaf(_) => (LEAF_TOP, 4.0, LEAF_FILL, -3.0, 10.0),
    };
    let dashes = if node.kind == Kind::Nyt { r#" stroke-dasharray="4 2""# } else { "" };
    let Place { x, y, width, .. } = *place;
    write!(out, r#"<g transform="translate({x:.1} {y})"><rect x="{:.1}" y="{}" "#, -width / 2.0, -top)?;
    write!(out, r#"width="{width:.1}" height="{}" rx="{corner}" fill="{fill}" {BRANCH}{dashes}/>"#, top + RADIUS)?;
    if let Some(label) = node.label(alphabet) {
        let size = if label.chars().count() > 1 { 10.0 } else { 15.0 };
        let y = if node.weight.is_some() { -19.0 } else { -6.0 };
        write!(out, "{}", text(&label, [0.0, y], size, INK, SYMBOL_FONT))?;
    }
    if node.weight.is_some() {
        write!(out, "{}", text(&node.weight_text(), [0.0, weight_y], 13.0, INK, ""))?;
        write!(out, "{}", text(&wording::number(node), [0.0, number_y], 8.5, FAINT, ""))?;
    }
    writeln!(out, "</g>")
}

/// An element with `content` centred on a point.
fn text(content: &str, [x, y]: [f64; 2], size: f64, colour: &str, font: &str) -> String {
    let (y, content) = (y + MIDDLE * size, escaped(content));
    format!(r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{colour}"{font}>{content}</text>"#)
}

/// Labels hold only visible characters, all of which XML allows.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
