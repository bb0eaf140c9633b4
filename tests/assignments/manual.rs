//! The commands on the manual's page do what it says.

use crate::common::desk::Desk;
use crate::words;

#[test]
fn the_page_takes_a_teacher_from_a_handout_to_a_grade_sheet() {
    let page = include_str!("../../docs/assignments.md").replace('\r', "");
    let desk = Desk::new();
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        let (info, text) = block.split_once('\n').unwrap();
        if let Some((_, name)) = info.split_once("file=") {
            desk.write(name, text);
        }
        for exchange in text.split("$ steplab ").skip(1).filter(|_| info == "console") {
            let (command, expected) = exchange.split_once('\n').unwrap();
            let outcome = desk.run(&words(command), "");
            assert!(outcome.status <= 1, "{command}: {outcome:?}");
            assert_eq!(outcome.stdout.replace('\\', "/"), expected, "{command}");
            commands += 1;
        }
    }
    assert_eq!(commands, 5);
    assert!(desk.read("pages/ada.html").contains("class=\"mistake\""));
}
