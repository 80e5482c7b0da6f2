//! `--help`, `--version` and `--generate`.

use crate::support::Sandbox;

const FLAGS: &str = "compress extract decompress test list explain compare input output force keep rm recursive method \
    fast best live format threads range recover text bits alphabet show log quiet verbose json generate help version \
    stdout";

#[test]
fn help_is_grouped_and_ends_with_examples() {
    let help = Sandbox::new().ok_text("huff --help");
    let headings: Vec<_> = help.lines().filter(|line| !line.starts_with(' ') && line.ends_with(':')).collect();
    for heading in ["Modes:", "Files:", "Compression:", "Extraction:", "Reports:"] {
        assert!(headings.contains(&heading), "{heading}");
    }
    assert_eq!(headings.last(), Some(&"Examples:"));
    // An example that is too long would be wrapped.
    assert!(help.split_once("Examples:\n").unwrap().1.lines().all(|line| line.contains("huff ")), "{help}");
}

#[test]
fn the_version_is_the_packages() {
    assert_eq!(Sandbox::new().ok_text("huff -V"), format!("huff {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn help_manual_and_completions_know_every_flag() {
    let dir = Sandbox::new();
    let places = [
        ("--help", "--"),
        ("--generate man", r"\-\-"),
        ("--generate bash", "--"),
        ("--generate zsh", "--"),
        ("--generate fish", "-l "),
    ];
    for (args, prefix) in places {
        let text = dir.ok_text(&format!("huff {args}"));
        FLAGS.split(' ').for_each(|flag| assert!(text.contains(&format!("{prefix}{flag}")), "{args} lacks {flag}"));
    }
}

#[test]
fn the_manual_has_the_usual_sections() {
    let manual = Sandbox::new().ok_text("huff --generate man");
    for section in ["NAME", "SYNOPSIS", "DESCRIPTION", "\"EXIT STATUS\"", "ENVIRONMENT", "EXAMPLES"] {
        assert!(manual.contains(&format!("\n.SH {section}\n")), "{section}");
    }
    assert!(manual.contains(".TP\n\\fBhuff \\-dc notes.huf | less\\fR\n"));
}

#[test]
fn bash_completes_a_flag() {
    let script = "source <(huff --generate bash); COMP_WORDS=(huff --recov) COMP_CWORD=1; _huff huff --recov huff";
    assert_eq!(Sandbox::new().ok_text(&format!("{script}; echo \"${{COMPREPLY[@]}}\"")), "--recover\n");
}
