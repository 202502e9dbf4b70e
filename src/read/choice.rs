//! One of several things in a file, by name or by number.

use super::Source;
use super::doubt::{Flag, Notes};
use super::text::{Text, excerpt};
use crate::error::{Result, refuse};
use crate::words::listed;

/// The index of `wanted` among `names`: as it is spelt, else in any letter case, else as a number from 1.
pub fn find(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    let lower = wanted.to_lowercase();
    (names.iter().position(|name| name.as_ref() == wanted))
        .or_else(|| names.iter().position(|name| name.as_ref().to_lowercase() == lower))
        .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len()))
}

pub fn numbered(number: u64, name: &str) -> String {
    if name.is_empty() { number.to_string() } else { format!("{number} {}", excerpt(name)) }
}

/// Each name in quotes, as a list for a message.
pub fn shown(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    listed(&names.into_iter().map(|name| excerpt(name.as_ref())).collect::<Vec<_>>())
}

/// The index of the network that the settings choose among those with these names.
pub fn pick(text: &Text, names: &[&str], source: &Source, notes: &mut Notes) -> Result<usize> {
    let choices: Vec<String> = names.iter().zip(1..).map(|(name, number)| numbered(number, name)).collect();
    let Some(wanted) = &source.pick else {
        if names.len() > 1 {
            let readings =
                (1..).zip(&choices).map(|(number, name)| (Flag::Pick(number), format!("it is {name}")));
            refuse!("{}", notes.ask(&format!("{} holds {} networks", text.name, names.len()), readings));
        }
        return Ok(0);
    };
    let by_name =
        |name: &&str| name.eq_ignore_ascii_case(wanted) || short_name(name).eq_ignore_ascii_case(wanted);
    match names.iter().position(by_name).or_else(|| find(names, wanted)) {
        Some(index) => Ok(index),
        None => refuse!("--pick: {} has no network `{wanted}`, only {}", text.name, listed(&choices)),
    }
}

/// Pajek names things after their files and sizes: `C:\data\age.vec (21)` is `age`.
pub fn short_name(name: &str) -> &str {
    let sized = name.strip_suffix(')').and_then(|name| name.rsplit_once(" ("));
    let name = sized.filter(|(_, size)| size.parse::<u64>().is_ok()).map_or(name, |(name, _)| name);
    let stem = [".clu", ".vec", ".net"].iter().find_map(|ending| name.strip_suffix(ending));
    stem.map_or(name, |stem| stem.rsplit(['\\', '/']).next().unwrap_or(stem))
}
