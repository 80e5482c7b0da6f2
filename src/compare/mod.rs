//! Every method on the same input, beside what theory allows.

mod figures;
mod table;
mod trial;

pub use figures::Comparison;
use figures::{Bits, Methods, Ratios, Row};
pub use table::write_means;
use trial::Trial;

use crate::adaptive::{self, Coder, Observer, Rule, Step};
use crate::bits::BitWriter;
use crate::container::FirstPass;
use crate::error::Error;
use crate::input::{Cursor, Input};
use crate::options::{Method, Options};
use crate::static_huffman::{Encoder, Histogram, PSEUDO_EOF, Tree};

/// Compresses and extracts `input` with each method, and verifies the round trips. `name` is only shown.
pub fn measure(name: Option<String>, input: &Input, options: Options) -> Result<Comparison, Error> {
    let first_pass = FirstPass::take(input, options.threads)?;
    let histogram = &first_pass.histogram;
    let two_pass = static_bits(histogram);
    let row = |method: Method| {
        first_pass.second_pass(input, |input| {
            let adaptive = method.rule().map(|rule| adaptive_bits(input, rule)).transpose()?;
            let to_static = adaptive.filter(|_| histogram.total() > 0).map(|bits| Ratios {
                code: bits.code_bits as f64 / two_pass.code_bits as f64,
                with_model: (bits.code_bits + bits.model_bits) as f64
                    / (two_pass.code_bits + two_pass.model_bits) as f64,
            });
            let bits = adaptive.or((method == Method::Static).then_some(two_pass));
            Ok(Row { trial: Trial::run(input, histogram.total(), options.method(method))?, bits, to_static })
        })
    };
    let [block, r#static, fgk, vitter] = Method::ALL;
    let information = |&count: &u64| count as f64 * (histogram.total() as f64 / count as f64).log2();
    Ok(Comparison {
        input: name,
        uncoded_size: histogram.total(),
        symbols: histogram.symbols(),
        entropy_bits: histogram
            .counts
            .iter()
            .filter(|&&count| count > 0)
            .map(information)
            .fold(0.0, |sum, bits| sum + bits),
        optimal_bits: if histogram.total() == 0 { 0 } else { Tree::build(&histogram.counts).cost(histogram) as u64 },
        methods: Methods { block: row(block)?, r#static: row(r#static)?, fgk: row(fgk)?, vitter: row(vitter)? },
    })
}

fn static_bits(histogram: &Histogram) -> Bits {
    let (tree, mut header) = (Tree::with_pseudo_eof(histogram), BitWriter::default());
    tree.write_header(&mut header);
    let end = Encoder::new(&tree).code(PSEUDO_EOF).map_or(0, |code| code.len());
    Bits { code_bits: tree.cost(histogram) as u64 + end as u64, model_bits: header.len() as u64 }
}

impl Observer for Bits {
    #[inline(always)]
    fn step(&mut self, step: Step, _: &adaptive::Tree) {
        if let Step::Coded { path_bits, fixed_bits, .. } = step {
            self.code_bits += u64::from(path_bits);
            self.model_bits += u64::from(fixed_bits);
        }
    }
}

fn adaptive_bits(input: &Input, rule: Rule) -> Result<Bits, Error> {
    let (mut cursor, mut coder) = (Cursor::new(input), Coder::with_alphabet(rule, 256));
    let (mut bits, mut writer) = (Bits::default(), BitWriter::default());
    while let piece @ [_, ..] = cursor.peek(64 << 10)? {
        piece.iter().for_each(|&symbol| coder.encode_symbol(symbol, &mut writer, &mut bits));
        writer.clear();
        let len = piece.len();
        cursor.consume(len);
    }
    Ok(bits)
}
