//! The tokens of GML and Graphviz. A token is a slice of the text, with any quotes; an empty one is the end.

use super::common::*;

#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub rest: &'a str,
    /// The length of the token with which a text begins, by the language's rules.
    pub length: fn(&str) -> Parsed<usize>,
}

impl<'a> Tokens<'a> {
    fn skip_comments(&mut self) -> Parsed<()> {
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.rest = self.rest.trim_start_matches(|letter| !matches!(letter, '\n' | '\r'));
            } else if let Some(inside) = self.rest.strip_prefix("/*") {
                self.rest = inside.split_once("*/").ok_or("a comment is opened and never closed")?.1;
            } else {
                return Ok(());
            }
        }
    }

    pub fn next(&mut self) -> Parsed<&'a str> {
        let length = self.skip_comments().and_then(|()| (self.length)(self.rest)).at(self.rest)?;
        let token;
        (token, self.rest) = self.rest.split_at(length);
        Ok(token)
    }

    /// Takes the next token if it is this mark or keyword.
    pub fn takes(&mut self, wanted: &str) -> bool {
        let mut ahead = *self;
        let may_be = ahead.skip_comments().is_ok() && begins(ahead.rest, wanted);
        let found = may_be && ahead.next().is_ok_and(|token| token.len() == wanted.len());
        if found {
            *self = ahead;
        }
        found
    }
}
