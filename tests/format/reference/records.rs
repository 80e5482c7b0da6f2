//! "Blocks of records", but for "Predictors" and quotients.

use super::bits::{Length, Source, little_endian, unzigzag};
use super::planes::{Planes, Role};
use super::predictors::Predictor;
use super::quotients::{self, Quotients};
use super::{Part, Result, Rule, Used, known, must, note_if};

/// The description of a field.
pub struct Field {
    /// The bytes of a word in the record.
    pub size: usize,
    pub big_endian: bool,
    pub w: Length,
    l: Length,
    values: Values,
    /// The index of each field that is named, and its weight.
    references: Vec<(usize, i8)>,
    predictor: Predictor,
}

enum Values {
    Plain,
    Scaled { base: u64, divisor: u64 },
    Dictionary { e: usize },
    Quotients(Quotients),
}

/// Reads the planes of one block, and numbers them.
struct Columns<'a, 'b, 'c> {
    planes: &'c mut Planes<'a, 'b>,
    count: usize,
}

/// Decodes what follows transform `80` in a block of `size` bytes.
pub fn decode(planes: &mut Planes, size: usize) -> Result<Vec<u8>> {
    let Planes { source, used, .. } = planes;
    let is_padding = padding(source, size)?;
    let padding_size = is_padding.iter().filter(|&&is| is).count();
    let width = source.count()?;
    must((1..=1024).contains(&width), Rule::RecordWidth)?;
    let h = source.count()?;
    must(h < width, Rule::HeadBelowWidth)?;
    must(padding_size + h + width <= size, Rule::OneRecord)?;
    let (n, tail_size) = ((size - padding_size - h) / width, (size - padding_size - h) % width);
    note_if(used, padding_size > 0, Part::RowPadding);
    note_if(used, h > 0, Part::RecordHead);
    note_if(used, tail_size > 0, Part::RecordTail);

    let mut fields = Vec::new();
    let mut described = 0;
    while described < width {
        let field = describe(source, n, &fields, used)?;
        described += field.size;
        must(described <= width, Rule::FieldsInRecord)?;
        fields.push(field);
    }
    let (head, tail) = (source.bytes(h)?, source.bytes(tail_size)?);

    let mut columns = Columns { planes, count: 0 };
    let (mut numbers, mut words) = (Vec::new(), Vec::new());
    for field in &fields {
        let entries = field.entries(&mut columns)?;
        numbers.push(field.numbers(&mut columns, n, &numbers)?);
        words.push(field.words(&numbers[numbers.len() - 1], &entries)?);
    }
    for (field, words) in fields.iter().zip(&mut words).filter(|(field, _)| field.has_quotients()) {
        let corrections = columns.plane(n)?;
        let m = corrections.iter().filter(|&&correction| correction == quotients::EXCEPTION).count();
        let exceptions = columns.column(m, field.w, false)?;
        quotients::correct(field.w, words, &corrections, &exceptions, columns.planes.used);
    }
    let mut others = head.to_vec();
    for i in 0..n {
        for (field, words) in fields.iter().zip(&words) {
            let word = &mut words[i].to_le_bytes()[..field.size];
            if field.big_endian {
                word.reverse();
            }
            others.extend_from_slice(word);
        }
    }
    others.extend(tail);

    // A block with padding has at least one byte of it, as `start` lies within the block.
    let padding = if padding_size > 0 { columns.plane(padding_size)? } else { Vec::new() };
    let mut queues = [others.into_iter(), padding.into_iter()];
    Ok(is_padding.into_iter().filter_map(|is| queues[usize::from(is)].next()).collect())
}

/// Tells for each byte of the block whether it is padding.
fn padding(source: &mut Source, size: usize) -> Result<Vec<bool>> {
    let p = source.count()?;
    if p == 0 {
        return Ok(vec![false; size]);
    }
    let period = source.count()?;
    must(p < period && period <= size, Rule::Period)?;
    let start = source.count()?;
    must(start < period, Rule::StartInPeriod)?;
    Ok((0..size).map(|i| i >= start && (i - start) % period < p).collect())
}

/// Reads the description of the field that follows the `earlier` ones in each of `n` records.
pub fn describe(source: &mut Source, n: usize, earlier: &[Field], used: &mut Used) -> Result<Field> {
    let (word, stages) = (source.byte()?, source.byte()?);
    let (size, big_endian) = (usize::from(word % 128), word >= 128);
    let (values, references, predictor) = (stages / 64, stages / 16 % 4, stages % 16);
    known([1, 2, 3, 4, 8].contains(&size) && references < 3 && predictor <= 11)?;
    used.extend([Part::Word(word), Part::Values(values), Part::References(references), Part::Predictor(predictor)]);

    let w = Length(size.next_power_of_two());
    let (values, l) = match values {
        0 => (Values::Plain, w),
        1 => {
            let (base, divisor) = (little_endian(source.bytes(w.0)?), little_endian(source.bytes(w.0)?));
            must(divisor != 0, Rule::Divisor)?;
            (Values::Scaled { base, divisor }, w)
        }
        2 => {
            let e = source.count()?;
            must(1 <= e && e <= n && e <= if size == 1 { 256 } else { 65_536 }, Rule::EntryCount)?;
            note_if(used, e > 256, Part::WideDictionary);
            (Values::Dictionary { e }, Length(if e <= 256 { 1 } else { 2 }))
        }
        _ => (Values::Quotients(Quotients::describe(source, size)?), quotients::NUMBER),
    };
    let reference = |_| {
        let back = source.count()?;
        must((1..=earlier.len()).contains(&back), Rule::BackNamesField)?;
        let index = earlier.len() - back;
        must(earlier[index].l == l, Rule::SameLength)?;
        Ok((index, source.byte()? as i8))
    };
    let references = (0..references).map(reference).collect::<Result<_>>()?;
    let predictor = Predictor::describe(source, predictor, n, l, used)?;
    Ok(Field { size, big_endian, w, l, values, references, predictor })
}

impl Field {
    pub fn has_quotients(&self) -> bool {
        matches!(self.values, Values::Quotients(_))
    }

    /// Reads the dictionary, if there is one.
    pub fn entries(&self, columns: &mut impl FieldSource) -> Result<Vec<u64>> {
        let Values::Dictionary { e } = self.values else { return Ok(Vec::new()) };
        let first = little_endian(columns.bytes(self.w.0)?);
        Ok(self.w.running_sums(first, &columns.column(e, self.w, true)?))
    }

    /// Reads the rest of what the field has, and undoes the predictor and the references to the `earlier` numbers.
    pub fn numbers(&self, columns: &mut impl FieldSource, n: usize, earlier: &[Vec<u64>]) -> Result<Vec<u64>> {
        let l = self.l;
        let predicts = !matches!(self.predictor, Predictor::None);
        let first = if predicts { little_endian(columns.bytes(l.0)?) } else { 0 };
        let coefficients = match self.predictor {
            Predictor::Linear { segment, order, .. } => columns.column(order * n.div_ceil(segment), Length(2), true)?,
            _ => Vec::new(),
        };
        let residuals = columns.column(n, l, predicts || !self.references.is_empty())?;

        let mut numbers = self.predictor.undo(l, first, &coefficients, residuals);
        for (i, number) in numbers.iter_mut().enumerate() {
            let term = |&(field, weight): &(usize, i8)| i128::from(weight) * i128::from(l.signed(earlier[field][i]));
            let sum = 16 + self.references.iter().map(term).sum::<i128>();
            *number = l.add(*number, (sum >> 5) as u64);
        }
        Ok(numbers)
    }

    /// Undoes the values. Quotients still lack their corrections.
    pub fn words(&self, numbers: &[u64], entries: &[u64]) -> Result<Vec<u64>> {
        let word = |&number: &u64| match self.values {
            Values::Plain => Ok(number),
            Values::Scaled { base, divisor } => {
                let z = divisor.trailing_zeros();
                let shifted = u128::from(number) << z;
                let rotated = (shifted | (shifted >> (8 * self.w.0))) as u64;
                Ok(self.w.add(base, rotated.wrapping_mul(divisor >> z)))
            }
            Values::Dictionary { e } => {
                must(number < e as u64, Rule::EntryExists)?;
                Ok(entries[number as usize])
            }
            Values::Quotients(quotients) => Ok(quotients.bits(self.w, number)),
        };
        numbers.iter().map(word).collect()
    }
}

impl Columns<'_, '_, '_> {
    fn plane(&mut self, n: usize) -> Result<Vec<u8>> {
        self.count += 1;
        self.planes.plane(n, &(self.count - 1).to_string(), Role::Block)
    }
}

impl FieldSource for Columns<'_, '_, '_> {
    fn bytes(&mut self, count: usize) -> Result<&[u8]> {
        self.planes.source.bytes(count)
    }

    fn planes(&mut self, count: usize, m: usize) -> Result<Vec<Vec<u8>>> {
        (0..count).map(|_| self.plane(m)).collect()
    }
}

/// Where "What a field has" comes from.
pub trait FieldSource {
    fn bytes(&mut self, count: usize) -> Result<&[u8]>;

    /// So many planes of `m` bytes.
    fn planes(&mut self, count: usize, m: usize) -> Result<Vec<Vec<u8>>>;

    fn column(&mut self, m: usize, length: Length, zigzag: bool) -> Result<Vec<u64>> {
        let mut values = vec![0; m];
        for (place, plane) in self.planes(length.0, m)?.into_iter().enumerate() {
            for (value, byte) in values.iter_mut().zip(plane) {
                *value |= u64::from(byte) << (8 * place);
            }
        }
        if zigzag && length.0 > 1 {
            values.iter_mut().for_each(|value| *value = length.wrap(unzigzag(*value) as u64));
        }
        Ok(values)
    }
}
