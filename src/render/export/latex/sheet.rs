//! A sheet of problems, or its key.

use super::paper::Paper;
use super::text::{code, flowing, prose, width, words};
use crate::render::article::{Article, Block, listing_text, unwrapped};

/// One size serves the whole block: the largest at which its widest line fits.
fn code_block(text: &str, columns: usize) -> String {
    let text = text.trim_end().replace('\t', "    ");
    let widest = text.lines().map(|line| width(&code(line)).min(columns)).max().unwrap_or(0);
    let mut block = format!("\\par\\smallskip{{\\slsize{{\\hskip4.5em\\slfont\\hskip{widest}\\fontdimen2\\font}}\n");
    for line in text.lines() {
        let indent = (line.len() - line.trim_start_matches(' ').len()).min(columns / 2);
        block += &format!("\\slline{{}}{{{indent}}}{{\\strut {}}}\n", flowing(&code(line.trim_start()), false));
    }
    block + "}\\smallskip\n"
}

pub fn latex_sheet(sheet: &Article, paper: Paper) -> String {
    let mut body = String::new();
    for block in &sheet.blocks {
        body += &match block {
            Block::Heading(heading) => format!("\\slheading{{{}}}\n", words(heading)),
            Block::Paragraph(text) | Block::Remark(text) => {
                format!("\\par\\smallskip{{\\raggedright\\noindent {}\\par}}\n", prose(&unwrapped(text)))
            }
            Block::Code(text) => code_block(text, paper.columns()),
            Block::Listing(lines) => code_block(&listing_text(lines), paper.columns()),
        };
    }
    paper.around(Some(sheet.title.clone()), &body)
}
