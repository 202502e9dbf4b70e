//! Makes names from users' files harmless in each kind of output.

/// For a terminal: control characters, which could move the cursor or start a line, are spelt out.
pub(crate) fn plain(text: &str) -> String {
    let spelt = |character: char| {
        if character.is_control() { character.escape_default().to_string() } else { character.into() }
    };
    text.chars().map(spelt).collect()
}

/// For a CSV cell of text: a spreadsheet must not take it for a formula.
pub(crate) fn csv_cell(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        format!("'{text}")
    } else {
        text.into()
    }
}

/// For a Markdown cell or paragraph: no emphasis, link, HTML, mathematics or new cell.
pub(super) fn markdown(text: &str) -> String {
    replaced(text, |character| "\\`*_[]<>|&~$#!@^:".contains(character).then(|| format!("\\{character}")))
}

/// For LaTeX, in any font encoding. Brackets and stars are braced, or a `\\` before them would take them.
pub(super) fn latex(text: &str) -> String {
    replaced(text, |character| match character {
        '\\' => Some(r"\textbackslash{}".into()),
        '~' => Some(r"\textasciitilde{}".into()),
        '^' => Some(r"\textasciicircum{}".into()),
        '<' => Some(r"\textless{}".into()),
        '>' => Some(r"\textgreater{}".into()),
        '|' => Some(r"\textbar{}".into()),
        '"' => Some("\\texttt{\\char34}".into()),
        '{' | '}' | '$' | '&' | '#' | '_' | '%' => Some(format!("\\{character}")),
        '[' | ']' | '*' | '`' => Some(format!("{{{character}}}")),
        _ => None,
    })
}

/// `eergm` with these arguments, for a POSIX shell.
pub(crate) fn command_line(arguments: &[String]) -> String {
    arguments.iter().fold("eergm".into(), |line, argument| format!("{line} {}", shell_word(argument)))
}

fn shell_word(text: &str) -> String {
    let is_bare = |character: char| character.is_ascii_alphanumeric() || "-_./=,:+".contains(character);
    if !text.is_empty() && text.chars().all(is_bare) {
        text.into()
    } else if text.contains(char::is_control) {
        // A control character must not reach the terminal, so it is written by its bytes.
        let spelt = |character: char| match character.to_string() {
            text if character.is_control() || "\\'".contains(character) => {
                text.bytes().map(|byte| format!("\\{byte:03o}")).collect()
            }
            text => text,
        };
        format!("$'{}'", text.chars().map(spelt).collect::<String>())
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// [`plain`], with at most so many characters, the last of them an ellipsis if some were cut.
pub(super) fn shortened(text: &str, most: usize) -> String {
    let text = plain(text);
    if text.chars().nth(most).is_none() { text } else { text.chars().take(most - 1).chain(['…']).collect() }
}

fn replaced(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    plain(text).chars().map(|character| replacement(character).unwrap_or_else(|| character.into())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn special_characters_stay_text() {
        assert_eq!(markdown("a|b_[c](d)<e>"), r"a\|b\_\[c\](d)\<e\>");
        assert_eq!(latex(r"[a_b] 5% \x{$}"), r"{[}a\_b{]} 5\% \textbackslash{}x\{\$\}");
        assert_eq!(
            [shell_word("a.toml"), shell_word("it's $x"), shell_word("")],
            ["a.toml", r"'it'\''s $x'", "''"]
        );
        assert_eq!([shortened("ééé", 3), shortened("éééé", 3)], ["ééé", "éé…"]);
    }
}
