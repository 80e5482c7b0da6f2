//! The final tree in Graphviz's language.

use std::io::{self, Write};

use crate::explain::alphabet::Alphabet;
use crate::explain::coding::{Coding, Model};
use crate::explain::picture::{Kind, Picture};
use crate::explain::static_steps::{Code, Steps};
use crate::explain::wording;

pub fn write(coding: &Coding, out: &mut impl Write) -> io::Result<()> {
    let (mut title, mut codes) = (vec![super::title(coding)], Vec::new());
    if let Model::Static(code) = &coding.model {
        let steps = Steps::of(coding, code);
        title.extend(wording::quality(&steps).into_iter().map(|(name, value)| format!("{name}: {value}")));
        title.extend(wording::remarks(&steps));
        codes = steps.codes;
    }
    let graph = Graph { picture: super::final_picture(coding), alphabet: &coding.alphabet, codes };
    writeln!(out, "digraph huffman {{")?;
    writeln!(out, "  graph [label={}, labelloc=t, fontname=Helvetica, ordering=out, ranksep=0.3];", quoted(&title))?;
    writeln!(out, "  node [fontname=Helvetica, fontsize=12, width=0.3, height=0.3, margin=\"0.08,0.06\"];")?;
    writeln!(out, "  edge [fontname=Helvetica, fontsize=11, arrowhead=none];")?;
    graph.write_subtree(graph.picture.root, "", out)?;
    writeln!(out, "}}")
}

struct Graph<'a> {
    picture: Picture,
    alphabet: &'a Alphabet,
    /// Empty for an adaptive tree.
    codes: Vec<Code>,
}

impl Graph<'_> {
    fn write_subtree(&self, index: usize, path: &str, out: &mut impl Write) -> io::Result<()> {
        let node = &self.picture.nodes[index];
        let weight = node.weight_text();
        let Kind::Inner(children) = node.kind else {
            let caption = format!("{weight} {}", wording::number(node)).trim().to_owned();
            let [bits, canonical] = match self.codes.iter().find(|code| node.kind == Kind::Leaf(code.symbol)) {
                Some(code) if !code.bits.is_empty() => [code.bits.clone(), format!("canonical {}", code.canonical)],
                _ => [path.to_owned(), String::new()],
            };
            let label = quoted(&[node.name(self.alphabet).unwrap_or_default(), caption, bits, canonical]);
            let style = if node.kind == Kind::Nyt { "rounded,dashed" } else { "rounded,filled" };
            return writeln!(out, "  n{index} [label={label}, shape=box, style=\"{style}\", fillcolor=\"#e3edfb\"];");
        };
        writeln!(out, "  n{index} [label={}, shape=circle, margin=0];", quoted(&[weight, wording::number(node)]))?;
        for (bit, child) in children.into_iter().enumerate() {
            writeln!(out, "  n{index} -> n{child} [label=\" {bit} \"];")?;
            self.write_subtree(child, &format!("{path}{bit}"), out)?;
        }
        Ok(())
    }
}

/// A label of those `lines` that are not empty. Graphviz gives a meaning to backslashes and to HTML entities.
fn quoted(lines: &[String]) -> String {
    let escape = |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().filter(|line| !line.is_empty()).map(escape).collect::<Vec<_>>().join("\\n"))
}
