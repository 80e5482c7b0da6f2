//! "Entries" of a block of text.

use super::forms::Form;
use super::records::{self, FieldSource};
use super::text::Sections;
use super::{Part, Result, Rule, Used, must, note_if};

/// Reads `count` entries.
pub fn read(sections: &mut Sections, count: usize, used: &mut Used) -> Result<Vec<Vec<u8>>> {
    let Some(form) = Form::read(&mut sections.descriptions, used)? else {
        return strings(sections, count, used);
    };
    let x = sections.descriptions.count()?;
    must(x < count, Rule::FormHasNumber)?;
    note_if(used, x > 0, Part::Exceptions);
    let mut numbers = numbers(sections, count - x, used)?.into_iter().map(|number| form.write(number));

    let mut entries = Vec::new();
    if x > 0 {
        for string in strings(sections, x, used)? {
            let gap = sections.codes.count()?;
            must(gap <= numbers.len(), Rule::GapHasNumbers)?;
            entries.extend(numbers.by_ref().take(gap));
            entries.push(string);
        }
    }
    entries.extend(numbers);
    Ok(entries)
}

/// Reads `length`, and `count` strings.
fn strings(sections: &mut Sections, count: usize, used: &mut Used) -> Result<Vec<Vec<u8>>> {
    let length = sections.descriptions.count()?;
    must(length <= 254, Rule::StringLength)?;
    note_if(used, length > 0, Part::StringsOfOneLength);

    let source = &mut sections.strings;
    let string = |_| {
        if length > 0 {
            return Ok(source.bytes(length)?.to_vec());
        }
        let string = source.bytes(source.rest.iter().take_while(|&&byte| byte != 0x0A).count())?;
        source.byte()?;
        Ok(string.to_vec())
    };
    (0..count).map(string).collect()
}

/// Reads a field of `n` signed words.
fn numbers(sections: &mut Sections, n: usize, used: &mut Used) -> Result<Vec<i64>> {
    let field = records::describe(&mut sections.descriptions, n, &[], used)?;
    must([1, 2, 4, 8].contains(&field.size) && !field.big_endian && !field.has_quotients(), Rule::NumberWord)?;
    let dictionary = field.entries(sections)?;
    let numbers = field.numbers(sections, n, &[])?;
    Ok(field.words(&numbers, &dictionary)?.into_iter().map(|word| field.w.signed(word)).collect())
}

impl FieldSource for Sections<'_> {
    fn bytes(&mut self, count: usize) -> Result<&[u8]> {
        self.descriptions.bytes(count)
    }

    fn planes(&mut self, count: usize, m: usize) -> Result<Vec<Vec<u8>>> {
        let present = usize::from(self.descriptions.byte()?);
        must(present < 1 << count, Rule::PlanesInWord)?;
        let plane = |i: usize| match i {
            _ if (present >> i) & 1 == 0 => Ok(vec![0; m]),
            0 => Ok(self.low.bytes(m)?.to_vec()),
            _ => Ok(self.high.bytes(m)?.to_vec()),
        };
        (0..count).map(plane).collect()
    }
}
