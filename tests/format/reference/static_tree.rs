//! "Method 2: static".

use super::bits::Source;
use super::{Part, Result, Rule, Used, must, note_if};

const PSEUDO_EOF: usize = 256;
const DEEPEST: usize = 256;

pub enum Node {
    Inner(Box<[Node; 2]>),
    Leaf { symbol: usize, depth: usize },
}

/// Reads the payload of a tree chunk.
pub fn read(payload: &[u8]) -> Result<Node> {
    let mut source = Source::payload(payload);
    let mut has_leaf = [false; PSEUDO_EOF + 1];
    let root = subtree(&mut source, 0, &mut has_leaf)?;
    must(has_leaf[PSEUDO_EOF], Rule::EofHasLeaf)?;
    source.high_first_fill()?;
    must(source.rest.is_empty(), Rule::PayloadUsedUp)?;
    Ok(root)
}

fn subtree(source: &mut Source, depth: usize, has_leaf: &mut [bool]) -> Result<Node> {
    if source.high_first(1)? == 0 {
        must(depth < DEEPEST, Rule::TreeDepth)?;
        let left = subtree(source, depth + 1, has_leaf)?;
        let right = subtree(source, depth + 1, has_leaf)?;
        return Ok(Node::Inner(Box::new([left, right])));
    }
    let symbol = source.high_first(9)?;
    must(symbol <= PSEUDO_EOF, Rule::SymbolRange)?;
    must(!has_leaf[symbol], Rule::OneLeafEach)?;
    has_leaf[symbol] = true;
    Ok(Node::Leaf { symbol, depth })
}

impl Node {
    /// Decodes the payload of a data chunk.
    pub fn decode(&self, source: &mut Source, uncoded: usize, used: &mut Used) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for _ in 0..uncoded {
            let (symbol, depth) = self.leaf(source)?;
            must(symbol != PSEUDO_EOF, Rule::EofAtEnd)?;
            note_if(used, depth == DEEPEST, Part::DeepestStaticTree);
            bytes.push(symbol as u8);
        }
        must(self.leaf(source)?.0 == PSEUDO_EOF, Rule::EofAtEnd)?;
        source.high_first_fill()?;
        Ok(bytes)
    }

    /// Follows a code to its leaf, and returns the symbol and the depth.
    fn leaf(&self, source: &mut Source) -> Result<(usize, usize)> {
        match self {
            Self::Inner(children) => children[source.high_first(1)?].leaf(source),
            Self::Leaf { symbol, depth } => Ok((*symbol, *depth)),
        }
    }
}
