//! The comparison for people.

use std::io::{self, Write};

use super::figures::{Comparison, Ratios, Row};
use crate::options::Method;

/// The width of the bar of the largest file.
const BAR: u64 = 16;

impl Comparison {
    /// Writes the table, under a heading that is safe to show.
    pub fn write_table(&self, heading: &str, out: &mut dyn Write) -> io::Result<()> {
        let per_byte = |bits: f64| bits / self.uncoded_size.max(1) as f64;
        let unit = if self.uncoded_size == 1 { "byte" } else { "bytes" };
        writeln!(out, "{heading}: {} {unit}, {} distinct", self.uncoded_size, self.symbols)?;
        writeln!(
            out,
            "entropy {:.1} bits ({:.3} a byte), optimal Huffman code {} bits ({:.3} a byte)",
            self.entropy_bits,
            per_byte(self.entropy_bits),
            self.optimal_bits,
            per_byte(self.optimal_bits as f64)
        )?;
        let mut line = |cells: [&str; 8]| {
            let [method, code, model, size, ratio, compress, extract, bar] = cells;
            writeln!(
                out,
                "{}",
                format!("{method:<6} {code:>12} {model:>6} {size:>11} {ratio:>7} {compress:>8} {extract:>7}  {bar}")
                    .trim_end()
            )
        };
        line(["", "code", "model", "file", "", "compress", "extract", ""])?;
        line(["method", "bits", "bits", "bytes", "ratio", "MB/s", "MB/s", ""])?;
        let rows = [&self.methods.block, &self.methods.r#static, &self.methods.fgk, &self.methods.vitter];
        let largest = rows.iter().map(|row| row.trial.coded_size).fold(self.uncoded_size, u64::max);
        let or_dash = |cell: Option<String>| cell.unwrap_or_else(|| "-".to_owned());
        for (method, Row { trial, bits, .. }) in Method::ALL.into_iter().zip(rows) {
            line([
                &method.to_string(),
                &or_dash(bits.map(|bits| bits.code_bits.to_string())),
                &or_dash(bits.map(|bits| bits.model_bits.to_string())),
                &trial.coded_size.to_string(),
                &or_dash(trial.ratio.map(|ratio| format!("{:.1}%", 100.0 * ratio))),
                &or_dash(trial.compress_mb_per_s.map(|speed| format!("{speed:.0}"))),
                &or_dash(trial.extract_mb_per_s.map(|speed| format!("{speed:.0}"))),
                &bar(trial.coded_size, largest),
            ])?;
        }
        self.ratios().map_or(Ok(()), |ratios| write_ratios(ratios, out))
    }

    /// Of FGK and of Vitter.
    fn ratios(&self) -> Option<[Ratios; 2]> {
        Some([self.methods.fgk.to_static?, self.methods.vitter.to_static?])
    }
}

/// Writes the mean ratios of adaptive to static bits, if at least two of the inputs have any.
pub fn write_means(comparisons: &[Comparison], out: &mut dyn Write) -> io::Result<()> {
    let all: Vec<[Ratios; 2]> = comparisons.iter().filter_map(Comparison::ratios).collect();
    if all.len() < 2 {
        return Ok(());
    }
    let mean = |part: &dyn Fn(&[Ratios; 2]) -> f64| all.iter().map(part).sum::<f64>() / all.len() as f64;
    let means =
        [0, 1].map(|rule| Ratios { code: mean(&|one| one[rule].code), with_model: mean(&|one| one[rule].with_model) });
    writeln!(out, "\nmean of {} inputs", all.len())?;
    write_ratios(means, out)
}

fn write_ratios([fgk, vitter]: [Ratios; 2], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "adaptive / static, code bits alone:  fgk {:.3}, vitter {:.3}", fgk.code, vitter.code)?;
    writeln!(out, "adaptive / static, with each model:  fgk {:.3}, vitter {:.3}", fgk.with_model, vitter.with_model)
}

/// A bar in eighths of a character.
fn bar(size: u64, largest: u64) -> String {
    let eighths = (u128::from(size) * u128::from(8 * BAR) / u128::from(largest)).max(1) as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}
