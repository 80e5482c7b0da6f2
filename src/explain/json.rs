//! The steps as one line of JSON. `docs/explain.md` lists the keys.

use std::io::{self, Write};

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};
use serde_json::ser::Formatter;
use serde_json::{Value, json};

use super::adaptive_steps::{self, Action, SymbolSteps};
use super::alphabet::Alphabet;
use super::coding::{Coding, Model};
use super::escape;
use super::picture::{Kind, Node, Picture};
use super::static_steps::Steps;
use super::weights::Weight;
use crate::adaptive::Rule;
use crate::static_huffman::Histogram;

pub fn write(coding: &Coding, name: &str, out: &mut impl Write) -> io::Result<()> {
    write_value(&Report { coding, name }, out)?;
    writeln!(out)
}

/// Writes JSON that is safe in a terminal and inside a `<script>` element.
pub fn write_value(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, ScriptSafe))?)
}

/// Escapes `<` and all that is invisible, beyond the little that JSON demands.
struct ScriptSafe;

impl Formatter for ScriptSafe {
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        let active = |character: char| character == '<' || character != ' ' && !escape::is_visible(character);
        let mut done = 0;
        for (offset, character) in fragment.match_indices(active) {
            out.write_all(&fragment.as_bytes()[done..offset])?;
            character.encode_utf16().try_for_each(|unit| write!(out, "\\u{unit:04x}"))?;
            done = offset + character.len();
        }
        out.write_all(&fragment.as_bytes()[done..])
    }
}

struct Report<'a> {
    coding: &'a Coding,
    name: &'a str,
}

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (coding, mut map) = (self.coding, serializer.serialize_map(None)?);
        let characters = match &coding.alphabet {
            Alphabet::Bytes | Alphabet::Names(_) => None,
            Alphabet::Characters(characters) => Some(String::from_iter(characters)),
        };
        map.serialize_entry("input", self.name)?;
        map.serialize_entry("method", &coding.method)?;
        map.serialize_entry("direction", &coding.direction)?;
        map.serialize_entry("alphabet", &characters)?;
        map.serialize_entry("text", &String::from_utf8(coding.text()).ok())?;
        map.serialize_entry("length", &coding.message.len())?;
        map.serialize_entry("symbols", &Histogram::of(&coding.message).symbols())?;
        map.serialize_entry("bits", &coding.bits)?;
        map.serialize_entry("total_bits", &coding.bits.len())?;
        map.serialize_entry("code_bits", &coding.code_bits())?;
        map.serialize_entry("model_bits", &coding.model_bits)?;
        map.serialize_entry("uncoded_bits", &coding.uncoded_bits())?;
        match &coding.model {
            Model::Static(code) => static_entries(coding, &Steps::of(coding, code), &mut map)?,
            Model::Adaptive(rule) => {
                let codes = adaptive_steps::fixed_codes(coding, *rule);
                let row =
                    |(symbol, code)| json!({"symbol": symbol, "label": coding.alphabet.label(symbol), "code": code});
                map.serialize_entry("fixed_codes", &codes.into_iter().map(row).collect::<Value>())?;
                map.serialize_entry("steps", &AllSteps(coding, *rule))?;
            }
        }
        map.end()
    }
}

fn static_entries<M: SerializeMap>(coding: &Coding, steps: &Steps, map: &mut M) -> Result<(), M::Error> {
    let (label, nodes) = (|symbol| coding.alphabet.label(symbol), &steps.picture.nodes);
    let codes = steps.codes.iter().map(|code| {
        let (symbol, weight) = (code.symbol, code.weight);
        let mut row = json!({
            "symbol": symbol, "label": label(symbol), "count": code.count, "code": code.bits, "canonical": code.canonical
        });
        if let Some((weight, quality)) = weight.zip(steps.quality.as_ref()) {
            row["weight"] = json!(weight);
            row["exact_weight"] = json!(weight.to_string());
            row["probability"] = json!(quality.probability(weight));
        }
        row
    });
    let merges = steps.merges.iter().map(|merge| {
        let [left, right] = merge.children.map(|child| Plain::from(&nodes[child]));
        json!({"left": left, "right": right, "parent": Plain::from(&nodes[merge.parent])})
    });
    let message = steps
        .message
        .iter()
        .map(|(symbol, bits)| json!({"symbol": symbol, "label": label(*symbol), "path": coding.bits[bits.clone()]}));
    map.serialize_entry("codes", &codes.collect::<Value>())?;
    if let Some(quality) = &steps.quality {
        map.serialize_entry("average_length", &quality.average)?;
        map.serialize_entry("entropy", &quality.entropy)?;
        map.serialize_entry("efficiency", &quality.efficiency())?;
    }
    map.serialize_entry("ties", &steps.has_ties())?;
    map.serialize_entry("merges", &merges.collect::<Value>())?;
    map.serialize_entry("tree", &Nodes(&steps.picture))?;
    map.serialize_entry("header", &coding.bits[..coding.model_bits])?;
    map.serialize_entry("steps", &message.collect::<Value>())
}

/// The steps of an adaptive coder, made as they are written.
struct AllSteps<'a>(&'a Coding, Rule);

impl Serialize for AllSteps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(adaptive_steps::by_symbol(self.0, self.1).map(|steps| StepsOfSymbol(self.0, steps)))
    }
}

struct StepsOfSymbol<'a>(&'a Coding, SymbolSteps);

impl Serialize for StepsOfSymbol<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (Self(coding, steps), mut map) = (self, serializer.serialize_map(None)?);
        map.serialize_entry("symbol", &steps.symbol)?;
        map.serialize_entry("label", &coding.alphabet.label(steps.symbol))?;
        map.serialize_entry("new", &steps.is_new())?;
        map.serialize_entry("path", &coding.bits[steps.path.clone()])?;
        map.serialize_entry("fixed", &coding.bits[steps.fixed.clone()])?;
        map.serialize_entry("changes", &steps.changes.iter().map(|change| action(&change.action)).collect::<Value>())?;
        map.serialize_entry("tree", &Nodes(&steps.after))?;
        map.end()
    }
}

fn action(action: &Action) -> Value {
    match action {
        Action::Split { parent, nyt, leaf } => {
            json!({"action": "split", "node": parent.number, "nyt": nyt.number, "leaf": leaf.number})
        }
        Action::Exchange { node, with } => json!({"action": "exchange", "node": node.number, "with": with.number}),
        Action::Slide { node, past } => {
            json!({"action": "slide", "node": node.number, "to": past.last().and_then(|last| last.number)})
        }
    }
}

/// A tree as a flat list in pre-order. Nested objects would be deeper than some parsers allow.
struct Nodes<'a>(&'a Picture);

impl Serialize for Nodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut pending = vec![self.0.root];
        serializer.collect_seq(std::iter::from_fn(|| {
            let node = &self.0.nodes[pending.pop()?];
            if let Kind::Inner([left, right]) = node.kind {
                pending.extend([right, left]);
            }
            Some(Plain::from(node))
        }))
    }
}

/// A node without its children.
#[derive(Serialize)]
struct Plain {
    number: Option<usize>,
    weight: Option<Weight>,
    #[serde(skip_serializing_if = "Option::is_none")]
    symbol: Option<u16>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    nyt: bool,
}

impl From<&Node> for Plain {
    fn from(node: &Node) -> Self {
        let symbol = if let Kind::Leaf(symbol) = node.kind { Some(symbol) } else { None };
        Self { number: node.number, weight: node.weight, symbol, nyt: node.kind == Kind::Nyt }
    }
}
