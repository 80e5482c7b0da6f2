//! What is to be done, with all that it takes.

use std::io::{self, IsTerminal};

use huffpack::Method;
use huffpack::internals::explain::{self, Table};

use super::usage::{self, ModeFlag};
use crate::cli::args::{Args, Format, Generate, MethodName, Show, is_dash};

pub enum Mode {
    Compress(Encoding),
    Extract(Decoding),
    Test(Decoding),
    Recompress(Encoding),
    List,
    Explain(Explanation),
    Compare,
    Generate(Generate),
}

/// The format that is written.
#[derive(Clone, Copy)]
pub enum Encoding {
    Huf { method: Method, live: bool },
    Gzip { live: bool },
    Raw,
    Cse13s,
}

/// How an archive is read.
#[derive(Clone, Copy)]
pub enum Decoding {
    /// Its first bytes tell the format. If they are those of none, it is an error or `passes_through` as it is.
    Detect {
        passes_through: bool,
    },
    Raw,
    Cse13s,
    Recover,
}

pub struct Explanation {
    pub method: explain::Method,
    pub show: explain::Show,
    /// What `--weights` gives.
    pub table: Option<Table>,
}

impl Mode {
    pub fn new(args: &Args) -> Result<Self, String> {
        if let Some(what) = args.generate {
            return Ok(Self::Generate(what));
        }
        let flag = usage::mode_flag(args)?;
        usage::check_options(args, flag)?;
        Ok(match flag {
            ModeFlag::Compress => Self::Compress(Encoding::new(args)?),
            ModeFlag::Extract => Self::Extract(Decoding::new(args)),
            ModeFlag::Test => Self::Test(Decoding::new(args)),
            ModeFlag::Recompress => Self::Recompress(Encoding::new(args)?),
            ModeFlag::List => Self::List,
            ModeFlag::Explain => Self::Explain(Explanation::new(args)?),
            ModeFlag::Compare => Self::Compare,
        })
    }

    /// The format of the outputs, if they are compressed.
    pub fn encoding(&self) -> Option<Encoding> {
        if let Self::Compress(encoding) | Self::Recompress(encoding) = self { Some(*encoding) } else { None }
    }

    pub fn compresses(&self) -> bool {
        matches!(self, Self::Compress(_))
    }

    pub fn extracts(&self) -> bool {
        matches!(self, Self::Extract(_))
    }

    pub fn tests(&self) -> bool {
        matches!(self, Self::Test(_))
    }

    /// Whether each input is coded on its own, and does not go into one report on all of them.
    pub fn converts(&self) -> bool {
        matches!(self, Self::Compress(_) | Self::Extract(_) | Self::Test(_) | Self::Recompress(_))
    }

    pub fn reads_archives(&self) -> bool {
        matches!(self, Self::Extract(_) | Self::Test(_) | Self::Recompress(_) | Self::List)
    }
}

impl Encoding {
    fn new(args: &Args) -> Result<Self, &'static str> {
        let named = match args.method {
            None => None,
            Some(MethodName::Block) => Some(Method::Block),
            Some(MethodName::Static) => Some(Method::Static),
            Some(MethodName::Fgk) => Some(Method::Fgk),
            Some(MethodName::Vitter) => Some(Method::Vitter),
            Some(MethodName::LevelOrder) => return Err("-m level-order exists only for --explain"),
            Some(MethodName::Huffman) => return Err("-m huffman exists only for --explain; files take -m static"),
        };
        let live = args.live;
        match (args.format, named) {
            (Format::Gzip, None) => Ok(Self::Gzip { live }),
            (Format::Gzip, _) => Err("gzip has one method, so it takes no -m; -1 to -9 apply"),
            (Format::Zstd | Format::Xz | Format::Bzip2, _) => {
                Err("zstd, xz and bzip2 are only read, with -x, -t or --recompress")
            }
            (Format::Raw | Format::Cse13s, _) if live => Err("--live needs the .huf format or gzip"),
            (Format::Huf, Some(Method::Static)) if live => Err("-m static needs two passes, so it cannot be --live"),
            (Format::Huf, _) => {
                Ok(Self::Huf { method: named.unwrap_or(if live { Method::Vitter } else { Method::Block }), live })
            }
            (Format::Raw, None | Some(Method::Fgk)) => Ok(Self::Raw),
            (Format::Raw, _) => Err("--format raw is always -m fgk"),
            (Format::Cse13s, None | Some(Method::Static)) => Ok(Self::Cse13s),
            (Format::Cse13s, _) => Err("--format cse13s is always -m static"),
        }
    }

    /// What reports call it.
    pub fn name(self) -> String {
        self.method().map_or_else(|| "gzip".to_owned(), |method| method.to_string())
    }

    /// That of the `.huf` format, or the one that it shares with another.
    pub fn method(self) -> Option<Method> {
        match self {
            Self::Huf { method, .. } => Some(method),
            Self::Gzip { .. } => None,
            Self::Raw => Some(Method::Fgk),
            Self::Cse13s => Some(Method::Static),
        }
    }
}

impl Decoding {
    fn new(args: &Args) -> Self {
        match args.format {
            _ if args.recover => Self::Recover,
            Format::Raw => Self::Raw,
            Format::Cse13s => Self::Cse13s,
            _ => {
                Self::Detect { passes_through: args.force && !args.test && args.output.as_deref().is_some_and(is_dash) }
            }
        }
    }
}

impl Explanation {
    fn new(args: &Args) -> Result<Self, String> {
        let method = match args.method {
            Some(MethodName::Huffman) => explain::Method::Huffman,
            Some(MethodName::Static) => explain::Method::Static,
            Some(MethodName::Fgk) => explain::Method::Fgk,
            Some(MethodName::LevelOrder) => explain::Method::LevelOrder,
            Some(MethodName::Vitter | MethodName::Block) | None => explain::Method::Vitter,
        };
        let show = match usage::show(args) {
            Show::Steps => explain::Show::Steps,
            Show::Result => explain::Show::Result {
                escaped: args.output.as_deref().is_none_or(is_dash) && io::stdout().is_terminal(),
            },
            Show::Svg => explain::Show::Svg,
            Show::Dot => explain::Show::Dot,
            Show::Html => explain::Show::Html,
            Show::Json => explain::Show::Json,
        };

        let table = args.weights.as_deref().map(Table::parse).transpose();
        Ok(Self { method, show, table: table.map_err(|error| format!("--weights: {error}"))? })
    }
}
