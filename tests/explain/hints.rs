//! Input that is not what its author thinks.

use super::*;

#[test]
fn a_range_is_said_not_to_be_one() {
    let cause = "\"a-z\" in the alphabet is 3 symbols, not a range";
    assert_refused(run(&["--alphabet", "a-z", "--text", "aardvark"], b""), 1, cause);
    let noted = run(&["--alphabet", "a-z", "--text", "z-a", "--json"], b"");
    assert!(noted.status.success() && String::from_utf8(noted.stderr).unwrap().contains(cause));
    assert_eq!(serde_json::from_slice::<Value>(&noted.stdout).unwrap()["alphabet"], "a-z");
    for alphabet in ["az-", "z-a", "a-9", "+-a"] {
        assert_eq!(run(&["--alphabet", alphabet, "--text", "a-"], b"").stderr, b"", "{alphabet}");
    }
}

#[test]
fn a_message_in_place_of_a_file_is_pointed_to_the_flag() {
    for message in ["abracadabra".to_owned(), "abracadabra".repeat(30)] {
        assert_refused(run(&[&message], b""), 1, "give it with --text");
    }
}

#[test]
fn a_letter_in_two_parts_is_named() {
    let cause = "the base 'e' and the combining accent U+0301";
    for (alphabet, message) in [("aé", "ae\u{301}"), ("aeé", "ae\u{301}"), ("ae\u{301}", "aé")] {
        assert_refused(run(&["--alphabet", alphabet, "--text", message], b""), 1, cause);
    }
    assert_refused(run(&["--weights", "a:1,é:2", "--text", "e\u{301}"], b""), 1, cause);
}
