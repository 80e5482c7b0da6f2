//! Seeded text of each kind that has rows. The unit tests and the fuzzers' seeds use it too.

pub const TEXT_KINDS: usize = 10;

/// A table with commas, one with padding, JSON in lines and in one line, a log, SQL, XML, FASTQ, GFF, or a table with CR.
pub fn text(kind: usize, seed: u64, len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut text, mut seconds, mut level) = (String::new(), 0, 2000);
    for id in 1000.. {
        (seconds, level) = (seconds + random.u32(..40), level + random.i32(-90..=90));
        let time = format!(
            "2024-05-{:02} {:02}:{:02}:{:02}",
            1 + seconds / 86_400,
            seconds / 3600 % 24,
            seconds / 60 % 60,
            seconds % 60
        );
        let (choice, price, size) = (random.usize(..4), f64::from(level) / 100.0, random.u32(..5000));
        let (city, code) = (["Oslo", "Lima", "Addis Ababa", "Perth"][choice], ["NO", "PE", "ET", "AU"][choice]);
        let mut letters =
            |choices: &[u8]| (0..50).map(|_| char::from(*random.choice(choices).unwrap())).collect::<String>();
        text += &match kind {
            0 => format!("{id},{time},\"{city}, {code}\",{price},{size},{code}\n"),
            1 => format!("{id:>8}{price:>10.2}{size:>8}{code:>6}\n"),
            2 | 3 => format!(
                r#"{{"id":{id},"at":"{time}","city":"{city}","pos":[{price},{size}],"ok":{}}}{}"#,
                size > 999,
                ["\n", ","][kind - 2]
            ),
            4 if size < 100 => format!("{time} ERROR request {id} failed\n\tat Server.run(Server.java:{choice}1)\n"),
            4 => format!("{time} INFO request {id} from {city} took {price} ms, size={size}\n"),
            5 => format!("({id},'{city}',{price},'{time}',{size}),{}", if id % 3000 == 0 { "\n" } else { "" }),
            6 => format!("<row id=\"{id}\">\n  <city>{city}</city>\n  <price at=\"{time}\">{price}</price>\n</row>\n"),
            7 => format!("@run.{id} x={size}\n{}\n+\n{}\n", letters(b"ACGT"), letters(b"IIIIIII@+\"5")),
            8 => format!("chr1\t{code}\tgene\t{seconds}\t{}\t.\t+\tID=g{id};Score={price}\n", seconds + size),
            _ => format!("{id};{};{time};{city}\r", price.to_string().replace('.', ",")),
        };
        if text.len() >= len {
            break;
        }
    }
    text.as_bytes()[..len].to_vec()
}
