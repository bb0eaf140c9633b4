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

/// The memory at the last step.
fn last_cells(data: &Value) -> Vec<&Value> {
    let at = |index: &Value| index.as_u64().unwrap() as usize;
    let store = &data["stores"][at(&data["steps"].as_array().unwrap().last().unwrap()["store"])];
    store["cells"].as_array().unwrap().iter().map(|index| &data["cells"][at(index)]).collect()
}

#[test]
fn the_page_marks_the_redex_after_wide_characters() {
    let data = page_data("--lang jsy3", "'漢字' + 2 * 3");
    assert_eq!(data["lines"][0], json!([["'漢字' + "], ["2 * 3", "redex"]]));
    assert_eq!(data["steps"][1]["rule"], "DoArith");
    assert!(data["rules"]["DoArith"]["conclusion"].is_array());
}

#[test]
fn program_text_never_becomes_html() {
    let data = page_data("--lang jsy3", HOSTILE);
    assert_eq!(data["steps"][1]["printed"][0], r"</script><!-- \input{x} 100% $ é Ж /* DATA */");
}

#[test]
fn aliases_point_to_one_cell() {
    let data = page_data("--lang jsy5", "const p = { x: 1 }; const q = { l: p, r: p }; q.l.x");
    let cells = last_cells(&data);
    assert!([0, 1].iter().all(|&slot| cells[1]["slots"][slot]["target"] == cells[0]["address"]));
}

#[test]
fn cells_carry_their_variables_names() {
    let data = page_data("--lang jsy5", "var total = 1; const p = { x: total }; p.x");
    let cells = last_cells(&data);
    assert_eq!([&cells[0]["name"], &cells[1]["name"]], ["total", "p"]);
}

#[test]
fn a_long_term_is_laid_out_and_folded_for_each_width() {
    let statements: Vec<String> = (0..30).map(|n| format!("const name{n} = {n} + 1;")).collect();
    let data = page_data("--lang jsy3", &format!("{}\nname0", statements.join("\n")));
    let text = |lines: &Value| -> Vec<String> {
        let pieces = |line: &Value| data["lines"][line.as_u64().unwrap() as usize].as_array().unwrap();
        let line = |line| pieces(line).iter().map(|piece| piece[0].as_str().unwrap()).collect();
        lines.as_array().unwrap().iter().map(line).collect()
    };
    let layouts = data["steps"][0]["layouts"].as_array().unwrap();
    assert_eq!(layouts.len(), 4);
    for layout in layouts {
        let folded = text(&layout[1]);
        assert!(
            folded[0] == statements[0] && folded.iter().any(|line| line.ends_with("more statements")),
            "{folded:?}"
        );
        assert_eq!(text(&layout[2])[..30], statements);
    }
    assert_eq!(data["steps"][2]["source"], "line 2 | const name1 = 1 + 1;");
}

#[test]
fn the_page_refers_to_no_other_file() {
    let page = export("trace - --format html", "1");
    assert!(["src=", "href=", "url(", "@import", "\nimport "].iter().all(|reference| !page.contains(reference)));
}
