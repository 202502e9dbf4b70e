//! Which sheet of a workbook, or which file of an archive, is the network, and which is its node table.

use std::path::Path;

use super::bytes::{self, Input, Part, archive};
use super::choice::{self, shown};
use super::codes::Codes;
use super::doubt::{Flag, Notes, Support};
use super::formats::{adjacency, matrix};
use super::sheet::Sheet;
use super::tables::headings::{self, is_among, mentions};
use super::tables::matching::{Matcher, only};
use super::tables::node_table::{self, Table};
use super::tables::profile::Profile;
use super::text::{self, Text};
use super::{Source, cells, detect};
use crate::error::{Result, refuse};
use crate::graph::{Labels, Network};

/// Words in a part's name: of one that holds no data, of a node table, and of one that is about actors or their ties.
const ABOUT: &str = "readme read license licence notes note codebook about description instructions legend citation \
    changelog gprops dictionary documentation";
const NODES: &str = "nodes node nodelist vertices attributes attribute attr attrs covariates";
const PEOPLE: &str = "people persons actors members pupils students participants respondents employees staff roster \
    individuals species";

/// A file that is open. A plain file is its own only part.
pub struct Container {
    name: String,
    parts: Vec<Part>,
    is_plain: bool,
    source: Source,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Network,
    /// Its name says so, if `true`.
    NodeTable(bool),
    Other,
}

/// The node tables that the settings give. `network` shows whether a first row is a node's.
pub fn read_tables(
    source: &Source,
    network: Option<&Network>,
    notes: &mut Notes,
    inputs: &mut Vec<Input>,
) -> Result<Vec<Table>> {
    let wanted = source.nodes_sheet.as_ref().filter(|name| !name.eq_ignore_ascii_case("none"));
    let (mut tables, mut has_sheets) = (Vec::new(), false);
    for path in &source.nodes {
        let (file, input) = Container::open(path, source)?;
        let part = match wanted.filter(|_| !file.is_plain) {
            Some(wanted) => file.named("--nodes-sheet", wanted)?,
            None => file.choose(&[Role::NodeTable(true), Role::NodeTable(false)], None, notes)?,
        };
        tables.push(file.table(part, network, notes)?);
        inputs.push(input);
        has_sheets |= !file.is_plain;
    }
    if wanted.is_some() && !has_sheets {
        refuse!("--nodes-sheet does not apply: no node table is a workbook or a zip archive");
    }
    if source.joins_by_order() {
        node_table::tell_apart(&mut tables, notes);
    }
    Ok(tables)
}

impl Container {
    pub fn open(path: &Path, source: &Source) -> Result<(Self, Input)> {
        let (bytes, input) = bytes::open(path)?;
        let name = bytes::name(path);
        let parts = archive::parts(&bytes, &name)?;
        let is_plain = parts.is_none();
        let parts = parts.unwrap_or_else(|| vec![Part { name: String::new(), bytes, is_hidden: false }]);
        Ok((Self { name, parts, is_plain, source: source.clone() }, input))
    }

    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    /// What messages call a part.
    pub fn name(&self, part: usize) -> String {
        if self.is_plain { self.name.clone() } else { format!("{} ({})", self.name, self.parts[part].name) }
    }

    /// Gives a network's text to `parse`. A spreadsheet's error in it would pass for a node or hide a tie.
    pub fn read<T>(
        &self,
        part: usize,
        notes: &mut Notes,
        parse: impl FnOnce(&Text, &mut Notes) -> Result<T>,
    ) -> Result<T> {
        let codes = Codes::new(&self.source);
        self.with_text(part, notes, |text, notes| {
            let error_at =
                |at| Some((at, cells::leading_error(&text.body[at..]).filter(|error| !codes.has(error))?));
            match memchr::memchr_iter(b'#', text.body.as_bytes()).find_map(error_at) {
                Some((at, error)) => Err(text.fault(text.line_at(at), cells::about_error(error))),
                None => parse(text, notes),
            }
        })
    }

    fn table(&self, part: usize, network: Option<&Network>, notes: &mut Notes) -> Result<Table> {
        self.with_text(part, notes, |text, notes| Table::parse(text, network, &self.source, notes))
    }

    fn with_text<T>(
        &self,
        part: usize,
        notes: &mut Notes,
        parse: impl FnOnce(&Text, &mut Notes) -> Result<T>,
    ) -> Result<T> {
        let (name, encoding) = (self.name(part), self.source.encoding.as_deref());
        let body = text::decode(&self.parts[part].bytes, &name, encoding, &mut notes.warnings)?;
        parse(&Text::new(&name, &body)?, notes)
    }

    /// The part that a flag names: by its whole name, its number, or its name without folder and extension.
    fn named(&self, flag: &str, wanted: &str) -> Result<usize> {
        if self.is_plain {
            refuse!("{flag} does not apply to {}, which is neither a workbook nor a zip archive", self.name);
        }
        let names: Vec<&str> = self.parts.iter().map(|part| part.name.as_str()).collect();
        let by = |short: fn(&str) -> &str| {
            only((0..names.len()).filter(|&part| short(names[part]).eq_ignore_ascii_case(wanted)))
        };
        match choice::find(&names, wanted).or_else(|| by(file_name)).or_else(|| by(stem)) {
            Some(part) => Ok(part),
            None => refuse!("{flag}: {} has no `{wanted}`, only {}", self.name, shown(&names)),
        }
    }

    pub fn network(&self, source: &Source, notes: &mut Notes) -> Result<usize> {
        if let Some(wanted) = &source.sheet {
            return self.named("--sheet", wanted);
        }
        let table = source.nodes_sheet.as_ref().filter(|_| source.nodes.is_empty());
        let table = table.and_then(|wanted| self.named("", wanted).ok());
        self.choose(&[Role::Network], table, notes)
    }

    /// The only part that has the first of these roles that any part has. `taken` is known to be something else.
    fn choose(&self, roles: &[Role], taken: Option<usize>, notes: &mut Notes) -> Result<usize> {
        if self.is_plain {
            return Ok(0);
        }
        let is_free = |&part: &usize| Some(part) != taken && !self.parts[part].bytes.trim_ascii().is_empty();
        let found: Vec<_> =
            (0..self.parts.len()).filter(is_free).map(|part| (part, self.role(part))).collect();
        let best = roles.iter().find(|&&role| found.iter().any(|found| found.1 == role));
        let fitting = found.iter().filter(|(_, role)| best.is_none_or(|best| best == role));
        let parts: Vec<usize> = fitting.map(|found| found.0).collect();
        let (what, offered) = match roles {
            [Role::Network] => ("network", self.offered(&parts, Flag::Sheet)),
            _ => ("node table", self.offered(&parts, Flag::NodesSheet)),
        };
        let cause = format!("{} has {} parts that may be the {what}", self.name, parts.len());
        match parts[..] {
            [] => refuse!("{} is empty", self.name),
            [only] => Ok(only),
            _ => refuse!("{}", notes.ask(&cause, offered)),
        }
    }

    fn offered(&self, parts: &[usize], flag: fn(String) -> Flag) -> Vec<(Flag, &'static str)> {
        parts.iter().map(|&part| (flag(self.parts[part].name.clone()), "it is that one")).collect()
    }

    /// The node tables beside the network, which is the part `own`. One that was not asked for must name its nodes.
    pub fn tables_beside(
        &self,
        own: usize,
        network: &Network,
        lists_nodes: bool,
        notes: &mut Notes,
    ) -> Result<Vec<Table>> {
        if let Some(name) = &self.source.nodes_sheet {
            let table = || self.table(self.named("--nodes-sheet", name)?, Some(network), notes);
            return (!name.eq_ignore_ascii_case("none")).then(table).into_iter().collect();
        }
        let role = |part| if part == own { Role::Other } else { self.role(part) };
        let roles: Vec<Role> = (0..self.parts.len()).map(role).collect();
        let none = Flag::NodesSheet("none".into());
        let (mut tables, mut parts, mut doubt) = (Vec::new(), Vec::new(), None);
        for (part, &role) in roles.iter().enumerate() {
            let Role::NodeTable(is_named) = role else { continue };
            let name = &self.parts[part].name;
            let likeness = |other: usize| shared_words(name, &self.parts[other].name);
            let not_joined = format!("{} was not joined, as it", self.name(part));
            if (0..roles.len()).any(|other| roles[other] == Role::Network && likeness(other) > likeness(own))
            {
                notes.push(not_joined + " goes with another network");
                continue;
            }
            let is_named = is_named || mentions(stem(name), PEOPLE);
            // A fault in it counts only if its name or its content shows that it was meant as the nodes' table.
            let (mut own_notes, mut was_meant) = (Notes::default(), is_named);
            let matched = self.table(part, Some(network), &mut own_notes).and_then(|table| {
                let matcher = Matcher { network, lists_nodes, table: &table, source: &self.source };
                was_meant |= matcher.names_most_nodes();
                Ok((matcher.find(&mut own_notes)?, table))
            });
            let (found, table) = match matched {
                Ok((found, table)) if found.id.is_some() => (found, table),
                Err(fault) if was_meant => {
                    refuse!("{}", notes.ask(&fault.to_string(), [(none, "this is not the node table")]))
                }
                _ => {
                    notes.push(
                        not_joined + " does not name the nodes; if it is their table, give --nodes-sheet",
                    );
                    continue;
                }
            };
            notes.append(own_notes);
            // Any numbered list, such as a codebook, holds the numbers of the nodes.
            if !found.spare.is_empty() && !is_named && !matches!(*network.labels, Labels::Names(_)) {
                doubt = Some(format!("{} may be the node table, or may list something else", table.name));
            } else if !self.parts[own].name.starts_with(folder(name)) {
                doubt = Some(format!("{} may be the node table, but is in another folder", table.name));
            }
            tables.push(table);
            parts.push(part);
        }
        // Two modes may have a table each. Otherwise each table would add its own isolates.
        if tables.len() > 1 + usize::from(network.kind.first_mode().is_some())
            && tables.iter().any(|table| table.rows() != tables[0].rows())
        {
            doubt = Some(format!("{} has {} parts that may be the node table", self.name, tables.len()));
        }
        let Some(cause) = doubt else { return Ok(tables) };
        let offered = self.offered(&parts, Flag::NodesSheet);
        refuse!("{}", notes.ask(&cause, offered.into_iter().chain([(none, "there is no node table")])))
    }

    fn role(&self, part: usize) -> Role {
        let Part { name, is_hidden, .. } = &self.parts[part];
        let extension = &file_name(name)[stem(name).len()..];
        if *is_hidden
            || mentions(stem(name), ABOUT)
            || is_among(extension, "md r rmd py do html rtf tex bib ipynb")
        {
            return Role::Other;
        }
        if is_among(extension, "clu vec") {
            return Role::NodeTable(false);
        }
        let is_named = mentions(stem(name), NODES);
        let role =
            self.with_text(part, &mut Notes::default(), |text, _| role_of(text, is_named, &self.source));
        role.unwrap_or(Role::Other)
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
    let is_matrix = matrix::support(&sheet, source) == Support::Likely && (names_its_rows || !has_id);
    Ok(if has_row_per_node && !is_matrix { Role::NodeTable(false) } else { Role::Network })
}

/// How many of the words in one name are in another, as `class` and `2` are in `class2/ties` and `class2/pupils`.
fn shared_words(one: &str, other: &str) -> usize {
    let words = |path| headings::words(&format!("{}{}", folder(path), stem(path)));
    let others = words(other);
    words(one).iter().filter(|word| others.contains(word)).count()
}

/// With its closing slash.
fn folder(path: &str) -> &str {
    &path[..path.len() - file_name(path).len()]
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn stem(path: &str) -> &str {
    file_name(path).rsplit_once('.').map_or(file_name(path), |(stem, _)| stem)
}
