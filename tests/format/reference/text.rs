//! "Blocks of text", as far as "Indices".

use std::collections::BTreeMap;

use super::bits::Source;
use super::planes::{Planes, Role};
use super::{Part, Refusal, Result, Rule, Used, entries, must};

/// What is left to read of each section of the pool.
pub struct Sections<'a> {
    templates: Source<'a>,
    pub descriptions: Source<'a>,
    literals: Source<'a>,
    pub strings: Source<'a>,
    pub codes: Source<'a>,
    pub low: Source<'a>,
    pub high: Source<'a>,
}

/// Literals, each with the column of the hole after them. The last have no hole.
type Template<'a> = Vec<(&'a [u8], Option<usize>)>;

struct Column {
    entries: Vec<Vec<u8>>,
    /// Without them, the entries are the values.
    indices: Option<Vec<usize>>,
}

/// Decodes what follows transform `81` in a block of `size` bytes.
pub fn decode(planes: &mut Planes, size: usize) -> Result<Vec<u8>> {
    must(size <= 4 << 20, Rule::TextSize)?;
    let m = size.min(1 << 20);
    let r = planes.source.count()?;
    must((1..=m).contains(&r), Rule::RowCount)?;
    let t = planes.source.count()?;
    must((1..=r).contains(&t) && t <= 65_024, Rule::TemplateCount)?;
    let c = planes.source.count()?;
    must(c <= m && c <= 4096, Rule::ColumnCount)?;

    let pool = pool(planes, size)?;
    let [templates, descriptions, literals, strings, codes, low, high] =
        std::array::from_fn(|i| Source::new(&pool[i], Rule::SectionSuffices));
    let mut sections = Sections { templates, descriptions, literals, strings, codes, low, high };

    let rows = indices(&mut sections, r, t, None, planes.used)?;
    let templates = (0..t).map(|_| template(&mut sections, c)).collect::<Result<Vec<_>>>()?;
    let mut columns = Vec::new();
    for v in value_counts(&rows, &templates, c, m)? {
        columns.push(column(&mut sections, v, &columns, planes.used)?);
    }

    let Sections { templates: pairs, descriptions, literals, strings, codes, low, high } = sections;
    for section in [pairs, descriptions, literals, strings, codes, low, high] {
        must(section.rest.is_empty(), Rule::SectionUsedUp)?;
    }
    fill_rows(&rows, &templates, &columns, size)
}

/// Reads the section sizes and the pool, and cuts it into its seven sections.
fn pool(planes: &mut Planes, size: usize) -> Result<Vec<Vec<u8>>> {
    let sizes = (0..7).map(|_| planes.source.count()).collect::<Result<Vec<_>>>()?;
    let sum = sizes.iter().copied().fold(0, usize::saturating_add);
    must(sum <= 2 * size + 256, Rule::PoolSize)?;

    let mut pool = Vec::new();
    while pool.len() < sum {
        let n = planes.source.count()?;
        must((1..=sum - pool.len()).contains(&n), Rule::PieceInPool)?;
        pool.extend(planes.plane_after(&pool, n, "0", Role::Block)?);
    }
    Ok(sizes.into_iter().map(|size| pool.drain(..size).collect()).collect())
}

/// Reads one template of a block with `c` columns.
fn template<'a>(sections: &mut Sections<'a>, c: usize) -> Result<Template<'a>> {
    let mut template = Vec::new();
    let mut p = -1;
    loop {
        let literals = sections.literals.bytes(sections.templates.count()?)?;
        let s = sections.templates.count()?;
        if s == 0 {
            template.push((literals, None));
            return Ok(template);
        }
        must(s <= c, Rule::HoleNamesColumn)?;
        p = (p + s as isize) % c as isize;
        template.push((literals, Some(p as usize)));
    }
}

/// The *v* of each of the `c` columns.
fn value_counts(rows: &[usize], templates: &[Template], c: usize, m: usize) -> Result<Vec<usize>> {
    let mut counts = vec![0; c];
    let mut sum = 0;
    for column in rows.iter().flat_map(|&row| &templates[row]).filter_map(|&(_, hole)| hole) {
        counts[column] += 1;
        sum += 1;
        must(sum <= m, Rule::ValueCount)?;
    }
    must(!counts.contains(&0), Rule::ColumnHasValue)?;
    Ok(counts)
}

/// Reads the column of `v` values that follows the `earlier` ones.
fn column(sections: &mut Sections, v: usize, earlier: &[Column], used: &mut Used) -> Result<Column> {
    let e = sections.descriptions.count()?;
    must(e <= v, Rule::EntriesInColumn)?;
    if e == 0 {
        return Ok(Column { entries: entries::read(sections, v, used)?, indices: None });
    }
    let key = match sections.descriptions.count()? {
        0 => None,
        key => {
            used.insert(Part::Key);
            let indices = earlier.len().checked_sub(key).and_then(|number| earlier[number].indices.as_deref());
            Some(indices.filter(|indices| indices.len() == v).ok_or(Refusal::Damaged(Rule::KeyColumn))?)
        }
    };
    let indices = Some(indices(sections, v, e, key, used)?);
    Ok(Column { entries: entries::read(sections, e, used)?, indices })
}

/// Puts the values into the holes.
fn fill_rows(rows: &[usize], templates: &[Template], columns: &[Column], size: usize) -> Result<Vec<u8>> {
    let mut taken = vec![0; columns.len()];
    let mut bytes = Vec::new();
    for &(literals, hole) in rows.iter().flat_map(|&row| &templates[row]) {
        bytes.extend(literals);
        if let Some(number) = hole {
            let (Column { entries, indices }, place) = (&columns[number], taken[number]);
            bytes.extend(&entries[indices.as_ref().map_or(place, |indices| indices[place])]);
            taken[number] += 1;
        }
        must(bytes.len() <= size, Rule::RowsFillBlock)?;
    }
    must(bytes.len() == size, Rule::RowsFillBlock)?;
    Ok(bytes)
}

/// Reads `count` indices of `e` entries. `key` has the indices of the key's column.
fn indices(
    sections: &mut Sections,
    count: usize,
    e: usize,
    key: Option<&[usize]>,
    used: &mut Used,
) -> Result<Vec<usize>> {
    let codes = sections.codes.bytes(count)?;
    must(codes.iter().filter(|&&code| code == 1).count() == e, Rule::NewEntries)?;
    let d = 254usize.saturating_sub(e.saturating_sub(254).div_ceil(255));

    let mut indices = Vec::new();
    // For each index of the key's column, the index that last stood beside it.
    let mut beside = BTreeMap::new();
    let mut k = 0;
    for (place, &code) in codes.iter().enumerate() {
        let prediction = match key {
            None => indices.last(),
            Some(key) => beside.get(&key[place]),
        };
        let index = match usize::from(code) {
            0 => prediction.copied().unwrap_or(0),
            1 => k,
            code if code <= d + 1 => code - 2,
            code => {
                used.insert(Part::LongIndex);
                d + 256 * (code - 2 - d) + usize::from(sections.low.byte()?)
            }
        };
        must(code == 1 || index < k, Rule::IndexHasCome)?;
        k += usize::from(code == 1);
        indices.push(index);
        if let Some(key) = key {
            beside.insert(key[place], index);
        }
    }
    Ok(indices)
}
