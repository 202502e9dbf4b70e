//! From text to an expression, by R's precedence of operators.

use super::evaluate::comparison;
use super::syntax::{Argument, Expr, are_words, is_in_name, is_plain};
use crate::error::{Error, Result, refuse};

/// Everything that walks a tree recurses. A sum of n parts is n deep.
const MOST_DEPTH: usize = 400;
/// Brackets within brackets, each of which costs the parser itself several calls.
const MOST_NESTING: usize = 64;

/// The binary operators, after their precedence. One that starts another comes after it.
const OPERATORS: [(u8, &str); 9] = [
    (POWER, "^ **"),
    (9, ":"),
    (SPECIAL, "|>"),
    (7, "* /"),
    (SUM, "+ -"),
    (COMPARISON, "== != <= >= < >"),
    (3, "&& &"),
    (2, "|| |"),
    (1, "~"),
];
const PREFIXES: [(&str, u8); 4] = [("~", 1), ("!", 4), ("-", 10), ("+", 10)];
const QUOTES: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’'), ('`', '`')];
const COMPARISON: u8 = 5;
const SUM: u8 = 6;
/// Of `%in%` and its like.
const SPECIAL: u8 = 8;
const POWER: u8 = 11;

pub(crate) fn parse(text: &str) -> Result<Expr> {
    let mut parser = Parser { rest: text, nesting: 0 };
    let expression = parser.expression(0)?;
    if parser.ahead().is_empty() { Ok(expression) } else { Err(parser.fault("an operator such as +")) }
}

/// The terms of `~ a + b`, or of `a, b`. The tilde is optional, and a network's name before it is passed over.
pub(crate) fn summands(text: &str) -> Result<Vec<Expr>> {
    let (mut parser, mut terms) = (Parser { rest: text, nesting: 0 }, vec![]);
    let mut has_tilde = parser.take("~");
    while !(terms.is_empty() && parser.ahead().is_empty()) {
        terms.extend(parser.expression(SUM)?.summands().into_iter().cloned());
        if !has_tilde && parser.take("~") {
            (has_tilde, terms) = (true, vec![]);
        } else if parser.ahead().is_empty() {
            break;
        } else if parser.take("-") {
            refuse!("a term cannot be subtracted; leave it out");
        } else if !(parser.take("+") || parser.take(",")) {
            return Err(parser.fault("terms that are joined by +"));
        }
    }
    Ok(terms)
}

impl Expr {
    pub fn summands(&self) -> Vec<&Self> {
        let (mut pending, mut found) = (vec![self], vec![]);
        while let Some(next) = pending.pop().map(Self::bare) {
            match next.name() {
                Some("+") if !next.arguments().is_empty() => {
                    pending.extend(next.arguments().iter().rev().map(|summand| &summand.value))
                }
                _ => found.push(next),
            }
        }
        found
    }
}

struct Parser<'a> {
    rest: &'a str,
    nesting: usize,
}

impl<'a> Parser<'a> {
    /// What is left, from the next token on.
    fn ahead(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        self.rest
    }

    fn take(&mut self, token: &str) -> bool {
        self.ahead().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, passes: impl Fn(char) -> bool) -> &'a str {
        let start = self.rest;
        self.rest = start.trim_start_matches(passes);
        &start[..start.len() - self.rest.len()]
    }

    fn fault(&mut self, expected: &str) -> Error {
        let found: String = self.ahead().chars().take(30).collect();
        Error::Input(match found.as_str() {
            "" => format!("the text ends where {expected} is expected"),
            _ => format!("expected {expected} but found `{found}`"),
        })
    }

    /// An expression whose operators all bind tighter than `above`.
    fn expression(&mut self, above: u8) -> Result<Expr> {
        self.nesting += 1;
        if self.nesting > MOST_NESTING {
            refuse!("the text is nested more than {MOST_NESTING} deep");
        }
        let mut left = match PREFIXES.into_iter().find(|(prefix, _)| self.take(prefix)) {
            Some((prefix, precedence)) => call(prefix, vec![self.expression(precedence)?.into()])?,
            None => self.operand()?,
        };
        while let Some((operator, precedence)) = self.operator().filter(|&(_, precedence)| precedence > above)
        {
            // `1 < x < 5` would compare a truth with 5.
            if precedence == COMPARISON && left.name().and_then(comparison).is_some() {
                return Err(self.fault("& or | between two comparisons"));
            }
            self.take(operator);
            let right = self.expression(precedence - u8::from(precedence == POWER))?;
            left = match (operator, right) {
                ("|>" | "%>%", Expr::Call { function, mut arguments, .. }) if is_plain(&function) => {
                    arguments.insert(0, left.into());
                    call(&function, arguments)?
                }
                ("**", right) => call("^", vec![left.into(), right.into()])?,
                (_, right) => call(operator, vec![left.into(), right.into()])?,
            };
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn operator(&mut self) -> Option<(&'a str, u8)> {
        let ahead = self.ahead();
        if let Some(after) = ahead.strip_prefix('%') {
            return Some((&ahead[..after.find('%')? + 2], SPECIAL));
        }
        // To R, `x<-1` is an assignment.
        let is_ahead = |operator: &&str| ahead.starts_with(operator) && !ahead.starts_with("<-");
        OPERATORS.into_iter().find_map(|(precedence, all)| Some((all.split(' ').find(is_ahead)?, precedence)))
    }

    fn operand(&mut self) -> Result<Expr> {
        let mut operand = self.atom()?;
        while self.take("[") {
            operand = call("[", [vec![operand.into()], self.arguments("]")?].concat())?;
        }
        Ok(operand)
    }

    fn atom(&mut self) -> Result<Expr> {
        let ahead = self.ahead();
        if self.take("(") {
            let inside = self.expression(0)?;
            return if self.take(")") { call("(", vec![inside.into()]) } else { Err(self.fault("`)`")) };
        }
        if let Some(&(open, close)) = QUOTES.iter().find(|(open, _)| ahead.starts_with(*open)) {
            return self.quoted(open, close).map(if open == '`' { Expr::Name } else { Expr::Text });
        }
        if ahead.strip_prefix('.').unwrap_or(ahead).starts_with(|first: char| first.is_ascii_digit()) {
            return self.number();
        }
        let mut name = self.take_while(is_in_name);
        if ["base", "stats", "ergm"].contains(&name) && self.take("::") {
            name = self.take_while(is_in_name);
        }
        if !is_plain(name) {
            self.rest = ahead;
            return Err(self.fault("a name or a value"));
        }
        if !self.take("(") {
            return Ok(Expr::Name(name.into()));
        }
        let mut arguments = self.arguments(")")?;
        if name == "function" {
            arguments.push(self.expression(0)?.into());
        }
        call(name, arguments)
    }

    fn number(&mut self) -> Result<Expr> {
        let start = self.rest;
        self.take_while(|next| next.is_ascii_digit() || next == '.');
        if let Some(exponent) = self.rest.strip_prefix(['e', 'E']) {
            self.rest = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            self.take_while(|next| next.is_ascii_digit());
        }
        let number = start[..start.len() - self.rest.len()].parse::<f64>().ok();
        match (number.filter(|number| number.is_finite()), self.take_while(is_in_name)) {
            (Some(number), "") => Ok(Expr::Number(number)),
            (Some(number), "L") => Ok(Expr::Integer(number)),
            _ => {
                self.rest = start;
                Err(self.fault("a number"))
            }
        }
    }

    fn quoted(&mut self, open: char, close: char) -> Result<String> {
        let (mut characters, mut text) = (self.rest[open.len_utf8()..].chars(), String::new());
        while let Some(next) = characters.next() {
            let rest = characters.as_str();
            text.push(match next {
                _ if next == close => {
                    self.rest = rest;
                    return Ok(text);
                }
                // Any other backslash stands for itself, as in a Windows path.
                '\\' if open != '`' && rest.starts_with(['n', 't', '\\', '"', '\'']) => {
                    match characters.next() {
                        Some('n') => '\n',
                        Some('t') => '\t',
                        plain => plain.unwrap_or_default(),
                    }
                }
                '\\' if ["u0", "u1", "u2", "u{"].iter().any(|code| rest.starts_with(code)) => {
                    return Err(self.fault("a character itself, not its code"));
                }
                _ => next,
            });
        }
        Err(self.fault(&format!("text that ends in {close}")))
    }

    /// The arguments up to the closing bracket.
    fn arguments(&mut self, close: &str) -> Result<Vec<Argument>> {
        let mut arguments = vec![];
        while !self.take(close) {
            if !arguments.is_empty() && !self.take(",") {
                return Err(self.fault(&format!("`,` or `{close}`")));
            }
            let mut argument = self.argument(close)?;
            if let Expr::Name(key) | Expr::Text(key) = &argument.value
                && self.take("=")
            {
                argument = Argument { key: Some(key.clone()), ..self.argument(close)? };
            }
            arguments.push(argument);
        }
        Ok(arguments)
    }

    /// An expression, or else words that are none, such as `home town` or `3A`, as a name.
    fn argument(&mut self, close: &str) -> Result<Argument> {
        let (start, nesting) = (self.ahead(), self.nesting);
        let mut value = self.expression(0);
        if value.is_err() || ![",", "=", close].iter().any(|end| self.ahead().starts_with(end)) {
            let words = &start[..start.find([',', ')']).unwrap_or(0)];
            if are_words(words) {
                (self.rest, self.nesting) = (&start[words.len()..], nesting);
                value = Ok(Expr::Name(words.trim().into()));
            }
        }
        // Text with a line's end may have a comment, which would swallow what is written after it.
        let typed = Some(&start[..start.len() - self.rest.len()]).filter(|typed| !typed.contains('\n'));
        Ok(Argument { typed: typed.unwrap_or_default().trim().into(), ..value?.into() })
    }
}

fn call(function: &str, arguments: Vec<Argument>) -> Result<Expr> {
    let call = Expr::call(function, arguments);
    if call.depth() > MOST_DEPTH {
        refuse!("the text has more than {MOST_DEPTH} operators in a row");
    }
    Ok(call)
}
