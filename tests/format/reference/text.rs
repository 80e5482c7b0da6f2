//! "Blocks of text", but for "Forms".

use std::collections::BTreeMap;

use super::bits::Source;
use super::forms::Form;
use super::planes::{Planes, Role};
use super::records::{self, Field, FieldSource};
use super::{Part, Result, Rule, Used, must, note_if};

struct Sections<'a, 'u> {
    templates: Source<'a>,
    descriptions: Source<'a>,
    literals: Source<'a>,
    strings: Source<'a>,
    codes: Source<'a>,
    low: Source<'a>,
    high: Source<'a>,
    used: &'u mut Used,
    /// The indices of each column so far, which are none if it has none.
    indices: Vec<Vec<usize>>,
    /// Of the columns that have numbers.
    fields: Vec<Field>,
    numbers: Vec<Vec<u64>>,
}

/// Literals, each with the column of the hole after it.
type Template<'a> = Vec<(&'a [u8], Option<usize>)>;

/// Decodes what follows transform `81` in a block of `size` bytes.
pub fn decode(planes: &mut Planes, size: usize) -> Result<Vec<u8>> {
    must(size <= 4 << 20, Rule::TextSize)?;
    let most = size.min(1 << 20);
    let r = planes.source.count()?;
    must((1..=most).contains(&r), Rule::RowCount)?;
    let t = planes.source.count()?;
    must((1..=r.min(65_024)).contains(&t), Rule::TemplateCount)?;
    let c = planes.source.count()?;
    must(c <= most.min(4096), Rule::ColumnCount)?;
    let (mut sizes, mut total) = ([0; 7], 0_usize);
    for section in &mut sizes {
        *section = planes.source.count()?;
        total = total.saturating_add(*section);
        must(total <= 2 * size + 256, Rule::PoolSize)?;
    }
    let mut pool = Vec::new();
    while pool.len() < total {
        let n = planes.source.count()?;
        must((1..=total - pool.len()).contains(&n), Rule::PieceInPool)?;
        pool.extend(planes.plane_after(&pool, n, "0", Role::Block)?);
    }

    let mut rest = &pool[..];
    let [templates, descriptions, literals, strings, codes, low, high] =
        sizes.map(|size| Source::new(rest.split_off(..size).unwrap(), Rule::SectionSuffices));
    let (indices, fields, numbers) = Default::default();
    let used = &mut *planes.used;
    let mut sections =
        Sections { templates, descriptions, literals, strings, codes, low, high, used, indices, fields, numbers };
    let rows = sections.indices(&vec![0; r], t)?;
    let templates = (0..t).map(|_| sections.template(c)).collect::<Result<Vec<_>>>()?;
    let (mut counts, mut total) = (vec![0; c], 0);
    for column in rows.iter().flat_map(|&row| &templates[row]).filter_map(|part| part.1) {
        (counts[column], total) = (counts[column] + 1, total + 1);
        must(total <= most, Rule::ValueCount)?;
    }
    must(!counts.contains(&0), Rule::ColumnHasValue)?;
    let mut columns = counts.into_iter().map(|v| Ok(sections.column(v)?.into_iter())).collect::<Result<Vec<_>>>()?;
    let Sections { templates: first, descriptions, literals, strings, codes, low, high, .. } = sections;
    must(
        [first, descriptions, literals, strings, codes, low, high].iter().all(|one| one.rest.is_empty()),
        Rule::SectionUsedUp,
    )?;

    let mut bytes = Vec::new();
    for &(literal, hole) in rows.iter().flat_map(|&row| &templates[row]) {
        bytes.extend(literal);
        bytes.extend(hole.and_then(|column| columns[column].next()).unwrap_or_default());
        must(bytes.len() <= size, Rule::RowsFillBlock)?;
    }
    must(bytes.len() == size, Rule::RowsFillBlock)?;
    Ok(bytes)
}

impl<'a> Sections<'a, '_> {
    fn template(&mut self, c: usize) -> Result<Template<'a>> {
        let (mut template, mut after_p) = (Vec::new(), 0);
        loop {
            let literal = self.literals.bytes(self.templates.count()?)?;
            let s = self.templates.count()?;
            must(s <= c, Rule::HoleNamesColumn)?;
            let hole = (s > 0).then(|| (after_p + s - 1) % c);
            template.push((literal, hole));
            let Some(column) = hole else { return Ok(template) };
            after_p = column + 1;
        }
    }

    fn column(&mut self, v: usize) -> Result<Vec<Vec<u8>>> {
        let e = self.descriptions.count()?;
        must(e <= v, Rule::EntriesInColumn)?;
        let indices = if e == 0 { Vec::new() } else { self.keyed_indices(v, e)? };
        let entries = self.entries(if e == 0 { v } else { e })?;
        let values = if e == 0 { entries } else { indices.iter().map(|&index| entries[index].clone()).collect() };
        self.indices.push(indices);
        Ok(values)
    }

    /// The indices of a column that has `v` values.
    fn keyed_indices(&mut self, v: usize, e: usize) -> Result<Vec<usize>> {
        let key = self.descriptions.count()?;
        let keys = if key == 0 { Some(vec![0; v]) } else { self.indices.iter().rev().nth(key - 1).cloned() };
        must(keys.as_ref().is_some_and(|keys| keys.len() == v), Rule::KeyColumn)?;
        note_if(self.used, key > 0, Part::Key);
        self.indices(&keys.unwrap(), e)
    }

    /// One for each of `keys`.
    fn indices(&mut self, keys: &[usize], e: usize) -> Result<Vec<usize>> {
        let codes = self.codes.bytes(keys.len())?;
        must(codes.iter().filter(|&&code| code == 1).count() == e, Rule::NewEntries)?;
        let d = 254_usize.saturating_sub(e.saturating_sub(254).div_ceil(255));
        let (mut indices, mut last_with, mut k) = (Vec::new(), BTreeMap::new(), 0);
        for (key, code) in keys.iter().zip(codes.iter().map(|&code| usize::from(code))) {
            note_if(self.used, code > d + 1, Part::LongIndex);
            let index = match code {
                0 => last_with.get(key).copied().unwrap_or(0),
                1 => k,
                _ if code <= d + 1 => code - 2,
                _ => d + 256 * (code - 2 - d) + usize::from(self.low.byte()?),
            };
            must(code == 1 || index < k, Rule::IndexHasCome)?;
            k += usize::from(code == 1);
            last_with.insert(key, index);
            indices.push(index);
        }
        Ok(indices)
    }

    fn entries(&mut self, count: usize) -> Result<Vec<Vec<u8>>> {
        let Some(form) = Form::read(&mut self.descriptions, self.used)? else { return self.strings(count) };
        let x = self.descriptions.count()?;
        must(x < count, Rule::FormHasNumber)?;
        note_if(self.used, x > 0, Part::Exceptions);
        let mut numbers = self.numbers(count - x)?.into_iter().map(|number| form.spell(number));
        let mut entries = Vec::new();
        for string in if x > 0 { self.strings(x)? } else { Vec::new() } {
            let gap = self.codes.count()?;
            must(gap <= numbers.len(), Rule::GapHasNumbers)?;
            entries.extend(numbers.by_ref().take(gap).chain([string]));
        }
        entries.extend(numbers);
        Ok(entries)
    }

    fn strings(&mut self, count: usize) -> Result<Vec<Vec<u8>>> {
        let length = self.descriptions.count()?;
        must(length <= 254, Rule::StringLength)?;
        note_if(self.used, length > 0, Part::StringsOfOneLength);
        let string = |_| {
            if length > 0 {
                return Ok(self.strings.bytes(length)?.to_vec());
            }
            let string = self.strings.bytes(self.strings.rest.iter().take_while(|&&byte| byte != 0x0A).count())?;
            self.strings.byte().map(|_| string.to_vec())
        };
        (0..count).map(string).collect()
    }

    fn numbers(&mut self, n: usize) -> Result<Vec<i64>> {
        let field = records::describe(&mut self.descriptions, n, &self.fields, self.used)?;
        must(field.size != 3 && !field.big_endian, Rule::NumberWord)?;
        must(field.references.iter().all(|&(other, _)| self.numbers[other].len() == n), Rule::SameCount)?;
        let earlier = std::mem::take(&mut self.numbers);
        let entries = field.entries(self)?;
        let numbers = field.numbers(self, n, &earlier)?;
        let words = field.words(&numbers, &entries)?.into_iter().map(|word| field.w.signed(word)).collect();
        self.numbers = earlier;
        self.numbers.push(numbers);
        self.fields.push(field);
        Ok(words)
    }
}

impl FieldSource for Sections<'_, '_> {
    fn bytes(&mut self, count: usize) -> Result<&[u8]> {
        self.descriptions.bytes(count)
    }

    fn planes(&mut self, count: usize, m: usize) -> Result<Vec<Vec<u8>>> {
        let present = usize::from(self.descriptions.byte()?);
        must(present < 1 << count, Rule::PlanesInWord)?;
        let plane = |i: usize| match (present >> i & 1, i) {
            (0, _) => Ok(vec![0; m]),
            (_, 0) => self.low.bytes(m).map(<[u8]>::to_vec),
            _ => self.high.bytes(m).map(<[u8]>::to_vec),
        };
        (0..count).map(plane).collect()
    }
}
