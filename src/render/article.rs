//! A page of headings, paragraphs and program text, as Markdown or HTML. LaTeX's is with the other exports.

use super::markdown;
use super::page::harmless;
use crate::semantics::{Role, phrases};

pub struct Article {
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(String),
    /// English, with program text between backquotes.
    Paragraph(String),
    /// A marker's words, whose lines are kept.
    Remark(String),
    Code(String),
    /// Someone's work, with remarks in place.
    Listing(Vec<ListedLine>),
}

pub struct ListedLine {
    pub number: usize,
    pub text: String,
    pub remarks: Vec<String>,
}

/// A paragraph's words on one line.
pub fn unwrapped(text: &str) -> String {
    text.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

/// A listing for a format that has no margin to write in.
pub fn listing_text(lines: &[ListedLine]) -> String {
    let with_remarks = |line: &ListedLine| {
        let remarks = line.remarks.iter().map(|remark| format!("✗ {remark}\n"));
        format!("{}\n{}", line.text, remarks.collect::<String>())
    };
    lines.iter().map(with_remarks).collect()
}

fn escaped(text: &str) -> String {
    harmless(text, &['\n', '\t']).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn html_prose(text: &str) -> String {
    let phrase = |(text, role): (&str, Role)| match role {
        Role::English => escaped(text),
        _ => format!("<code>{}</code>", escaped(text)),
    };
    phrases(text).map(phrase).collect()
}

fn html_line(line: &ListedLine) -> String {
    let class = if line.remarks.is_empty() { "line" } else { "line wrong" };
    let remarks = line.remarks.iter().map(|remark| format!("<p class=\"mistake\">✗ {}</p>\n", html_prose(remark)));
    let (number, text, remarks) = (line.number, escaped(&line.text), remarks.collect::<String>());
    format!("<div class=\"{class}\" data-number=\"{number}\">{text}</div>\n{remarks}")
}

impl Article {
    pub fn markdown(&self) -> String {
        let mut text = format!("# {}\n", markdown::plain(&self.title));
        for block in &self.blocks {
            text.push('\n');
            text += &match block {
                Block::Heading(heading) => format!("## {}\n", markdown::plain(heading)),
                Block::Paragraph(words) | Block::Remark(words) => markdown::prose(&unwrapped(words)) + "\n",
                Block::Code(code) => markdown::block(code),
                Block::Listing(lines) => markdown::block(&listing_text(lines)),
            };
        }
        text
    }

    /// One self-contained page, with no script.
    pub fn html(&self) -> String {
        let title = escaped(&self.title);
        let mut body = format!("<h1>{title}</h1>\n");
        for block in &self.blocks {
            body += &match block {
                Block::Heading(heading) => format!("<h2>{}</h2>\n", escaped(heading)),
                Block::Paragraph(words) => format!("<p>{}</p>\n", html_prose(words)),
                Block::Remark(words) => format!("<p class=\"remark\">{}</p>\n", html_prose(words)),
                Block::Code(code) => format!("<pre>{}</pre>\n", escaped(code.trim_end())),
                Block::Listing(lines) => {
                    format!("<div class=\"listing\">\n{}</div>\n", lines.iter().map(html_line).collect::<String>())
                }
            };
        }
        let template = include_str!("article.html").replace('\r', "");
        let parts: Vec<&str> = template.split("<!-- TEXT -->").collect();
        [parts[0], &title, parts[1], &body, parts[2]].concat()
    }
}
