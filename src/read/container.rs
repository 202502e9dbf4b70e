//! Which sheet of a workbook, or which file of an archive, is the network, and which is its node table.

use std::path::Path;

use super::bytes::{self, Input, Part, archive};
use super::choice::{self, shown};
use super::doubt::{Notes, Reading, Support, typed, weigh};
use super::formats::{adjacency, matrix};
use super::sheet::Sheet;
use super::tables::headings;
use super::tables::profile::Profile;
use super::text::{self, Text};
use super::{Source, cells, detect};
use crate::error::{Error, Result, refuse};

/// A file that is open. A plain file is its own only part.
pub struct Container {
    name: String,
    parts: Vec<Part>,
    is_plain: bool,
    encoding: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Network,
    /// Its name says so, if `true`.
    NodeTable(bool),
    Other,
}

impl Container {
    pub fn open(path: &Path, source: &Source) -> Result<(Self, Input)> {
        let (bytes, input) = bytes::open(path)?;
        let name = bytes::name(path);
        let parts = archive::parts(&bytes, &name)?;
        let is_plain = parts.is_none();
        let parts = parts.unwrap_or_else(|| vec![Part { name: String::new(), bytes, is_hidden: false }]);
        Ok((Self { name, parts, is_plain, encoding: source.encoding.clone() }, input))
    }

    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    /// What messages call a part.
    pub fn name(&self, part: usize) -> String {
        if self.is_plain { self.name.clone() } else { format!("{} ({})", self.name, self.parts[part].name) }
    }

    /// Gives a part's text to `parse`.
    pub fn read<T>(
        &self,
        part: usize,
        notes: &mut Notes,
        parse: impl FnOnce(&Text, &mut Notes) -> Result<T>,
    ) -> Result<T> {
        let mut inner = Notes::default();
        let (bytes, name) = (&self.parts[part].bytes, self.name(part));
        let parsed =
            text::from_bytes(bytes, &name, self.encoding.as_deref(), &mut notes.warnings, |text, _| {
                parse(text, &mut inner)
            });
        notes.append(inner);
        parsed
    }

    /// The part that a flag names: by its whole name, its number, or its name without folder and extension.
    pub fn named(&self, flag: &str, wanted: &str) -> Result<usize> {
        if self.is_plain {
            refuse!("{flag} does not apply to {}, which is neither a workbook nor a zip archive", self.name);
        }
        let names: Vec<&str> = self.parts.iter().map(|part| part.name.as_str()).collect();
        let only = |short: fn(&str) -> &str| {
            let mut found = (0..names.len()).filter(|&part| short(names[part]).eq_ignore_ascii_case(wanted));
            found.next().filter(|_| found.next().is_none())
        };
        match choice::find(&names, wanted).or_else(|| only(file_name)).or_else(|| only(stem)) {
            Some(part) => Ok(part),
            None => refuse!("{flag}: {} has no `{wanted}`, only {}", self.name, shown(&names)),
        }
    }

    pub fn network(&self, source: &Source, notes: &mut Notes) -> Result<usize> {
        if let Some(wanted) = &source.sheet {
            return self.named("--sheet", wanted);
        }
        let taken = source
            .nodes_sheet
            .as_ref()
            .and_then(|wanted| self.named("", wanted).ok())
            .filter(|_| source.nodes.is_empty());
        self.choose("--sheet", "network", notes, |part| match self.role(part, source) {
            _ if Some(part) == taken => Support::RuledOut,
            role => Support::graded(
                role == Role::Network,
                role == Role::NodeTable(false) && self.parts.len() == 1,
            ),
        })
    }

    /// The part of a file that was given as a node table.
    pub fn node_table(&self, source: &Source, notes: &mut Notes) -> Result<usize> {
        if let Some(wanted) = source
            .nodes_sheet
            .as_ref()
            .filter(|wanted| !self.is_plain && !wanted.eq_ignore_ascii_case("none"))
        {
            return self.named("--nodes-sheet", wanted);
        }
        let has_named = (0..self.parts.len())
            .any(|part| !self.is_plain && self.role(part, source) == Role::NodeTable(true));
        self.choose("--nodes-sheet", "node table", notes, |part| match self.role(part, source) {
            Role::NodeTable(is_named) => Support::graded(is_named || !has_named, true),
            Role::Network | Role::Other => Support::RuledOut,
        })
    }

    /// The parts beside the network that look like node tables, and whether each one's name says so.
    pub fn tables_beside(&self, network: usize, source: &Source) -> Vec<(usize, bool)> {
        let table = |part| {
            if let Role::NodeTable(is_named) = self.role(part, source) {
                Some((part, is_named))
            } else {
                None
            }
        };
        (0..self.parts.len()).filter(|&part| part != network).filter_map(table).collect()
    }

    fn choose(
        &self,
        flag: &str,
        what: &str,
        notes: &mut Notes,
        support: impl Fn(usize) -> Support,
    ) -> Result<usize> {
        const MOST_SHOWN: usize = 12;
        if self.is_plain {
            return Ok(0);
        }
        let is_filled = |&part: &usize| !self.parts[part].bytes.trim_ascii().is_empty();
        let filled: Vec<usize> = (0..self.parts.len()).filter(is_filled).collect();
        match filled[..] {
            [] => refuse!("{} is empty", self.name),
            [only] => return Ok(only),
            _ => {}
        }
        let mut graded: Vec<(usize, Support)> = filled
            .iter()
            .map(|&part| (part, support(part)))
            .filter(|graded| graded.1 > Support::RuledOut)
            .collect();
        if graded.is_empty() {
            graded = filled.iter().map(|&part| (part, Support::Possible)).collect();
        }
        graded.sort_by_key(|graded| std::cmp::Reverse(graded.1));
        let reading = |&(part, support): &(usize, Support)| {
            let name = &self.parts[part].name;
            Reading::new(part, support, format!("it is {}", shown([name])), format!("{flag} {}", typed(name)))
        };
        let cause = format!("{} has {} parts that may be the {what}", self.name, graded.len());
        weigh(&cause, graded.iter().take(MOST_SHOWN).map(reading), notes).map_err(Error::Input)
    }

    fn role(&self, part: usize, source: &Source) -> Role {
        const ABOUT: [&str; 16] = [
            "readme",
            "read",
            "license",
            "licence",
            "notes",
            "note",
            "codebook",
            "about",
            "description",
            "instructions",
            "legend",
            "citation",
            "changelog",
            "gprops",
            "dictionary",
            "documentation",
        ];
        const NODES: [&str; 9] = [
            "nodes",
            "node",
            "nodelist",
            "vertices",
            "attributes",
            "attribute",
            "attr",
            "attrs",
            "covariates",
        ];
        const NOT_DATA: [&str; 10] = ["md", "r", "rmd", "py", "do", "html", "rtf", "tex", "bib", "ipynb"];
        let Part { name, is_hidden, .. } = &self.parts[part];
        let says =
            |known: &[&str]| headings::words(stem(name)).iter().any(|word| known.contains(&word.as_str()));
        let extension =
            file_name(name).rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase());
        if *is_hidden || says(&ABOUT) || NOT_DATA.contains(&extension.as_str()) {
            return Role::Other;
        }
        if ["clu", "vec"].contains(&extension.as_str()) {
            return Role::NodeTable(false);
        }
        self.read(part, &mut Notes::default(), |text, _| role_of(text, says(&NODES), source))
            .unwrap_or(Role::Other)
    }
}

fn role_of(text: &Text, is_named_for_nodes: bool, source: &Source) -> Result<Role> {
    if detect::marked_format(text).is_some() {
        return Ok(Role::Network);
    }
    let sheet = Sheet::new(text)?;
    let names = sheet.commented_header().unwrap_or_else(|| sheet.sample[0].clone());
    if headings::named_ends(&names).is_some() || adjacency::support(&sheet, source) == Support::Likely {
        return Ok(Role::Network);
    }
    if is_named_for_nodes {
        return Ok(Role::NodeTable(true));
    }
    let even_rows = sheet.sample.iter().filter(|row| row.len() == sheet.width).count();
    if sheet.width < 2 || sheet.sample.len() < 2 || 2 * even_rows < sheet.sample.len() {
        return Ok(Role::Other);
    }
    let profile = Profile::new(&sheet.rows, sheet.width, |_| true);
    let first = usize::from(names[0].is_empty() && sheet.width > 2 && profile.distinct(1) == profile.rows());
    let has_id =
        headings::names_nodes(&names[first]) && !headings::are_paired(&names[first], &names[first + 1]);
    let has_row_per_node = profile.is_key(first)
        && (has_id || (first + 1..sheet.width).all(|other| profile.overlap([first, other]).jaccard < 0.3));
    // A table of yes and no has the look of a matrix, but its columns are not its rows.
    let names_its_rows = sheet.sample[1..]
        .iter()
        .any(|row| names[1..].iter().any(|name| cells::keyword(name) == cells::keyword(&row[0])));
    let is_matrix = matrix::is_likely(&sheet, source) && (names_its_rows || !has_id);
    Ok(if has_row_per_node && !is_matrix { Role::NodeTable(false) } else { Role::Network })
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn stem(path: &str) -> &str {
    file_name(path).rsplit_once('.').map_or(file_name(path), |(stem, _)| stem)
}
