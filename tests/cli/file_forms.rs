//! Files give the same result however an editor saved them.

use crate::common::desk::Desk;

/// `text` in each form, by name. Its letters must be in Latin-1, where Windows-1252 agrees with Unicode.
fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("byte-order mark", marked.clone().into()),
        ("PowerShell", utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|character| u8::try_from(character).unwrap()).collect()),
        ("CRLF", crlf.into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace("  ", "\t").into()),
        ("no-break spaces", text.replace("  ", "\u{a0}\u{a0}").into()),
        ("trailing spaces", text.replace('\n', "  \n").into()),
        ("no final newline", text.trim_end().into()),
    ]
}

fn assert_every_form_reads_alike(verb: &str, name: &str, text: &str, expected: &str) {
    let desk = Desk::new();
    let plain = desk.write(name, text).run(&[verb, name], "");
    assert!(plain.status == 0 && plain.stdout.contains(expected), "{plain:?}");
    for (form, bytes) in forms(text) {
        assert_eq!(desk.write(name, bytes).run(&[verb, name], "").text(), plain.text(), "{name}: {form}");
    }
    let upper = name.to_uppercase();
    assert_eq!(desk.write(&upper, text).run(&[verb, &upper], "").text().replace(&upper, name), plain.text());
}

#[test]
fn programs() {
    assert_every_form_reads_alike("run", "a.jsy", "// note\nconst s = 'café'\n  console.log(s)\n1\n", "café\n1\n");
    assert_every_form_reads_alike("run", "a.stk", "\"café\"\n  1 2 +\n.\n", "café\n3\n");
    assert_every_form_reads_alike("run", "a.scala", "// café\nval x: Int = 1\n  (x + 2)\n", "3\n");
}

#[test]
fn transcripts() {
    let text = "# steplab session 1\n# A note.\njsy3> 'café' +\n...>   1\n'café1'\n\njsy3> :step -1\n   0  -(1)\n      ^^^^\nstep>\n   1  DoNeg\n-1\n";
    assert_every_form_reads_alike("replay", "a.session", text, "ok, 3 inputs");
}

#[test]
fn reduction_sequences() {
    let text = "'é' + (1 + 2)\n  --> 'é' + 3  by SearchBinaryArith2, DoPlusNumber\n  --> 'é3'  by DoPlusString1\n";
    assert_every_form_reads_alike("check", "a.txt", text, "2 steps");
}

#[test]
fn entries_from_a_pipe() {
    for (form, bytes) in forms("'café' +\n  1\n:type\n2\n") {
        assert_eq!(Desk::new().run(&[], bytes).stdout, "'café1'\n2\n", "{form}");
    }
}

#[test]
fn an_error_has_the_same_place_in_every_form() {
    for (form, bytes) in forms("1;\n'é';\n'é' + nothing\n") {
        let error = &Desk::new().run(&["run", "--json", "-"], bytes).result()["error"];
        assert_eq!((error["line"].as_u64(), error["column"].as_u64()), (Some(3), Some(7)), "{form}");
    }
}

#[test]
fn a_binary_file_a_folder_or_a_missing_file_gets_one_line() {
    let desk = Desk::new();
    desk.write("picture", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0").write("folder/.hidden", "");
    for verb in ["run", "trace", "type", "derive", "debug", "check", "replay"] {
        for (name, reason) in [("picture", "binary"), ("folder", "folder"), ("missing", "no such file")] {
            let outcome = desk.run(&[verb, name], "");
            assert_eq!((outcome.status, outcome.text().lines().count()), (2, 1), "{verb} {name}: {outcome:?}");
            assert!(outcome.text().contains(reason), "{verb} {name}: {outcome:?}");
        }
    }
}

#[test]
fn a_stray_byte_spoils_no_character_around_it() {
    for mark in ["", "\u{feff}"] {
        let bytes = [mark.as_bytes(), b"// caf\xe9 \x93x\x94\n", "console.log('hé λ 😀".as_bytes(), b"\xe9')"].concat();
        assert_eq!(Desk::new().run(&["run", "-"], bytes).stdout, "hé λ 😀é\nundefined\n");
    }
}
