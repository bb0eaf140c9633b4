//! The exported page, as text. `.ci/web` drives it in a browser.

mod common;

use common::steplab;
use serde_json::{Value, json};

const HOSTILE: &str = r"console.log('</script><!-- \\input{x} 100% $ é Ж /* DATA */')";

fn export(arguments: &str, program: &str) -> String {
    let outcome = steplab(&arguments.split(' ').collect::<Vec<_>>(), program);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    outcome.stdout
}

fn page_data(options: &str, program: &str) -> Value {
    let page = export(&format!("trace - --format html {options}"), program);
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    let (data, _) = rest.split_once("</script>").unwrap();
    assert!(!data.contains('<'));
    serde_json::from_str(data).unwrap()
}

#[test]
fn the_page_marks_the_redex_after_wide_characters() {
    let data = page_data("--lang jsy3", "'漢字' + 2 * 3");
    assert_eq!(data["moments"][0]["term"], json!([["'漢字' + "], ["2 * 3", "redex"]]));
    assert_eq!(data["moments"][1]["rule"], "DoArith");
    assert!(data["rules"]["DoArith"]["conclusion"].is_array());
}

#[test]
fn program_text_never_becomes_html() {
    let data = page_data("--lang jsy3", HOSTILE);
    assert_eq!(data["moments"][1]["printed"][0], r"</script><!-- \input{x} 100% $ é Ж /* DATA */");
}

#[test]
fn aliases_point_to_one_cell() {
    let data = page_data("--lang jsy5", "const p = { x: 1 }; const q = { l: p, r: p }; q.l.x");
    let cells = &data["stores"].as_array().unwrap().last().unwrap()["cells"];
    assert!([0, 1].iter().all(|&slot| cells[1]["slots"][slot]["target"] == cells[0]["address"]));
}

#[test]
fn the_page_refers_to_no_other_file() {
    let page = export("trace - --format html", "1");
    assert!(["src=", "href=", "url(", "@import"].iter().all(|reference| !page.contains(reference)));
}
