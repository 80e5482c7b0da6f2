use super::*;

/// The table as huff would write it.
#[track_caller]
fn read(text: &str) -> String {
    let table = Table::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let entries = table.symbols.iter().zip(&table.weights).map(|(symbol, weight)| format!("{symbol}→{weight}"));
    entries.collect::<Vec<_>>().join(" ")
}

#[test]
fn lists_and_grids_are_read_alike() {
    let tables = [
        "a:45,b:13,c:2",
        " a = 45 ; b = 13 ; c = 2 ; ",
        "a: 45, b: 13, c: 2.",
        "a=45 b=13\tc=+2",
        "\u{feff}a:45\r\n\r\nb:13\rc:2\r\n",
        "a：45，b：13；c\u{a0}:\u{a0}2",
        "{'a': 45, \"b\": 13, “c”: 2}",
        "P(a)=45, P(b)=13, p(c)=2",
        "a\t45\nb\t13\nc\t2\n",
        "Symbol,Count of uses\r\n\"a\",\"45\"\r\nb,13\r\n,\r\nc,2",
        "a, 45\nb, 13\nc, 2",
        "| Letter | Count |\n|---|---|\n| a | 45 |\n| b | 13 |\n| c | 2 |",
        "a b c\n45 13 2",
        "\ta\tb\tc\nCount of uses\t45\t13\t2",
        "Letter;a;b;c\nCount;45;13;2",
    ];
    for table in tables {
        assert_eq!(read(table), "a→45 b→13 c→2", "{table:?}");
    }
    assert_eq!(read("a b\n1 2"), "a→1 b→2");
    assert_eq!(read("a 1\nb 2"), "a→1 b→2");
}

#[test]
fn weights_keep_their_value_and_their_notation() {
    let tables = [
        ("a:.45 b:0.550 c:0", "a→0.45 b→0.55 c→0"),
        ("a:0,45; b:0,05", "a→0.45 b→0.05"),
        ("a:0,45, b:1,250", "a→0.45 b→1.25"),
        ("a;0,125\nb;0,875", "a→0.125 b→0.875"),
        ("1:0,5 2:0,5", "1→0.5 2→0.5"),
        ("0:1,1:2,2 : 3", "0→1 1→2 2→3"),
        ("a:12,5 % b:87.5% %:0", "a→12.5% b→87.5% %→0%"),
        ("a:6/36,b:30/36", "a→6/36 b→30/36"),
        ("a:½ b:1 / 3 /:10% d:.1 e:2/2", "a→1/2 b→1/3 /→1/10 d→1/10 e→1"),
        ("a:7.692307692307693e-05,b:1E3", "a→0.00007692307692307693 b→1000"),
    ];
    for (table, expected) in tables {
        assert_eq!(read(table), expected);
    }
}

#[test]
fn any_character_can_be_a_symbol() {
    assert_eq!(read("SPACE:1,comma:2,semicolon:3,colon:4,equals:5,\\n:6"), " →1 ,→2 ;→3 :→4 =→5 \n→6");
    assert_eq!(read("' ':1,',':2,\";\":3,':':4,'=':5,''':6"), " →1 ,→2 ;→3 :→4 =→5 '→6");
    assert_eq!(read("\\ :1,\\,:2,\\::3,\\:4,'\\'':5,U+0301:6"), " →1 ,→2 :→3 \\→4 '→5 \u{301}→6");
    assert_eq!(read("':1,\":2,-:3,{:4,я:5,😀:6,a1:7,'a b':8"), "'→1 \"→2 -→3 {→4 я→5 😀→6 a1→7 a b→8");
}

#[test]
fn an_error_is_named_with_its_entry() {
    let tables = [
        (" ,", "the table is empty"),
        ("a:0,b:0", "every weight is zero"),
        ("a:1,b:2,'a':3", r#""'a':3" repeats the symbol of "a:1""#),
        ("a:-1,b:2", r#""a:-1" has a negative weight"#),
        ("a:1,b:−.5", "has a negative weight"),
        ("a:1,b", r#""b" has no weight"#),
        ("a:,b:1", r#""a:" has no weight"#),
        ("a: b:1", r#""a:" has no weight"#),
        ("a:\nb:1", r#""a:" has no weight"#),
        ("45,13,12,16", r#""45" has no weight"#),
        ("a\t1\nb\t\nc\t2", r#""b" has no weight"#),
        ("a b c\n1 2", r#""c" has no weight"#),
        ("a 1 2\nb 3 4\nc 5 6", r#""a 1 2" has more than"#),
        ("a:1, :2", r#"":2" has no symbol"#),
        ("table.txt", "$(cat FILE)"),
        ("a:x,b:1", r#""a:x" has a weight that is no number"#),
        ("a:1b:2", "no number"),
        ("a:inf", "no number"),
        ("a:1/0", "divides by zero"),
        ("a:1,b:1e-99", r#""b:1e-99" makes the weights too large or too fine"#),
        ("a:1e30,b:1e-30", "too large or too fine"),
        ("a:0,45,b:0,55", r#""a:0,45" can be read in two ways"#),
        ("a:1,250 b:900", r#""a:1,250" can be read in two ways"#),
        ("a:45%,b:55", r#""b:55" can be read in two ways"#),
        ("e\u{301}:1,b:2", "the base 'e' and the combining accent U+0301"),
        ("U+D800:1", "names no Unicode character"),
        ("\x1b:", r#""\u{1b}:" has no weight"#),
    ];
    for (table, cause) in tables {
        let message = Table::parse(table).expect_err(table).to_string();
        assert!(message.contains(cause), "{table:?}: {message}");
    }
    let numbered = |entries: usize| Table::parse(&(0..entries).map(|n| format!("s{n}:1 ")).collect::<String>());
    assert!(numbered(256).is_ok() && matches!(numbered(257), Err(TableError::TooLong(257))));
}

#[test]
fn any_text_gives_a_table_or_an_error() {
    let pieces: Vec<&str> = "a|b|é|0|1|5|:|:|=|,|;| |\n|\t|'|\"|“|”|\\|%|/|.|e|-|(|)|P(|U+".split('|').collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = || (0..random.usize(1..12)).map(|_| pieces[random.usize(..pieces.len())]).collect::<String>();
    let tables: Vec<Table> = (0..50_000).filter_map(|_| Table::parse(&text()).ok()).collect();
    assert!(tables.len() > 50 && tables.iter().all(|table| table.symbols.len() == table.weights.len()));
}
