//! The flags of the levels, `-1` to `-9`.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};

/// The names of the flags, by level.
const NAMES: [&str; 9] = ["fast", "2", "3", "4", "5", "6", "7", "8", "best"];

const FAST: &str = "Huffman coding alone. -2 and -3 add transforms for numbers, and -4 to -8 ever deeper searches \
    for repeated strings [default: -5]";
const BEST: &str = "The smallest output, some fifteen times slower to make; also -10 and above";

/// The level that was given last, or 0 for none.
#[derive(Debug)]
pub struct LevelFlags(pub u32);

impl clap::Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        command.args(NAMES.into_iter().zip('1'..='9').map(|(name, digit)| {
            let flag = Arg::new(name).short(digit).action(ArgAction::SetTrue).overrides_with_all(NAMES);
            match digit {
                '1' => flag.long(name).help(FAST).help_heading("Compression"),
                '9' => flag.long(name).help(BEST).help_heading("Compression"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self((1..).zip(NAMES).find(|(_, name)| matches.get_flag(name)).map_or(0, |(level, _)| level)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}

/// Turns each level of several digits in `words` into `-9`. clap would read `-19` as `-1 -9`, and `-11` as the weakest.
/// The values of options and the words after `--` stay as they are; `command` is asked only if there is such a number.
pub fn join_digits(mut words: Vec<OsString>, command: impl FnOnce() -> Command) -> Vec<OsString> {
    let has_number =
        |bytes: &[u8]| bytes.starts_with(b"-") && bytes.windows(2).any(|pair| pair.iter().all(u8::is_ascii_digit));
    if !words.iter().any(|word| has_number(word.as_encoded_bytes())) {
        return words;
    }
    let command = command();
    let valued: Vec<&Arg> =
        command.get_arguments().filter(|arg| arg.get_action().takes_values() && !arg.is_require_equals_set()).collect();
    let mut rest = words.iter_mut().skip(1).take_while(|word| *word != "--");
    while let Some(word) = rest.next() {
        let Some(cluster) = word.to_str().and_then(|text| text.strip_prefix('-')) else { continue };
        let awaits_value = if let Some(long) = cluster.strip_prefix('-') {
            valued.iter().any(|arg| arg.get_long() == Some(long))
        } else {
            let takes_value = |letter: char| valued.iter().any(|arg| arg.get_short() == Some(letter));
            let (flags, option) = cluster.split_at(cluster.find(takes_value).unwrap_or(cluster.len()));
            let letters: Vec<char> = flags.chars().collect();
            let runs = letters.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
            let flags: String = runs.map(|run| if run.len() > 1 && run[0] != '0' { '9' } else { run[0] }).collect();
            let awaits_value = option.len() == 1;
            *word = format!("-{flags}{option}").into();
            awaits_value
        };
        if awaits_value {
            rest.next();
        }
    }
    words
}
